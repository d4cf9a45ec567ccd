"""Telling which columns hold the items, the periods and the quantities."""

from collections import defaultdict
from dataclasses import dataclass, field

from lotsize_lib.tables import vocabulary
from lotsize_lib.tables.frame import Frame
from lotsize_lib.tables.labels import label
from lotsize_lib.tables.options import ReadOptions
from lotsize_lib.tables.timeline import DATED, family
from lotsize_lib.tables.vocabulary import ITEM, QUANTITY, TIME, YEAR, is_attribute, key

_SURELY_TIME = (*DATED, "month name", "#week")
_COUNTS = ("#month", "#day", "#period", "#year", "#", "#quarter")


@dataclass(frozen=True)
class Layout:
    """`quantities` has a column for each period (items_down), for each item (items_across), or just one (long).

    `time` is the period column, or the year and the month or week; without one, rows are in order.
    """

    name: str
    quantities: list[int]
    item: int | None = None
    time: list[int] = field(default_factory=list)


def detect(frame: Frame, options: ReadOptions) -> Layout:
    item = frame.named(ITEM, options.item_column, "item")
    kind, across = _period_headings(frame, item)
    wanted = options.layout or ("long" if options.quantity_column else None)
    if options.layout == "items_down" and (options.period_column or options.quantity_column):
        raise frame.sheet.error("--period-column and --quantity-column do not apply to --layout items_down.")
    if wanted is None and not options.period_column and kind in _SURELY_TIME and len(across) > 1:
        wanted = "items_down"
    time = [] if wanted == "items_down" else _time_columns(frame, options, item)
    rest = [c for c in frame.header if c not in (item, *time) and not is_attribute(frame.header[c])]
    numeric = [c for c in rest if frame.header[c] and frame.is_numeric(c)]
    quantity = (
        None
        if wanted in ("items_down", "items_across")
        else frame.named(QUANTITY, options.quantity_column, "quantity", rest)
    )
    first = next(iter(frame.header))
    counting = first != item and not time and _counts_up(frame, first)

    if wanted == "items_down" or (wanted is None and not time and quantity is None and len(frame.header) > 1):
        if wanted is None and item is None and counting and first not in across:
            if across:
                raise frame.sheet.error(
                    "both the rows and the columns are numbered. Give --layout items_down or items_across."
                )
            return Layout("items_across", [c for c in numeric if c != first], time=[first])
        return _items_down(frame, item, kind, across, rest)
    if (
        not time
        and item is None
        and first != quantity
        and (
            counting
            or (len(frame.header) > 1 and not frame.is_numeric(first) and (wanted or not frame.header[first]))
        )
    ):
        time = [first]
    numeric, texts = (
        [c for c in numeric if c not in time],
        [c for c in rest if c not in (*numeric, *time, quantity) and frame.header[c]],
    )
    repeats = bool(time) and frame.body[time].duplicated().any()
    if (
        item is None
        and wanted != "items_across"
        and texts
        and (repeats or not time or (len(texts) == 1 and len(frame.body) == 1))
    ):
        if len(texts) > 1:
            raise frame.sheet.error(
                f"{frame.titles(texts)} could each name the item. Choose with --item-column."
            )
        item = texts[0]
    if wanted == "items_across" or (
        wanted is None and item is None and quantity is None and numeric and time
    ):
        if repeats and wanted is None and len(numeric) > 1:
            raise frame.sheet.error(
                "periods repeat. Give --item-column if one column names the item, or else --layout items_across."
            )
        return Layout("items_across", numeric, time=time)
    if quantity is None and len(numeric) != 1:
        found = f"{frame.titles(numeric)} could each be" if numeric else "no column looks like"
        raise frame.sheet.error(f"{found} the demand. Name it with --quantity-column.")
    if item is not None and not time:
        raise frame.sheet.error("no column says which period a row is for. Name it with --period-column.")
    if item is None and repeats and len(numeric) > 1 and wanted is None:
        raise frame.sheet.error(
            "periods repeat. Give --item-column if one column names the item, or else --layout long."
        )
    return Layout("long", [quantity or numeric[0]], item, time)


