"""A worksheet as it was read, which is the same for every file format."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from tariffs.formats.cells import Cell

Row = Sequence[Cell]


class Merge(NamedTuple):
    """Merged cells, both ends included. The value is in the first of them."""

    first_row: int
    first_column: int
    last_row: int
    last_column: int


class NumberFormat(NamedTuple):
    """How a workbook shows a number: `0.000%` is three places and a percent."""

    places: int
    percent: bool

    def shown(self, value: Decimal) -> Decimal:
        """Return the number as displayed, but never rounded: 0.0026 in `0.000%` is 0.260."""
        if self.percent:
            value = value.scaleb(2)
        whole, _, fraction = f"{value:f}".partition(".")
        return Decimal(f"{whole}.{fraction.ljust(self.places, '0')}")


@dataclass(frozen=True)
class Sheet:
    """A worksheet, with rows of equal length.

    Rows are numbered from 1, as Excel shows them, and columns from 0.
    """

    name: str
    rows: Sequence[Row]
    hidden: bool = False
    # Serial dates count from 1904, as in workbooks from old Macs.
    from_1904: bool = False
    # Read from xlsx and xls only.
    merges: Sequence[Merge] = ()
    # Read from xlsx only.
    hidden_rows: frozenset[int] = frozenset()
    # Keyed by (row number, column). Read from xlsx on request; omits the General format.
    formats: Mapping[tuple[int, int], NumberFormat] = field(default_factory=dict)
    # Whether `formats` were read. If not, the number 0.02 may be a cell that shows 2%.
    has_formats: bool = False

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    def filled_rows(self, after: int = 0) -> Iterator[tuple[int, Row]]:
        """Yield (number, row) for each row that is not blank."""
        width = self.width
        for number, row in enumerate(self.rows[after:], after + 1):
            if row.count(None) < width:
                yield number, row


def column_letter(column: int) -> str:
    """Return a column's letter: A for 0, AA for 26."""
    before, last = divmod(column, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def squared(rows: list[list[Cell]]) -> list[list[Cell]]:
    """Drop trailing blank rows and columns, and pad the rows to the same length."""
    for row in rows:
        while row and row[-1] is None:
            row.pop()
    while rows and not rows[-1]:
        rows.pop()
    width = max(map(len, rows), default=0)
    for row in rows:
        row.extend([None] * (width - len(row)))
    return rows
