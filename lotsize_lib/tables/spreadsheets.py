"""xlsx, xls and ods. Calamine fills a sheet's whole rectangle, so its size is checked first."""

import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any
from xml.etree import ElementTree

from lotsize_lib._names import unknown
from lotsize_lib.errors import InputError
from lotsize_lib.tables.options import MOST_BYTES, require_size

_CELL = re.compile(
    rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>|<(?:\w+:)?c\s+r="([A-Z]+)(\d+)"[^>]*(?<!/)>'
)
_NO_VALUE = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?:[^>]*t="e"[^>]*>.*?<v>(#[^<]*)|[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>)'
)
_ODS_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def read_spreadsheet(path: Path, data: bytes, wanted: str | None) -> tuple[str, list[list[Any]], list[str]]:
    """One sheet's name, its rows from A1, and a note on the choice. By default it is the first with a table."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    try:
        archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
        if archive and sum(part.file_size for part in archive.infolist()) > 2 * MOST_BYTES:
            raise InputError(
                f"{path} unpacks to over {2 * MOST_BYTES / 1e9:g} GB. Save it as CSV or Parquet."
            )
        if archive and "content.xml" in archive.namelist():
            for name, extent in _ods_extents(archive.open("content.xml")):
                _require_compact(f"{path}, sheet {name!r}", *extent)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
        for name in names if wanted is None else [_named(path, wanted, book.sheet_names)]:
            unreadable = _scan_xlsx(archive, name, f"{path}, sheet {name!r}") if archive else []
            rows: list[list[Any]] = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for row, column, text in unreadable:  # Calamine would give these as blanks, which count as zero
                rows += [[] for _ in range(row - len(rows))]
                rows[row - 1] += [""] * (column - len(rows[row - 1]))
                rows[row - 1][column - 1] = text
            if wanted is not None or any(re.search(r"\d", str(cell)) for row in rows[1:200] for cell in row):
                others = ", ".join(repr(other) for other in book.sheet_names if other != name)
                return (
                    name,
                    rows,
                    [f"Other sheets, not read (see --sheet): {others}."] * bool(others and wanted is None),
                )
    except (CalamineError, zipfile.BadZipFile, ElementTree.ParseError, OSError) as error:
        raise InputError(f"Cannot read {path} as a spreadsheet: {error}") from error
    return (
        (names or [""])[0],
        book.get_sheet_by_index(0).to_python(skip_empty_area=False) if len(names) == 1 else [],
        [],
    )


def column_letters(number: int) -> str:
    return column_letters((number - 1) // 26) + chr(65 + (number - 1) % 26) if number else ""


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _named(path: Path, wanted: str, names: list[str]) -> str:
    by_name = {str(place): name for place, name in enumerate(names, 1)} | {
        name.strip().casefold(): name for name in names
    }
    if str(wanted).strip().casefold() not in by_name:
        raise InputError(f"{path}: {unknown('sheet', wanted, names)}")
    return by_name[str(wanted).strip().casefold()]


def _require_compact(where: str, rows: int, columns: int, filled: int) -> None:
    if rows * columns > max(3_000_000, 100 * filled):
        raise InputError(
            f"{where} has only {filled:,} filled cells, but reaches row {rows} and column {column_letters(columns)}. "
            "Delete the stray far-off cell."
        )
    require_size(where, rows, columns)


def _scan_xlsx(archive: zipfile.ZipFile, name: str, where: str) -> list[tuple[int, int, str]]:
    """Check a sheet's extent, and list its error cells and formulas with no stored value."""
    if "xl/workbook.xml" not in archive.namelist():
        return []
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    link = next(
        v for sheet in sheets if sheet.get("name") == name for k, v in sheet.items() if k.endswith("}id")
    )
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
    xml = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
    rows, letters, filled = 0, set(), 0
    for cell in _CELL.finditer(xml):
        letters.add(cell[1] or cell[3])
        rows, filled = max(rows, int(cell[2] or cell[4])), filled + 1
    _require_compact(where, rows, max(map(_column_number, letters), default=0), filled)
    if b"<f" not in xml and b't="e"' not in xml:
        return []
    found = (cell for cell in _NO_VALUE.finditer(xml) if b't="str"' not in cell[0])
    return [
        (int(c[2]), _column_number(c[1]), (c[3] or b"a formula with no saved value").decode()) for c in found
    ]


def _ods_extents(content: IO[bytes]) -> Iterator[tuple[str, tuple[int, int, int]]]:
    """Each sheet's last row, last column and filled cells. Runs of equal rows and cells are stored once."""
    row = last_row = last_column = filled = 0
    for _, element in ElementTree.iterparse(content):
        if element.tag == _ODS_TABLE + "table-row":
            repeats, column = int(element.get(_ODS_TABLE + "number-rows-repeated", 1)), 0
            row += repeats
            for cell in element:
                width = int(cell.get(_ODS_TABLE + "number-columns-repeated", 1))
                column += width
                if len(cell) or any(attribute.endswith("}value-type") for attribute in cell.attrib):
                    last_row, last_column, filled = row, max(last_column, column), filled + width * repeats
            element.clear()
        elif element.tag == _ODS_TABLE + "table":
            yield element.get(_ODS_TABLE + "name", ""), (last_row, last_column, filled)
            row = last_row = last_column = filled = 0
