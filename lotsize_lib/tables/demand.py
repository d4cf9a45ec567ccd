"""Reading a planner's demand file, in whatever shape it was saved."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from lotsize_lib._inputs import Floats, Ints
from lotsize_lib.errors import InputError
from lotsize_lib.tables import frame as frames
from lotsize_lib.tables import items as item_columns
from lotsize_lib.tables import numbers, sheet, timeline
from lotsize_lib.tables.frame import Frame
from lotsize_lib.tables.items import Problem, Settings
from lotsize_lib.tables.labels import MONTHS
from lotsize_lib.tables.layout import Layout, detect
from lotsize_lib.tables.options import ReadOptions, require_size
from lotsize_lib.tables.timeline import Timeline
from lotsize_lib.tables.totals import drop_totals
from lotsize_lib.tables.vocabulary import key

_LAYOUTS = {
    "items_down": "items down and periods across",
    "items_across": "periods down and items across",
    "long": "a row for each item and period",
}


@dataclass(frozen=True, eq=False)
class DemandTable:
    """What a file holds, and how it was understood.

    Attributes:
        demand: items by periods. It is negative only where returns were to be netted.
        problems: each bad cell. The items they belong to have no trustworthy demand.
        notes: sentences on what was read, used, ignored and assumed.
    """

    demand: pd.DataFrame
    timeline: Timeline
    settings: Settings
    problems: list[Problem]
    notes: list[str]


def read_demand(path: str | Path, **options: Any) -> pd.DataFrame:
    """Items by periods. `options` are those of `ReadOptions`. Any bad cell is an InputError that lists them all."""
    table = read_table(path, ReadOptions(**options))
    if table.problems:
        raise InputError("\n".join(problem.message for problem in table.problems))
    return table.demand


def read_table(
    path: str | Path, options: ReadOptions | None = None, like: Timeline | None = None
) -> DemandTable:
    """Read a file, keeping its bad cells beside the good items. `like` is a timeline for dates to follow."""
    options = options or ReadOptions()
    frame = frames.find(sheet.load(Path(path), options), options.header_row)
    layout = detect(frame, options)
    if not layout.quantities:
        raise frame.sheet.error("no column looks like demand. Check --layout and --header-row.")
    drop_totals(frame, layout, options)
    if frame.body.empty:
        raise frame.sheet.error("it has totals, but no items.")
    cells = numbers.parse(frame.sheet, frame.body[layout.quantities], options.decimal)

    # Every layout comes down to an item and a period for each cell, given by its row or by its column.
    headings = pd.Series([frame.header[column] for column in layout.quantities], dtype="str")
    if layout.item is not None:
        codes, items = item_columns.distinct(frame, frame.text(layout.item))
    elif layout.name == "items_down":
        codes, items = (
            np.arange(len(frame.body)),
            pd.Index([f"row {row}" for row in frame.body.index], name="item"),
        )
    else:
        codes, items = item_columns.distinct(frame, headings)
    if layout.name == "items_down":
        line, places = timeline.build(frame.sheet, headings.tolist(), options, like)
        for at in np.flatnonzero(places < 0)[:1]:
            raise frame.sheet.error(
                f"the heading {headings[at]!r} is not a period like the others. Correct or remove it."
            )
    else:
        line, places = _row_periods(frame, layout, options, like)
    require_size(frame.sheet.name, len(items), len(line.names), "items by periods")
    by_row = layout.name == "items_down" or layout.item is not None
    item_of = codes[:, None] if by_row else codes[None, :]
    period_of = places[None, :] if layout.name == "items_down" else places[:, None]

    problems = _problems(frame, layout, cells, items, item_of, period_of, options.net_returns)
    demand = _summed(frame, cells, item_of, period_of, (len(items), len(line.names)))
    spare = [
        column for column in frame.header if column not in (*layout.quantities, layout.item, *layout.time)
    ]
    rows = None if layout.name == "items_down" else places
    settings = item_columns.from_columns(
        frame,
        spare,
        codes if by_row else 0 * places,
        items if by_row else items[:1],
        options,
        rows,
        len(line.names),
    )
    if not by_row:  # the other columns describe each period, and so apply to every item
        settings.values = {
            name: np.repeat(values, len(items), axis=0) for name, values in settings.values.items()
        }
        settings.texts = {
            name: texts.repeat(len(items)).reset_index(drop=True) for name, texts in settings.texts.items()
        }
        settings.problems = [
            Problem(item, problem.message) for problem in settings.problems for item in items
        ]
    notes = _notes(
        frame, layout, line, items, settings, [column for column in spare if column not in settings.columns]
    )
    if blanks := int(cells.blank.sum()):
        notes.append(f"{blanks:,} blank cell(s) were taken as no demand.")
    table = pd.DataFrame(demand, items, pd.Index(line.names, name="period"), copy=False)
    return DemandTable(table, line, settings, problems + settings.problems, notes)


def _row_periods(
    frame: Frame, layout: Layout, options: ReadOptions, like: Timeline | None
) -> tuple[Timeline, Ints]:
    if not layout.time:
        return timeline.build(frame.sheet, [str(row) for row in range(1, len(frame.body) + 1)], options, like)
    *year, last = (frame.text(column).str.replace(r"\.0+$", "", regex=True) for column in layout.time[:2])
    word = key(frame.header[layout.time[: 1 + len(year)][-1]])
    unit = {
        "wk": "week",
        "iso_week": "week",
        "kw": "week",
        "woche": "week",
        "semana": "week",
        "semaine": "week",
    }.get(word, word)
    if unit in ("week", "quarter") or (unit in ("month", "day", "year") and not year):
        typed = last
        last = last.mask(last.str.fullmatch(r"\d{1,4}"), f"{unit} " + last)
        last = last.mask(
            typed.str.fullmatch(r"\d{6}") & (unit == "week"), typed.str[:4] + "-W" + typed.str[4:]
        )
    if not year and word not in ("period", "t") and last.head(50).str.fullmatch(r"[345]\d{4}(\.\d+)?").all():
        days = pd.to_numeric(last, errors="coerce").where(lambda day: day.between(1, 100_000))
        last = pd.to_datetime(days, unit="D", origin="1899-12-30").dt.strftime("%Y-%m-%d").fillna(last)
        frame.sheet.notes.append("The periods were read as a spreadsheet's day numbers.")
    if year:
        last = (
            year[0]
            + "-"
            + last.replace({name: str(MONTHS[key(name)]) for name in last.unique() if key(name) in MONTHS})
        )
        last = last + "-" + frame.text(layout.time[2]) if len(layout.time) == 3 else last
    codes, texts = pd.factorize(last)
    # With one row a period, a name that comes round again, such as Jan, is next year's.
    if layout.item is None and len(texts) < len(last) <= 1000:
        codes, texts = np.arange(len(last)), last
    line, places = timeline.build(frame.sheet, list(texts), options, like)
    return line, places[codes]


def _problems(
    frame: Frame,
    layout: Layout,
    cells: numbers.Numbers,
    items: pd.Index,
    item_of: Ints,
    period_of: Ints,
    net_returns: bool,
) -> list[Problem]:
    found = []
    item_of, period_of = np.broadcast_arrays(item_of, period_of)

    def report(at: int | np.integer[Any], across: int, column: int, what: str) -> None:
        row = frame.body.index[at]
        found.append(
            Problem(
                items[item_of[at, across]],
                f"{frame.sheet.place(row, column)}: {frame.body.at[row, column].strip()!r} {what}.",
            )
        )

    for at, across in np.argwhere(cells.bad):
        report(
            at,
            across,
            layout.quantities[across],
            f"under {frame.title(layout.quantities[across])!r} is not a number",
        )
    for at, across in np.argwhere(cells.values < 0) if not net_returns else ():
        report(
            at, across, layout.quantities[across], "is negative; --net-returns sets returns against demand"
        )
    for at, across in np.argwhere((period_of < 0) & ~cells.blank) if layout.time else ():
        report(at, across, layout.time[-1], "is not a period like the others, or is far outside them")
    if layout.item is not None and "" in items:
        for at in np.flatnonzero(item_of[:, 0] == items.get_loc("")):
            report(at, 0, layout.item, "is blank, so the row belongs to no item")
    beyond = [
        column
        for column, heading in frame.header.items()
        if column > max(c for c, h in frame.header.items() if h)
    ]
    for column in beyond[:1] if frame.sheet.delimiter == "," else ():
        for at in np.flatnonzero(frame.text(column).str.fullmatch(r"[\d.]+")):
            report(at, 0, column, "lies beyond the header. A comma inside a number may have split it")
    return found


def _summed(
    frame: Frame, cells: numbers.Numbers, item_of: Ints, period_of: Ints, shape: tuple[int, int]
) -> Floats:
    values = cells.values
    values[np.isnan(values)] = 0
    if values.shape == shape and item_of.shape[1] == 1 and (period_of == np.arange(shape[1])).all():
        return values
    cell = (item_of * shape[1] + period_of)[keep := np.broadcast_to(period_of >= 0, values.shape)]
    if repeats := len(cell) - np.count_nonzero(np.bincount(cell)):
        frame.sheet.notes.append(f"{repeats:,} value(s) repeat an item and period, and were added to it.")
    return np.bincount(cell, values[keep], shape[0] * shape[1]).reshape(shape).astype(float)


def _notes(
    frame: Frame, layout: Layout, line: Timeline, items: pd.Index, settings: Settings, ignored: list[int]
) -> list[str]:
    unit = line.unit if line.unit in timeline.PER_YEAR else "period"
    shape = (
        "a single series" if len(layout.quantities) == 1 and layout.item is None else _LAYOUTS[layout.name]
    )
    roles = {
        "Items": [layout.item] if layout.item else [],
        "Periods": layout.time,
        "Demand": layout.quantities,
        "Settings": settings.columns,
        "Ignored columns": ignored,
    }
    notes = [
        f"Read {frame.sheet.name} as {shape}: {len(items):,} item(s), {len(line.names):,} {unit}(s) from "
        f"{line.names[0]} to {line.names[-1]}."
    ]
    notes += [f"{role}: {frame.titles(columns)}." for role, columns in roles.items() if columns]
    if unit == "day" and line.dated:
        notes.append("Costs and lead times are therefore by the day; --period week or month sums the days.")
    return notes + list(dict.fromkeys(frame.sheet.notes))