def _items_down(
    frame: Frame, item: int | None, kind: str | None, across: list[int], rest: list[int]
) -> Layout:
    others = [c for c in frame.header if c not in across and not is_attribute(frame.header[c])]
    if item is None:
        leading = [c for c in others if not across or c < across[0]]
        item = next((c for c in leading if not frame.is_numeric(c)), leading[0] if leading else None)
    unplaced = [c for c in rest if c not in (item, *across) and frame.header[c] and frame.is_numeric(c)]
    if kind == "#":
        values = [
            int(float(frame.header[c])) for c in across if frame.header[c].replace(".", "", 1).isdigit()
        ]
        if values and (max(values) - min(values) > 2 * len(values) or len(set(values)) < len(values)):
            raise frame.sheet.error(
                "the first row looks like data, not period names. Add a header row, or give --header-row."
            )
    if not across:
        if not unplaced:
            raise frame.sheet.error("no column looks like demand. Check --header-row and --delimiter.")
        return Layout("items_down", unplaced, item)
    for column in unplaced:
        found = label(frame.header[column])
        if found is None and across[0] < column < across[-1]:
            raise frame.sheet.error(
                f"the heading {frame.header[column]!r} lies among the periods but is not one. Correct or remove it."
            )
    return Layout("items_down", across, item)


def _period_headings(frame: Frame, item: int | None) -> tuple[str | None, list[int]]:
    """The family of period labels in the header, and its columns."""
    families = defaultdict(list)
    for column, heading in frame.header.items():
        if column != item and not is_attribute(heading) and (kind := family(label(heading))):
            families[kind].append(column)
    usual = [kind for kind in (*_SURELY_TIME, *_COUNTS) if kind in families]
    kinds = usual or [kind for kind, columns in families.items() if len(columns) > 1]
    kind = max(kinds, key=lambda name: len(families[name]), default=None)
    return kind, families[kind] if kind else []


def _time_columns(frame: Frame, options: ReadOptions, item: int | None) -> list[int]:
    column = frame.named(TIME[:2], options.period_column, "period")
    year = next((c for c, heading in frame.header.items() if key(heading) in YEAR), None)
    if column is None:
        parts = [
            c for name in ("month", "day") for c, heading in frame.header.items() if key(heading) == name
        ]
        if year is not None and len(parts) == 2:
            return [year, *parts]
        column = frame.named([{"week", "iso_week", "wk", "kw"}, *TIME[2:]], None, "period")
    if column is None and year is None:
        dated = [
            c
            for c in frame.header
            if c != item and not is_attribute(frame.header[c]) and _holds_dates(frame, c)
        ]
        if len(dated) > 1:
            raise frame.sheet.error(
                f"{frame.titles(dated)} could each be the period. Name one with --period-column."
            )
        return dated
    if column is None:
        return [year] if year else []
    dated_alone = family(label(frame.text(column).iloc[0])) in DATED
    return [column] if year is None or year == column or dated_alone else [year, column]


def _holds_dates(frame: Frame, column: int) -> bool:
    cells = [cell for cell in frame.text(column).head(40) if key(cell) not in vocabulary.SUMMARY]
    return sum(family(label(cell)) in _SURELY_TIME and not cell.isdigit() for cell in cells) > 0.8 * len(
        cells
    )


def _counts_up(frame: Frame, column: int) -> bool:
    """Whether a column just numbers the rows, from 0 or 1, in any order."""
    cells = frame.text(column)
    cells = cells[~cells.str.casefold().isin(vocabulary.SUMMARY)]
    if (
        len(frame.header) == 1
        or not cells.str.fullmatch(r"\d{1,9}").all()
        or any(key(frame.header[column]) in tier for tier in QUANTITY)
    ):
        return False
    values = cells.astype(int)
    return bool(values.is_unique and values.min() <= 1 and values.max() - values.min() == len(values) - 1)
