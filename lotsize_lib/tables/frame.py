"""Finding the table in a sheet: its header, and the rows below that hold data."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lotsize_lib._names import unknown
from lotsize_lib.tables import vocabulary
from lotsize_lib.tables.labels import label
from lotsize_lib.tables.numbers import share_numeric
from lotsize_lib.tables.sheet import Sheet
from lotsize_lib.tables.spreadsheets import column_letters
from lotsize_lib.tables.vocabulary import key


@dataclass
class Frame:
    """A header, by column number, and the rows under it."""

    sheet: Sheet
    header: dict[int, str]
    body: pd.DataFrame

    def text(self, column: int) -> pd.Series:
        return self.body[column].str.strip()

    def title(self, column: int) -> str:
        return self.header[column] or f"column {column_letters(column)}"

    def titles(self, columns: Sequence[int]) -> str:
        names = [self.title(column) for column in columns]
        return ", ".join(names if len(names) <= 8 else [*names[:6], f"and {len(names) - 6} more"])

    def is_numeric(self, column: int) -> bool:
        return share_numeric(self.body[column]) >= 0.5

    def named(
        self, tiers: Sequence[set[str]], given: str | None, role: str, among: Sequence[int] | None = None
    ) -> int | None:
        """The column that the user names for a role, or else the one with a usual heading."""
        if given is not None:
            tiers, among = [{key(given)}], None
        for tier in tiers:
            found = [
                column
                for column in (self.header if among is None else among)
                if key(self.header[column]) in tier
            ]
            if len(found) > 1 and role != "item":
                raise self.sheet.error(
                    f"{self.titles(found)} could each be the {role}. Name one with --{role}-column."
                )
            if found:
                return found[0]
        if given is not None:
            raise self.sheet.error(unknown("column", given, self.header.values()))
        return None

    def drop(self, rows: pd.Index, why: str) -> None:
        if len(rows):
            listed = ", ".join(map(str, rows[:8])) + (f" and {len(rows) - 8:,} more" if len(rows) > 8 else "")
            self.sheet.notes.append(f"Ignored {why}: row {listed}.")
            self.body = self.body.drop(rows)


def find(sheet: Sheet, header_row: int | None) -> Frame:
    """Skip title rows, blank rows, repeated headers and footnotes."""
    blank = _blank_rows(sheet.cells)
    cells = sheet.cells.drop(blank) if len(blank) else sheet.cells
    if cells.empty:
        raise sheet.error("it is empty.")
    top = _stripped(cells.head(60))
    if header_row is not None and header_row not in cells.index:
        raise sheet.error(f"--header-row is {header_row}, but that row is empty.")
    row = header_row or _header_row(top)
    first = cells.loc[row].str.strip()
    if header_row is None and share_numeric(first) == 1 and 1 in ((top != "").any().sum(), len(cells)):
        series = (
            first[first != ""].to_frame().set_axis([1], axis=1)
            if len(cells) == 1
            else cells.loc[row:, first != ""]
        )
        return Frame(sheet, {series.columns[0]: "demand"}, series)
    body = cells.loc[row + 1 :]
    used = [column for column in cells if first[column] or (body[column].str.strip() != "").any()]
    frame = Frame(sheet, first[used].to_dict(), cells[used])
    frame.drop(cells.loc[: row - 1].index, "titles above the header")
    frame.body = body[used]
    if frame.body.empty:
        raise sheet.error(f"there is a header in row {row}, but no data below it.")
    echo = frame.body[frame.text(used[0]) == first[used[0]]].head(10_000)
    frame.drop(echo.index[(_stripped(echo) == first[used]).all(axis=1)], "repeats of the header")
    under = _stripped(frame.body.head(1))
    if len(frame.body) > 1 and not under.iloc[0, 0] and not re.search(r"\d", "".join(under.iloc[0])):
        frame.drop(under.index, "a line of units under the header")
    frame.drop(_footnotes(frame.body, row), "notes below the table")
    if frame.body.empty:
        raise sheet.error(f"there is a header in row {row}, but no data below it.")
    return frame


def _stripped(few: pd.DataFrame) -> pd.DataFrame:
    """A few rows without stray spaces, as one block, which is far quicker to search than many columns."""
    return pd.DataFrame(np.frompyfunc(str.strip, 1, 1)(few.to_numpy(object)), few.index, few.columns, object)


def _blank_rows(cells: pd.DataFrame) -> pd.Index:
    for column in cells:
        cells = cells[cells[column].str.strip() == ""]
        if cells.empty:
            break
    return cells.index


def _header_row(top: pd.DataFrame) -> int:
    """Of the first well-filled rows, the one with most usual headings and period labels."""
    filled = (top != "").sum(axis=1)
    usual = filled[filled > 1].median() if (filled > 1).any() else 1
    rows = filled.index[((filled >= min(2, usual)) | (top.iloc[:, 0] == "")) & (filled >= usual / 2)][:12]

    def score(row: int) -> tuple[int, bool]:
        cells = [cell for cell in top.loc[row].head(200) if cell]
        periods = sum(
            found is not None and found.kind != "#"
            for found in map(label, (c for c in cells if "." not in c[-4:] and "," not in c[-4:]))
        )
        known = sum(map(vocabulary.is_known, cells)) + (periods if periods > max(1, len(cells) / 2) else 0)
        return known, len(cells) >= usual - 1

    if usual == 1:  # a single column: its heading is the last text before the numbers
        texts = [row for row in rows if share_numeric(top.loc[row].astype("str")) < 1]
        numbers = [row for row in rows if row not in texts]
        return int(max((row for row in texts if not numbers or row < numbers[0]), default=rows[0]))
    return int(max(rows, key=score))


def _footnotes(body: pd.DataFrame, header_row: int) -> pd.Index:
    """Last rows with one filled cell, if they stand apart from the table or read like a sentence."""
    tail = _stripped(body.tail(30))
    lone = (((tail != "").sum(axis=1) == 1) & (body.shape[1] > 1))[::-1].cummin()[::-1]
    rows = [header_row, *body.index[-31:]]
    for row in tail.index[lone]:
        text = "".join(tail.loc[row])
        if (
            row - rows[rows.index(row) - 1] > 1
            or len(text.split()) > 3
            or ": " in text
            or text.startswith(("#", "*", "(", "`", "-"))
        ):
            return tail.loc[row:].index
    return body.index[:0]
