"""A table as it was found in a file, with the place of every cell."""

from typing import NamedTuple

from tariffs.formats.cells import Cell
from tariffs.formats.sheets.table import NumberFormat, Sheet


class SourceCell(NamedTuple):
    """A cell, with what is needed to read it as its author saw it."""

    cell: Cell
    row: int
    column: int
    format: NumberFormat | None = None
    # The decimal mark that the sheet's other figures are typed with, if they agree on one.
    decimal_mark: str = ""
    # The same, without the evidence of figures such as 1,500, which as money are thousands.
    money_mark: str = ""


# One row of a table, by field. A column that the file lacks is absent.
Record = dict[str, SourceCell]


class Grid(NamedTuple):
    sheet: str
    records: list[Record]
    # The fields that have a column. They are known even if the table has no rows.
    fields: tuple[str, ...] = ()


def row_number(record: Record) -> int | None:
    """Return the record's row, or None for the settings, which run down the sheet."""
    rows = {entry.row for entry in record.values()}
    return rows.pop() if len(rows) == 1 else None


def merged_cells(sheet: Sheet) -> dict[tuple[int, int], tuple[int, int]]:
    """Map each cell of a merged range to its first cell, which alone holds the value."""
    return {
        (row, column): (top, left)
        for top, left, bottom, right in sheet.merges
        for row in range(top, min(bottom, len(sheet.rows)) + 1)
        for column in range(left, min(right + 1, sheet.width))
    }


def source_cell(
    sheet: Sheet, merged: dict[tuple[int, int], tuple[int, int]], row: int, column: int
) -> SourceCell:
    top, left = merged.get((row, column), (row, column))
    return SourceCell(sheet.rows[top - 1][left], row, column, sheet.formats.get((top, left)))
