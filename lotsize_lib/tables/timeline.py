"""From period labels to an unbroken run of periods, with the gaps kept."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

import numpy as np

from lotsize_lib._inputs import Ints
from lotsize_lib.tables.labels import Label, label
from lotsize_lib.tables.options import MOST_PERIODS, ReadOptions
from lotsize_lib.tables.sheet import Sheet

DATED = ("date", "month", "week", "quarter")
PER_YEAR = {"day": 365, "week": 52, "month": 12, "quarter": 4, "year": 1}
_MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
_MOST_GAPS = 20_000
_MONTH_NAMES = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


@dataclass(frozen=True)
class Timeline:
    """`first` is the first period's count in `unit`s. Weeks begin on `weekday`, where Monday is 1."""

    names: list[str]
    unit: str
    dated: bool = False
    first: int = 0
    weekday: int = 1


def family(found: Label | None) -> str | None:
    """Labels of one family can share a timeline. Spreadsheets turn some months into dates, so those two are one."""
    return None if found is None else "date" if found.kind == "month" else found.kind


def build(
    sheet: Sheet, texts: Sequence[str], options: ReadOptions, like: Timeline | None = None
) -> tuple[Timeline, Ints]:
    """The timeline of some labels, and each one's place on it: -1 for one that does not belong.

    `like` makes dates fall into the same kind of period as another file's.
    """
    labels = [label(text) for text in texts]
    kinds = Counter(family(found) for found in labels if found)
    if not kinds:
        return _as_given(sheet, texts, options)
    kind = kinds.most_common(1)[0][0]
    chosen = {at: found for at, found in enumerate(labels) if found and family(found) == kind}
    if kind in DATED:
        days = _days(sheet, chosen, texts, options.date_order)
        days = {at: day for at, day in days.items() if 1901 <= day.year <= 2200}
        if not days:
            raise sheet.error(f"no date, such as {texts[0]!r}, lies between 1901 and 2200.")
        own = {found.kind for found in chosen.values()}
        written = "month" if "month" in own else kind
        unit = options.period or (like.unit if like and like.dated else _unit(list(days.values()), written))
        if options.period and written != "date" and PER_YEAR[unit] > PER_YEAR[written]:
            raise sheet.error(f"the periods are {written}s, which cannot be split by --period {unit}.")
        weekdays = {day.isoweekday() for day in days.values()}
        weekday = like.weekday if like else weekdays.pop() if len(weekdays) == 1 else 1
        counts = {at: _count(day, unit, weekday) for at, day in days.items()}
    else:
        if options.period:
            raise sheet.error(
                f"--period needs dates, but the periods are labelled like {texts[min(chosen)]!r}."
            )
        unit, weekday, written = "month" if kind == "month name" else str(kind)[1:], 1, ""
        counts = dict(zip(chosen, _unwrapped([found.value for found in chosen.values()], unit), strict=True))
    first, last = min(counts.values()), max(counts.values())
    gaps = last - first + 1 - len(set(counts.values()))
    if gaps > _MOST_GAPS or last - first >= MOST_PERIODS:
        ends = [texts[extreme(counts, key=counts.__getitem__)] for extreme in (min, max)]
        raise sheet.error(
            f"from {ends[0]!r} to {ends[1]!r} is {last - first + 1:,} periods, {gaps:,} of them empty. The limits are "
            f"{MOST_PERIODS:,} and {_MOST_GAPS:,}. Correct a stray date, or give a longer --period."
        )
    if gaps and not like:
        sheet.notes.append(f"{gaps:,} period(s) that the file skips were kept, with no demand.")
    if kind in DATED:
        names = [_name(count, unit, weekday, written) for count in range(first, last + 1)]
    else:
        typed = {count: texts[at].strip() for at, count in reversed(counts.items())}
        names = [
            _MONTH_NAMES[(c - 1) % 12] if kind == "month name" else typed.get(c, str(c))
            for c in range(first, last + 1)
        ]
        if len(set(names)) < len(names):
            names = [f"{name} ({1 + names[:at].count(name)})" for at, name in enumerate(names)]
    places = np.array([counts.get(at, first - 1) - first for at in range(len(texts))])
    return Timeline(names, unit, kind in DATED, first, weekday), places


