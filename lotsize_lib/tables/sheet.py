"""Any supported file as a grid of text, with each cell's place in the file."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
from pyarrow import csv as arrow_csv

from lotsize_lib.errors import InputError
from lotsize_lib.tables.options import MOST_BYTES, ReadOptions, require_size
from lotsize_lib.tables.spreadsheets import column_letters, read_spreadsheet

_MARKS = {
    b"\xff\xfe\0\0": "utf-32",
    b"\xef\xbb\xbf": "utf-8-sig",
    b"\xff\xfe": "utf-16",
    b"\xfe\xff": "utf-16",
}
_NO_DELIMITER = "\x1f"


@dataclass
class Sheet:
    """`cells` is indexed by row and column number, from 1. `notes` gathers what the reader has to tell."""

    name: str
    cells: pd.DataFrame
    delimiter: str | None = None
    notes: list[str] = field(default_factory=list)

    def place(self, row: int, column: int) -> str:
        return f"{self.name}, row {row}, column {column_letters(column)}"

    def error(self, message: str) -> InputError:
        return InputError(f"{self.name}: {message}")


def load(path: Path, options: ReadOptions) -> Sheet:
    """Read a file by what it holds, whatever its name ends in."""
    try:
        if path.stat().st_size > MOST_BYTES:
            raise InputError(
                f"{path} is over the limit of {MOST_BYTES / 1e9:g} GB. Split it, or use Parquet."
            )
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    spreadsheet, parquet = data[:4] in (b"PK\3\4", b"\xd0\xcf\x11\xe0"), data[:4] == data[-4:] == b"PAR1"
    unused = ["sheet"] * (not spreadsheet) + ["encoding", "delimiter"] * (spreadsheet or parquet)
    for name in unused:
        if getattr(options, name) is not None:
            raise InputError(f"--{name} does not apply to {path}, given the kind of file it is.")
    if spreadsheet:
        name, rows, note = read_spreadsheet(path, data, options.sheet)
        return Sheet(
            f"{path}, sheet {name!r}", _grid([_as_text(cell) for cell in row] for row in rows), notes=note
        )
    if parquet:
        return Sheet(str(path), _parquet(path, data))
    if path.suffix.lower() in (".xlsx", ".xlsm", ".ods", ".parquet"):
        raise InputError(f"{path} is damaged, or is not a {path.suffix} file.")
    return _delimited(path, data, options)


def _delimited(path: Path, data: bytes, options: ReadOptions) -> Sheet:
    text, notes = _decode(path, data, options.encoding)
    delimiter = "\t" if options.delimiter == "tab" else options.delimiter
    if (
        text[:4].lower() == "sep=" and text[5:6] in "\r\n"
    ):  # Excel's hint, blanked so that rows keep their numbers
        delimiter, text = delimiter or text[4], text[5:]
    try:
        delimiter = delimiter or _delimiter(text[:1_000_000])
        first = _rows(text[:1_000_000], delimiter, 200)
        width = max(map(len, first), default=0)
        require_size(path, text.count("\n"), width)
        titles = next((at for at, row in enumerate(first) if len(row) == width), 0)
        try:
            names = [str(at) for at in range(width)]
            table = arrow_csv.read_csv(
                io.BytesIO(text.encode()),
                arrow_csv.ReadOptions(column_names=names, skip_rows=titles, block_size=1 << 22),
                arrow_csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
                arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
            )
            if text.count('"') % 2 or f'{delimiter} "' in text[:1_000_000]:
                raise pa.ArrowInvalid("quotes that need the careful reader")
            cells = _numbered(
                pd.concat([_grid(first[:titles], width).set_axis(names, axis=1), table.to_pandas()])
            )
        except pa.ArrowInvalid:  # rows of different lengths
            rows = _rows(text, delimiter, strict=text.count('"') % 2 == 1)
            require_size(path, len(rows), max(map(len, rows), default=0))
            cells = _grid(rows)
    except csv.Error as error:
        raise InputError(
            f"{path} cannot be read as a table ({error}). Look for a quote that is never closed."
        ) from error
    return Sheet(str(path), cells, delimiter, notes)


def _decode(path: Path, data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    notes = []
    encoding = encoding or next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and data[:1000].count(0) > len(data[:1000]) / 4:
        encoding = "utf-16-le" if data[1:1000:2].count(0) > data[0:1000:2].count(0) else "utf-16-be"
    if encoding is None:
        try:
            return _without_padding(path, data.decode("utf-8")), []
        except UnicodeDecodeError:
            patched = data.decode("utf-8", "replace")
            if len(patched) - len(patched.encode("ascii", "ignore")) > 2 * patched.count("\ufffd"):
                return patched, ["The file is UTF-8 but for a few bytes, which now show as \ufffd."]
            encoding = _code_page(data)
            notes.append(
                f"The file is not UTF-8, and was read as {encoding}. If names look wrong, give --encoding."
            )
    try:
        text = data.decode(encoding).removeprefix("\ufeff")
    except (LookupError, UnicodeError) as error:
        raise InputError(
            f"{path} is not text in the encoding {encoding} ({error}). Give --encoding."
        ) from error
    return _without_padding(path, text), notes


def _without_padding(path: Path, text: str) -> str:
    """Fixed-width exports pad with NULs. Beside other control codes, they mean a binary file."""
    if "\0" in text and re.search("[\1-\7]", text):
        raise InputError(f"{path} is not a text file, a spreadsheet or Parquet.")
    return text.replace("\0", "")


def _code_page(data: bytes) -> str:
    """Western European, unless that gives runs of accents that no language has."""
    from charset_normalizer import from_bytes

    lines = b"\n".join(islice((line for line in data.splitlines() if not line.isascii()), 2000))
    western = lines.decode("cp1252", "replace")
    if "\ufffd" not in western and not any(
        min(western[at : at + 3]) > "\x7f" for at in range(len(western) - 2)
    ):
        return "cp1252"
    guess = from_bytes(
        lines, cp_isolation=["cp1250", "cp1251", "cp1253", "cp932", "gb18030", "cp949", "cp850", "cp1252"]
    ).best()
    return guess.encoding if guess else "latin-1"


def _delimiter(sample: str) -> str:
    """The mark that splits most rows alike. A comma comes last, as it also serves inside numbers."""
    shares = {}
    for mark in "\t;|,":
        widths = Counter(len(row) for row in _rows(sample, mark, 200) if any(row))
        shares[mark] = sum(count for width, count in widths.items() if width > 1) / max(1, widths.total())
    mark = next((mark for mark, share in shares.items() if share >= 0.5), max(shares, key=shares.__getitem__))
    rows = [row for row in _rows(sample, mark, 200) if any(row)]
    # One heading over numbers such as 1,5 is one column, not two.
    lone = (
        mark == ","
        and rows
        and len(rows[0]) == 1
        and all(cell.strip("-. ").replace(".", "").isdigit() for row in rows[1:] for cell in row)
    )
    return _NO_DELIMITER if lone or not shares[mark] else mark


def _rows(text: str, delimiter: str, most: int | None = None, strict: bool = False) -> list[list[str]]:
    lines = io.StringIO(text, newline="")
    return list(islice(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict), most))


def _parquet(path: Path, data: bytes) -> pd.DataFrame:
    from pyarrow import parquet

    try:
        file = parquet.ParquetFile(io.BytesIO(data))
        require_size(path, file.metadata.num_rows, file.metadata.num_columns)
        table = file.read()
        # pandas stores its index last, but it is the first column to a reader.
        index = [
            name
            for name in (table.schema.pandas_metadata or {}).get("index_columns", [])
            if isinstance(name, str)
        ]
        names = index + [name for name in table.column_names if name not in index]
        columns = {
            at: pa.chunked_array(
                [["" if name.startswith("__index") else name], *table[name].cast(pa.string()).chunks]
            ).fill_null("")
            for at, name in enumerate(names)
        }
    except (pa.ArrowException, OSError, KeyError) as error:
        raise InputError(f"Cannot read {path} as a Parquet table: {error}") from error
    return _numbered(pd.DataFrame({at: column.to_pandas() for at, column in columns.items()}))


def _as_text(cell: Any) -> str:
    """A typed cell as text that can be read only one way: 1.234 becomes 1.2340."""
    if isinstance(cell, float):
        text = f"{cell:.0f}" if cell.is_integer() else repr(cell)
        return text + "0" * (text[-4:-3] == ".")
    if isinstance(cell, datetime) and cell.time() == time():
        return str(cell.date())
    return str(cell)


def _grid(rows: Iterable[Sequence[str]], width: int = 0) -> pd.DataFrame:
    rows = list(rows)
    columns = dict(enumerate(zip_longest(*rows, fillvalue="")))
    blank = [""] * len(rows)
    return _numbered(
        pd.DataFrame(
            {at: pd.array(columns.get(at, blank), dtype="str") for at in range(max(width, len(columns)))}
        )
    )


def _numbered(cells: pd.DataFrame) -> pd.DataFrame:
    return cells.set_axis(pd.RangeIndex(1, len(cells) + 1)).set_axis(
        pd.RangeIndex(1, cells.shape[1] + 1), axis=1
    )
