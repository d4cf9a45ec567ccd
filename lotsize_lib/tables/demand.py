"""Reading a wide CSV: items down, periods across."""

from pathlib import Path

import numpy as np
import pandas as pd

from lotsize_lib.errors import InputError


def read_demand(path: str | Path) -> pd.DataFrame:
    """Items by periods. The first column names the items, and the names stay as typed."""
    try:
        cells = pd.read_csv(path, dtype=str, keep_default_na=False, encoding="utf-8-sig", header=None)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', None) or error}") from error
    demand = cells.iloc[1:, 1:].apply(pd.to_numeric, errors="coerce").astype(float)
    demand.index, demand.columns = (
        pd.Index(cells.iloc[1:, 0], name="item"),
        pd.Index(cells.iloc[0, 1:], name="period"),
    )
    for i, t in np.argwhere(~(np.isfinite(demand) & (demand >= 0))):
        where = f"demand of item {demand.index[i]} in period {demand.columns[t]}"
        raise InputError(f"{path}: {where} is {cells.iloc[i + 1, t + 1]!r}; it must be a number, 0 or more.")
    return demand
