"""Recognising one period label: a date, a month, an ISO week, a quarter, or a number."""

import re
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from lotsize_lib.tables.vocabulary import QUANTITY, key

_MONTH_NAMES = (
    "january jan januar janner janvier janv enero ene janeiro gennaio gen januari",
    "february feb februar fevrier fevr fev febrero fevereiro febbraio februari",
    "march mar marz mrz maerz mars marzo marco maart mrt",
    "april apr avril avr abril abr aprile",
    "may mai mayo maio maggio mag mei",
    "june jun juni juin junio junho giugno giu",
    "july jul juli juillet juil julio julho luglio lug",
    "august aug aout agosto ago augustus",
    "september sep sept septembre septiembre setembro set settembre",
    "october oct oktober okt octobre octubre outubro out ottobre ott",
    "november nov novembre noviembre novembro",
    "december dec dezember dez decembre diciembre dic dezembro dicembre",
)
MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_COUNTED = {
    "week": "w wk week kw cw woche semana semaine sem",
    "month": "m month mo monat mes mois",
    "day": "d day tag",
    "quarter": "q quarter qtr",
    "year": "y year fy",
    "period": "p period per t periode periodo",
}
_UNIT = {word: unit for unit, words in _COUNTED.items() for word in words.split()}
_FILLER = set().union(*QUANTITY) - {"y"} | {
    "fcst",
    "of",
    "wc",
    "we",
    "starting",
    "ending",
    "st",
    "nd",
    "rd",
    "th",
}
_CLOCK = re.compile(r"(?<=\d)[ T]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([AaPp][Mm])?\s*(Z|UTC|[+-]\d\d:?\d\d)?$")


class Label(NamedTuple):
    """`kind` is "date", "month", "week", "quarter", "month name", or "#" and a unit for a bare count.

    `value` counts days, months, weeks or quarters. `swapped` is the month-first reading of a date
    such as 01/02/2024, whose `value` is the day-first one; either is 0 if there is no such date.
    """

    kind: str
    value: int
    swapped: int | None = None


def label(text: str) -> Label | None:
    """What a heading or cell means as a period, if anything."""
    text = _CLOCK.sub("", text.strip().lstrip("'"))
    if re.fullmatch(r"-?\d{1,9}\.0+|-\d+", text):
        return Label("#", int(float(text)))
    parts = [part for part in re.findall(r"\d+|[^\W\d_]+", key(text)) if part not in _FILLER]
    words, digits = (
        [part for part in parts if not part.isdecimal()],
        [part for part in parts if part.isdecimal()],
    )
    if len(words) > 1 or len(digits) > 3 or any(len(part) > 9 for part in digits):
        return None
    with suppress(ValueError):
        if words and words[0] in MONTHS:
            return _with_month_name(MONTHS[words[0]], digits)
        if len(digits) == 3 and (not words or words[0] in _UNIT):
            return _date(digits, dotted="." in text)
        return _without_day(words[0] if words else "", digits)
    return None


def _with_month_name(month: int, digits: list[str]) -> Label | None:
    if not digits:
        return Label("month name", month)
    if len(digits) == 1:
        return Label("month", 12 * _year(digits[0]) + month - 1)
    day, year = reversed(digits) if len(digits[0]) == 4 else digits
    return Label("date", date(_year(year), month, int(day)).toordinal())


def _date(digits: list[str], dotted: bool) -> Label | None:
    first, second, third = map(int, digits)
    if len(digits[0]) == 4:
        return Label("date", date(first, second, third).toordinal())
    readings = [0, 0]
    for at, (month, day) in enumerate([(second, first), (first, second)]):
        with suppress(ValueError):
            readings[at] = date(_year(digits[2]), month, day).toordinal()
    if dotted and readings[0]:  # nobody writes the month first with dots
        return Label("date", readings[0])
    return Label("date", *readings) if any(readings) else None


def _without_day(word: str, digits: list[str]) -> Label | None:
    unit = _UNIT.get(word, word)
    if len(digits) == 1 and not word and re.fullmatch(r"(19|20)\d\d[01]\d([0-3]\d)?", digits[0]):
        year, month, day = digits[0][:4], digits[0][4:6], digits[0][6:]
        return _date([year, month, day], False) if day else _without_day("", [year, month])
    if len(digits) == 1:
        return Label(f"#{unit}", int(digits[0]))
    if (
        len(digits) != 2
        or unit not in ("", "month", "week", "quarter")
        or (not word and max(map(len, digits)) != 4)
    ):
        return None
    year, count = digits if len(digits[0]) == 4 else reversed(digits)
    if unit == "week":
        return Label("week", date.fromisocalendar(_year(year), int(count), 1).toordinal() // 7)
    kind, per_year = ("quarter", 4) if unit == "quarter" else ("month", 12)
    return Label(kind, per_year * _year(year) + int(count) - 1) if 1 <= int(count) <= per_year else None


def _year(digits: str) -> int:
    if len(digits) not in (2, 4):
        raise ValueError(digits)
    return int(digits) + (len(digits) == 2) * (2000 if int(digits) < 70 else 1900)
