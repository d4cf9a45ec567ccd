"""The options that settle what a file leaves open, and the limits on its size."""

from dataclasses import dataclass

from lotsize_lib._inputs import whole
from lotsize_lib._names import choice
from lotsize_lib.errors import InputError

MOST_CELLS = 110_000_000
"""Items times periods: two million items for a year of weeks."""
MOST_PERIODS = 100_000
MOST_BYTES = 2_000_000_000
CHOICES = {
    "layout": ("items_down", "items_across", "long"),
    "period": ("day", "week", "month"),
    "date_order": ("dmy", "mdy"),
    "decimal": (".", ","),
}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Each is a flag of `lotsize plan`, described in docs/own-data.md. None means "work it out"."""

    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    header_row: int | None = None
    layout: str | None = None
    period: str | None = None
    item_column: str | None = None
    period_column: str | None = None
    quantity_column: str | None = None
    use_columns: bool | None = None
    net_returns: bool = False

    def __post_init__(self) -> None:
        for name, known in CHOICES.items():
            if getattr(self, name) is not None:
                choice(name, getattr(self, name), known)
        if self.header_row is not None:
            whole("header_row", self.header_row, least=1)
        if self.delimiter not in (None, "tab") and len(str(self.delimiter)) != 1:
            raise InputError(f"delimiter must be one character, or 'tab', not {self.delimiter!r}.")


def require_size(where: object, rows: int, columns: int, what: str = "rows by columns") -> None:
    if rows * columns > MOST_CELLS:
        raise InputError(
            f"{where}: {rows:,} x {columns:,} {what} is over the limit of {MOST_CELLS:,} cells. Split the file."
        )
