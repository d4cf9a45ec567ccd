"""Item names, and the settings that columns give them."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from lotsize_lib._inputs import Floats, Ints
from lotsize_lib.errors import InputError
from lotsize_lib.tables import frame as frames
from lotsize_lib.tables import numbers, sheet, vocabulary
from lotsize_lib.tables.frame import Frame
from lotsize_lib.tables.options import ReadOptions

BY_PERIOD = (
    "setup_cost",
    "holding_cost",
    "holding_rate",
    "backorder_cost",
    "unit_cost",
    "safety_stock",
    "min_order",
    "max_order",
)
AS_TEXT = ("price_breaks", "discount")


class Problem(NamedTuple):
    """Something wrong with one item, or with a row that names none."""

    item: str
    message: str


@dataclass
class Settings:
    """Values by setting: a row an item, and a column a period where they vary. NaN or "" is not given."""

    values: dict[str, Floats] = field(default_factory=dict)
    texts: dict[str, pd.Series] = field(default_factory=dict)
    columns: list[int] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


def match_key(names: pd.Series | pd.Index) -> pd.Series:
    """Names as they are compared: without regard to letter case or spacing."""
    return pd.Series(names, dtype="str").str.replace("[\\s\u00a0]+", " ", regex=True).str.strip().str.lower()


def distinct(frame: Frame, names: pd.Series) -> tuple[Ints, pd.Index]:
    """Each row's item, and the items as first typed."""
    codes, keys = pd.factorize(match_key(names))
    if len(keys) == len(names):
        return codes, pd.Index(names, name="item")
    items = pd.Index(names.iloc[np.unique(codes, return_index=True)[1]], name="item")
    if (variants := names[~names.isin(items)].unique()).size:
        frame.sheet.notes.append(
            f"Names that differ only in case or spacing are one item: {len(variants):,}, such as {variants[0]!r}."
        )
    return codes, items


def from_columns(
    frame: Frame,
    candidates: list[int],
    codes: Ints,
    items: pd.Index,
    options: ReadOptions,
    places: Ints | None = None,
    periods: int = 1,
) -> Settings:
    """The settings among `candidates`. With `places`, each row is for one period, and a setting may vary."""
    named = {column: found for column in candidates if (found := vocabulary.setting(frame.header[column]))}
    result = Settings()
    if not (any(sure for _, sure in named.values()) if options.use_columns is None else options.use_columns):
        if named and options.use_columns is None:
            frame.sheet.notes.append(
                "These look like item settings, but were not used; --use-columns uses them: "
                f"{frame.titles(list(named))}."
            )
        return result
    for column, (name, _) in named.items():
        if name in result.values or name in result.texts:
            raise frame.sheet.error(
                f"two columns give {name}; the second is {frame.header[column]!r}. Remove or rename one."
            )
        result.columns.append(column)
        cells = frame.text(column)
        if name in AS_TEXT:
            result.texts[name] = (
                cells[cells != ""]
                .groupby(codes[cells != ""])
                .first()
                .reindex(range(len(items)), fill_value="")
            )
            continue
        percent = (cells.str.endswith("%") | ("%" in frame.header[column])).to_numpy(bool) & name.startswith(
            "holding"
        )
        parsed = numbers.parse(
            frame.sheet, cells.mask(percent, cells.str.rstrip("% ")).to_frame(), options.decimal
        )
        values = parsed.values[:, 0]
        wrong = (
            parsed.bad[:, 0]
            | ((values < 0) & (name != "opening_stock"))
            | ((values % 1 > 0) & (name == "lead_time"))
        )
        for at in np.flatnonzero(wrong):
            rule = (
                "a whole number of periods"
                if name == "lead_time"
                else "a number" + ", 0 or more" * (name != "opening_stock")
            )
            where = frame.sheet.place(cells.index[at], column)
            result.problems.append(
                Problem(items[codes[at]], f"{where}: {name} is {cells.iloc[at]!r}; it must be {rule}.")
            )
        if name == "holding_rate":  # a spreadsheet stores 20% as 0.2
            split = {
                name: np.where(
                    (percent & (cells.str.endswith("%").to_numpy(bool))) | (values > 1), values / 100, values
                )
            }
        elif name == "holding_cost" and percent.any():
            split = {
                name: np.where(percent, np.nan, values),
                "holding_rate": np.where(percent, values / 100, np.nan),
            }
        else:
            split = {name: values}
        for part, given in split.items():
            result.values[part], clashes = _gathered(part, given, codes, len(items), places, periods)
            result.problems += [
                Problem(items[i], f"{frame.sheet.name}: its rows give different values of {part}.")
                for i in clashes
            ]
    return result


def _gathered(
    name: str, values: Floats, codes: Ints, count: int, places: Ints | None, periods: int
) -> tuple[Floats, Ints]:
    """Values by item, and the items whose rows disagree where they may not."""
    given = ~np.isnan(values) & (True if places is None else places >= 0)
    if name == "receipts":
        table = np.zeros((count, periods))
        cell = codes * periods + (0 if places is None else places)
        np.add.at(table.ravel(), cell[given], values[given])
        return table, codes[:0]
    groups = pd.Series(values[given]).groupby(codes[given])
    varies = (groups.max() > groups.min()).loc[lambda differs: differs].index.to_numpy()
    if places is not None and name in BY_PERIOD and len(varies):
        table = np.full((count, periods), np.nan)
        table[codes[given], places[given]] = values[given]
        return pd.DataFrame(table).ffill(axis=1).bfill(axis=1).to_numpy(), codes[:0]
    return groups.first().reindex(range(count)).to_numpy()[:, None], varies


def read_items(path: Path, options: ReadOptions) -> tuple[pd.Index, Settings, list[str]]:
    """An item list: its names, their settings, and notes on how it was read."""
    frame = frames.find(sheet.load(path, options), None)
    plain = [column for column, heading in frame.header.items() if not vocabulary.is_attribute(heading)]
    column = frame.named(vocabulary.ITEM, None, "item") or next(iter(plain), None)
    if column is None:
        raise frame.sheet.error("no column names the items. Head one 'item'.")
    codes, items = distinct(frame, frame.text(column))
    others = [other for other in frame.header if other != column]
    settings = from_columns(frame, others, codes, items, options)
    if not settings.columns:
        known = ", ".join(dict.fromkeys([*vocabulary.SURE_SETTINGS, *vocabulary.LIKELY_SETTINGS]))
        raise InputError(f"{frame.sheet.name}: no column is an item setting. Head them with any of: {known}.")
    ignored = [other for other in others if other not in settings.columns]
    notes = [
        f"Read settings for {len(items):,} items from {frame.sheet.name}: {frame.titles(settings.columns)}."
    ]
    return (
        items,
        settings,
        notes + [f"Ignored its columns: {frame.titles(ignored)}."] * bool(ignored) + frame.sheet.notes,
    )
