"""Total and subtotal rows, which must never be planned as demand."""

import numpy as np
import pandas as pd

from lotsize_lib.tables import numbers
from lotsize_lib.tables.frame import Frame
from lotsize_lib.tables.layout import Layout
from lotsize_lib.tables.options import ReadOptions
from lotsize_lib.tables.vocabulary import SUMMARY, key


def drop_totals(frame: Frame, layout: Layout, options: ReadOptions) -> None:
    """Rows called Total and the like. One that merely has the word, or no name, must also add up."""
    labels = [
        column
        for column in frame.header
        if column in (layout.item, *layout.time) or column < min(layout.quantities)
    ][:6]
    suspects = np.zeros(len(frame.body), bool)
    for column in labels:
        text = frame.text(column)
        suspects |= text.str.contains(r"total|sum|soma|gesamt|average|avg|mean", case=False).to_numpy(bool)
        suspects |= (text == "").to_numpy(bool) & (column in (layout.item, *layout.time))
    if not suspects.any():
        return
    values = np.nan_to_num(
        numbers.parse(frame.sheet, frame.body[layout.quantities], options.decimal or ".").values
    )
    running, totals, start = np.vstack([np.zeros(values.shape[1]), values]).cumsum(axis=0), [], 0
    counted = np.zeros(values.shape[1])
    for at, (row, names) in zip(
        np.flatnonzero(suspects), frame.body.loc[suspects, labels].map(key).iterrows(), strict=True
    ):
        own = names[[column for column in labels if column in (layout.item, *layout.time)]]
        worded = any(set(name.split("_")) & SUMMARY for name in names)
        sums = (running[at] - running[start], running[at] - counted, running[-1] - counted - values[at])
        adds_up = values[at].any() and any(np.allclose(values[at], total, rtol=1e-6) for total in sums)
        plain = own.isin(SUMMARY).any() or ((own == "").any() and worded)
        if (
            plain
            or (adds_up and (own == "").all() and len(own))
            or (adds_up and any(set(name.split("_")) & SUMMARY for name in own))
        ):
            totals.append(row)
            start, counted = int(at) + 1, counted + values[at]
    frame.drop(pd.Index(totals), "totals")
