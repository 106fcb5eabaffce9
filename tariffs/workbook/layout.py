"""Locate a table on its sheet: its header, below any titles, and its cells."""

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import islice

from django.utils.translation import gettext as _

from tariffs.formats.cells import cell_text
from tariffs.formats.sheets.table import Row, Sheet
from tariffs.workbook.grid import Grid, Record, merged_cells, source_cell
from tariffs.workbook.report import WorkbookProblem
from tariffs.workbook.resource import HEADERS, TableResource
from tariffs.workbook.spellings import header_spellings, plain, translations
from tariffs.workbook.widgets import (
    TWO_READINGS,
    FigureKind,
    FigureWidget,
    RangesWidget,
)

_ROWS_ABOVE_HEADER = 50
_FRACTION = re.compile(r"(?<![\d.,])\d+([.,])\d+(?![\d.,])")


class Layout:
    """The position of a table's header and cells on a sheet.

    A *line* is a row and a *place* is a column. In a vertical table they are the other way round.
    """

    def __init__(self, sheet: Sheet, table: TableResource) -> None:
        self.sheet, self.table = sheet, table
        self.problems: list[WorkbookProblem] = []
        self.warnings: list[str] = []
        self.names = {
            word: name
            for name, column in table.columns.items()
            for word in header_spellings(name, column.label)
        }
        self.lines = list(zip(*sheet.rows, strict=True)) if table.vertical else sheet.rows
        filled = (index for index, line in enumerate(self.lines) if any(line))
        self.header = max(
            islice(filled, _ROWS_ABOVE_HEADER),
            key=lambda index: len(self._headed(self.lines[index])),
            default=0,
        )
        self.places = self._headed(self.lines[self.header])

    @property
    def missing(self) -> list[str]:
        """The titles of the columns that the table needs and the sheet lacks."""
        absent = (item for name, item in self.table.columns.items() if name not in self.places)
        return [column.title for column in absent if column.widget.required]

    @property
    def fit(self) -> tuple[int, bool]:
        """A score that is higher the more likely the sheet is to be this table."""
        return len(self.places), not self.missing

    @property
    def remarks(self) -> list[str]:
        """The first release's name for `warnings`."""
        return self.warnings

    def grid(self) -> Grid:
        self._check_header()
        if self.problems:
            return Grid(self.sheet.name, [])
        records = [self._record(index) for index in self._body()]
        mark, money = self._decimal_mark(records), self._decimal_mark(records, money=True)
        marked = [
            {
                name: entry._replace(decimal_mark=mark, money_mark=money)
                for name, entry in record.items()
            }
            for record in records
        ]
        return Grid(self.sheet.name, marked, tuple(self.places))

    def _headed(self, line: Row) -> dict[str, int]:
        names = (self.names.get(plain(cell_text(cell))) for cell in line)
        return {name: place for place, name in reversed(list(enumerate(names))) if name}

    def _check_header(self) -> None:
        for title in self.missing:
            why = _("The header “%(title)s” is missing.") % {"title": title}
            self.problems.append(WorkbookProblem(why, self.sheet.name))
        body = list(self._body())
        if self.table.vertical and self.places and not body:
            why = _("Write each setting's value in the column to its right.")
            self.problems.append(WorkbookProblem(why, self.sheet.name))
        for place, cell in enumerate(self.lines[self.header]):
            name = self.names.get(plain(cell_text(cell)), "")
            filled = next((index for index in body if self.lines[index][place] is not None), None)
            if name and self.places[name] != place:
                why = _("The header “%(title)s” is there twice. Leave one.")
                self._refuse(self.header, place, why % {"title": self.table.columns[name].title})
            elif name and self._has_other_unit(name, cell_text(cell)):
                why = _("The column “%(title)s” is not in this unit. Convert its figures.")
                self._refuse(self.header, place, why % {"title": self.table.columns[name].title})
            elif filled is not None and cell is None:
                why = _("This value has no header. Give it one, or check that no cell has slipped.")
                self._refuse(filled, place, why)
            elif filled is not None and not name and not self._is_caption(cell_text(cell)):
                why = _("%(table)s: “%(header)s” is not a known header, so its cells are not read.")
                self.warnings.append(why % {"table": self.table.title, "header": cell_text(cell)})

    def _is_caption(self, text: str) -> bool:
        """Return whether the header is exported only for people to read."""
        caption = HEADERS[0] if self.table.vertical else self.table.caption
        return bool(caption) and plain(text) in map(plain, translations(caption))

    def _has_other_unit(self, name: str, header: str) -> bool:
        """Return whether the header names the wrong unit, as “q, %” does for a fraction."""
        in_percent = getattr(self.table.columns[name].widget, "unit", None) is FigureKind.PERCENT
        return "‰" in header or ("%" in header and not in_percent)

    def _body(self) -> Iterator[int]:
        below = range(self.header + 1, len(self.lines))
        found = (index for index in below if self._has_data(self.lines[index]))
        return islice(found, 1 if self.table.vertical else None)

    def _has_data(self, line: Row) -> bool:
        """Return False for a blank line, a repeated header or a line of column numbers."""
        texts = [cell_text(cell) for cell in line if cell is not None]
        numbering = len(texts) > 2 and texts == [str(n + 1) for n in range(len(texts))]
        return bool(texts) and not numbering and line != self.lines[self.header]

    def _at(self, index: int, place: int) -> tuple[int, int]:
        """Return the cell's row number and column index."""
        return (place + 1, index) if self.table.vertical else (index + 1, place)

    def _refuse(self, index: int, place: int, message: str) -> None:
        self.problems.append(WorkbookProblem(message, self.sheet.name, *self._at(index, place)))

    def _record(self, index: int) -> Record:
        return {
            name: source_cell(self.sheet, self.merged, *self._at(index, place))
            for name, place in self.places.items()
        }

    @cached_property
    def merged(self) -> dict[tuple[int, int], tuple[int, int]]:
        return merged_cells(self.sheet)

    def _decimal_mark(self, records: list[Record], *, money: bool = False) -> str:
        marks: set[str] = set()
        for name in self.places:
            widget = self.table.columns[name].widget
            texts = [cell for record in records if isinstance(cell := record[name].cell, str)]
            if isinstance(widget, FigureWidget) and widget.unit is FigureKind.AMOUNT:
                texts = [text for text in texts if not TWO_READINGS.fullmatch(text)]
            if isinstance(widget, FigureWidget | RangesWidget):
                found = (match for text in texts for match in _FRACTION.finditer(text))
                marks.update(m[1] for m in found if not (money and TWO_READINGS.fullmatch(m[0])))
        return marks.pop() if len(marks) == 1 else ""