def _as_given(sheet: Sheet, texts: Sequence[str], options: ReadOptions) -> tuple[Timeline, Ints]:
    if options.period:
        raise sheet.error(f"--period needs dates, but the periods are labelled like {texts[0]!r}.")
    sheet.notes.append("The period names are not dates or numbers, so they were taken in the file's order.")
    order = {name: at for at, name in enumerate(dict.fromkeys(text for text in texts if text))}
    return Timeline(list(order), ""), np.array([order.get(text, -1) for text in texts])


def _days(sheet: Sheet, labels: dict[int, Label], texts: Sequence[str], order: str | None) -> dict[int, date]:
    """Each label's first day, under the date order that the labels allow."""
    readings: dict[str, dict[int, date]] = {"dmy": {}, "mdy": {}}
    for name in readings:
        for at, (kind, value, swapped) in labels.items():
            if kind in ("month", "quarter"):
                year, month = divmod(value * _MONTHS_IN[kind], 12)
                readings[name][at] = date(max(year, 1), month + 1, 1)
            elif (
                day := 7 * value + 1
                if kind == "week"
                else value
                if swapped is None or name == "dmy"
                else swapped
            ):
                readings[name][at] = date.fromordinal(day)
    if order is not None or readings["dmy"] == readings["mdy"]:
        return readings[order or "dmy"]
    valid = [name for name, days in readings.items() if len(days) == len(labels)]
    if len(valid) == 2:
        valid = [name for name in valid if _is_unbroken(list(readings[name].values()))]
    if len(valid) != 1:
        example = next(texts[at] for at in labels if readings["dmy"].get(at) != readings["mdy"].get(at))
        raise sheet.error(
            f"dates such as {example!r} could be day-first or month-first. Give --date-order dmy or mdy."
        )
    sheet.notes.append(
        f"Dates were read as {'day' if valid == ['dmy'] else 'month'}-first (see --date-order)."
    )
    return readings[valid[0]]


def _is_unbroken(days: list[date]) -> bool:
    """Whether dates are a run of days, weeks or months with no gap."""
    unit = _unit(days, "date")
    counts = {_count(day, unit, days[0].isoweekday()) for day in days}
    return len(counts) > 2 and max(counts) - min(counts) < len(counts)


def _unit(days: list[date], written: str) -> str:
    """The period that dates stand for, judged by their spacing."""
    if written != "date":
        return written
    if len(set(days)) > 1 and (
        len({day.day for day in days}) == 1 or all((day + timedelta(1)).day == 1 for day in days)
    ):
        steps = {b - a for a, b in pairwise(sorted({_count(day, "month", 1) for day in days}))}
        return next(
            (unit for unit, months in _MONTHS_IN.items() if steps == {months} and len(set(days)) > 3), "month"
        )
    return "week" if len(set(days)) > 1 and len({day.weekday() for day in days}) == 1 else "day"


def _count(day: date, unit: str, weekday: int) -> int:
    if unit in _MONTHS_IN:
        return (12 * day.year + day.month - 1) // _MONTHS_IN[unit]
    return (day.toordinal() - weekday) // 7 if unit == "week" else day.toordinal()


def _name(count: int, unit: str, weekday: int, written: str) -> str:
    if unit in _MONTHS_IN:
        year, month = divmod(count * _MONTHS_IN[unit], 12)
        return {"month": f"{year}-{month + 1:02}", "quarter": f"{year}-Q{month // 3 + 1}", "year": str(year)}[
            unit
        ]
    day = date.fromordinal(7 * count + weekday if unit == "week" else count)
    return day.strftime("%G-W%V") if written == unit == "week" else str(day)


def _unwrapped(values: list[int], unit: str) -> list[int]:
    """Months or weeks with no year: an unbroken run such as Nov, Dec, Jan goes on into the next year."""
    ends = {"month": (12,), "week": (52, 53), "quarter": (4,)}.get(unit, ())
    if all(after == before + 1 or (after == 1 and before in ends) for before, after in pairwise(values)):
        return list(range(values[0], values[0] + len(values)))
    return values
