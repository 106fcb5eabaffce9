"""A table as it was found in a file, with the place of every cell."""

from typing import NamedTuple

from tariffs.formats.cells import Cell
from tariffs.formats.sheets.table import NumberFormat


class SourceCell(NamedTuple):
    """A cell, with what is needed to read it as its author saw it."""

    cell: Cell
    row: int
    column: int
    format: NumberFormat | None = None
    # The decimal mark that the sheet's other figures are typed with, if they agree on one.
    decimal_mark: str = ""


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
