"""Read a rate table from a grid that was typed, pasted or imported."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from itertools import islice, product
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.formats import amounts, display
from tariffs.formats.amounts import quoted, tidy
from tariffs.formats.cells import Cell, CellError, cell_text
from tariffs.formats.conditions import parse_condition, parse_conditions
from tariffs.formats.grid_margins import Margins, unread_note
from tariffs.formats.grid_shapes import (
    NUMBERED_TITLE,
    Doubt,
    GridCell,
    GridEntry,
    GridShape,
    Line,
    WrongShape,
    grid_lines,
)
from tariffs.formats.grid_units import Figures, in_units
from tariffs.formats.numbers import EXPONENT, Unreadable, cell_decimal, unreadable_cell
from tariffs.formats.sheets.table import column_letter
from tariffs.rating import limits
from tariffs.rating.conditions import Condition, TableKey
from tariffs.rating.overlaps import overlaps
from tariffs.rating.questions import QuestionType
from tariffs.rating.ranges import Range
from tariffs.rating.tables import TableRow

MAX_PROBLEMS = 100
# A cell that lists several numbers stands for a row with each of them.
Conditions = tuple[Condition, ...]

_NOT_OFFERED = re.compile(
    r"-*|[xх×]|n/a|нет|not offered|не (?:предлагается|применяется|страхуется)"
)
_CURRENCY = re.compile(amounts.CURRENCY)
_FIGURE = re.compile(amounts.FIGURE)
_FRACTION = re.compile(r"[\d ]+([.,])\d+")


class GridProblem(NamedTuple):
    """A fault in a cell. Rows and columns count from 0. `other` is the cell that it overlaps."""

    row: int
    column: int
    message: str
    other: tuple[int, int] | None = None

    @property
    def cell(self) -> str:
        return cell_name(self.row, self.column)


class GridReading(NamedTuple):
    """A grid's rows, which count only if it has no `problems`."""

    rows: tuple[TableRow, ...]
    # The row and column of each row's result.
    places: list[tuple[int, int]]
    problems: list[GridProblem]
    # The remarks and footnotes that were left out.
    unread: list[GridProblem]
    # Whether the problem is in what the headings say, so that correcting a cell would not help.
    is_doubtful: bool


def cell_name(row: int, column: int) -> str:
    return f"{column_letter(column)}{row + 1}"


def from_grid(
    keys: Sequence[TableKey],
    cells: Sequence[Sequence[Cell]],
    figures: Figures | None = None,
    decimal_marks: str = "",
) -> tuple[tuple[TableRow, ...], list[GridProblem]]:
    """Return a grid's rows, and its first `MAX_PROBLEMS` problems. Keep the rows only if none.

    The grid is a list, with or without headings, or has its last key across. A dash or an empty
    cell is a combination that is not offered. `decimal_marks` are known not to separate thousands.
    """
    reading = read_grid(keys, cells, figures, decimal_marks)
    return reading.rows, reading.problems


def read_grid(
    keys: Sequence[TableKey],
    cells: Sequence[Sequence[Cell]],
    figures: Figures | None = None,
    decimal_marks: str = "",
    *,
    as_typed: bool = False,
) -> GridReading:
    """Like `from_grid()`, with more detail. A grid `as_typed` has nothing but the table in it."""
    reader = _Reader(keys, figures, decimal_marks)
    rows, entries = reader.read(grid_lines(cells), as_typed)
    return GridReading(
        tuple(rows),
        [entry.result[:2] for entry in entries],
        sorted(reader.problems.values(), key=lambda problem: problem[:2]),
        [GridProblem(*cell[:2], unread_note(cell)) for cell in reader.margins.unread],
        reader.is_doubtful,
    )


def _decimal_marks(lines: list[Line], figures: Figures | None) -> str:
    """Return the marks that mean a fraction in `1,500`: those that do so elsewhere in the grid.

    Unless the figures are money, so do the point and the active language's own mark.
    """
    texts = {cell.value for line in lines for cell in line if isinstance(cell.value, str)}
    proven = {
        fraction[1]
        for text in texts
        # A title such as “Table 2.1” proves nothing.
        if re.match(r"\W*\d", text) and not NUMBERED_TITLE.match(text)
        for figure in _FIGURE.findall(text)
        if (fraction := _FRACTION.fullmatch(figure)) and not amounts.reads_two_ways(figure)
    }
    usual = "" if figures is Figures.MONEY else ".," if display.in_russian() else "."
    return "".join(proven) + usual


class _Reader:
    def __init__(self, keys: Sequence[TableKey], figures: Figures | None, marks: str) -> None:
        self.keys, self.figures, self.marks = keys, figures, marks
        self.shape = GridShape(keys, self._is_condition, self._is_result)
        self.problems: dict[tuple[int, int], GridProblem] = {}
        self.conditions: dict[tuple[int, Cell], Conditions | Unreadable] = {}
        self.margins, self.is_doubtful = Margins(self.shape), False
        self.results: dict[str, tuple[Range, ...]] = {}

    def read(self, lines: list[Line], as_typed: bool) -> tuple[list[TableRow], list[GridEntry]]:
        rows, places = [], []
        for entry in self._entries(lines, as_typed):
            conditions = [self._condition(n, cell) for n, cell in enumerate(entry.conditions)]
            ranges = self._result(entry.result)
            readable = [each for each in conditions if not isinstance(each, Unreadable)]
            if ranges and len(readable) == len(conditions):
                for each in islice(product(*readable), limits.MAX_TABLE_ROWS + 1):
                    rows.append(TableRow(each, ranges))
                    places.append(entry)
            if len(rows) > limits.MAX_TABLE_ROWS:
                limit = display.number(limits.MAX_TABLE_ROWS)
                self._refuse(entry.result, _("A table can have at most %s figures.") % limit)
                return [], []
            if len(self.problems) >= MAX_PROBLEMS:
                break
        for later, earlier in islice(overlaps(rows, self.keys), MAX_PROBLEMS - len(self.problems)):
            self._overlap(rows[later], places[later].result, rows[earlier], places[earlier].result)
        if self.shape.repeated and not self.problems:
            self._check_repeated(rows, places)
        return rows, places

    def _entries(self, lines: list[Line], as_typed: bool) -> Iterator[GridEntry]:
        try:
            lines = lines if as_typed else self.margins.trimmed(lines)
            self.marks += _decimal_marks(lines, self.figures)
            layout = self.shape.layout(lines)
            yield from layout.entries if as_typed else in_units(layout, self.keys, self.figures)
        except WrongShape as error:
            self.is_doubtful = isinstance(error, Doubt)
            self._refuse(error.cell, str(error))

    def _parsed(self, key: int, value: Cell) -> Conditions | Unreadable:
        if (key, value) not in self.conditions:
            try:
                self.conditions[key, value] = _cell_conditions(self.keys[key], value)
            except Unreadable as error:
                self.conditions[key, value] = error
        return self.conditions[key, value]

    def _is_condition(self, key: int, cell: GridCell) -> bool:
        return not isinstance(self._parsed(key, cell.value), Unreadable)

    def _condition(self, key: int, cell: GridCell) -> Conditions | Unreadable:
        if isinstance(condition := self._parsed(key, cell.value), Unreadable):
            self._refuse(cell, str(condition))
        return condition

    def _is_result(self, cell: GridCell) -> bool:
        with suppress(Unreadable):
            return bool(_cell_ranges(cell.value, None, ".,"))
        return False

    def _result(self, cell: GridCell) -> tuple[Range, ...]:
        try:
            if not isinstance(cell.value, str):
                return _cell_ranges(cell.value, self.figures, self.marks)
            if cell.value not in self.results:
                self.results[cell.value] = _cell_ranges(cell.value, self.figures, self.marks)
            return self.results[cell.value]
        except Unreadable as error:
            self._refuse(cell, str(error))
            return ()

    def _refuse(self, cell: GridCell, message: str, other: tuple[int, int] | None = None) -> None:
        if len(self.problems) < MAX_PROBLEMS:
            self.problems.setdefault(cell[:2], GridProblem(cell.row, cell.column, message, other))

    def _overlap(self, row: TableRow, cell: GridCell, other_row: TableRow, other: GridCell) -> None:
        def label(row: TableRow) -> str:
            return ", ".join(map(display.show, map(TableKey.describe, self.keys, row.conditions)))

        message = _("“%(row)s” overlaps “%(other)s” in %(cell)s, so a risk could get two figures.")
        if not self.keys:
            message = _("A table without keys has one figure, and %(cell)s already holds it.")
        values = {"row": label(row), "other": label(other_row), "cell": cell_name(*other[:2])}
        self._refuse(cell, message % values, other[:2])

    def _check_repeated(self, rows: list[TableRow], places: list[GridEntry]) -> None:
        """Refuse blank key cells if the table would also make sense with “any” in them."""
        opened = [
            row._replace(
                conditions=tuple(
                    None if cell[:2] in self.shape.repeated else condition
                    for condition, cell in zip(row.conditions, entry.conditions, strict=True)
                )
            )
            for row, entry in zip(rows, places, strict=True)
        ]
        if next(overlaps(opened, self.keys), None) is None:
            for row, column in sorted(self.shape.repeated):
                message = _("An empty cell could mean the value above or any value. Fill it in.")
                self._refuse(GridCell(row, column, None), message)


def cell_condition(key: TableKey, cell: Cell) -> Condition:
    """Read a condition from a cell of any type. Raise `Unreadable`."""
    if isinstance(cell, CellError):
        raise unreadable_cell(cell)
    if isinstance(cell, date) and key.type is not QuestionType.DATE:
        raise amounts.became_date(display.day(cell))
    if isinstance(cell, Decimal) and key.takes_bands:
        return parse_condition(key, amounts.type_one_way(cell))
    return parse_condition(key, cell_text(cell))


def _cell_conditions(key: TableKey, cell: Cell) -> Conditions:
    return parse_conditions(key, cell) if isinstance(cell, str) else (cell_condition(key, cell),)


def _cell_ranges(cell: Cell, figures: Figures | None, marks: str) -> tuple[Range, ...]:
    if isinstance(cell, CellError):
        raise unreadable_cell(cell)
    if isinstance(cell, date):
        raise amounts.became_date(display.day(cell))
    if isinstance(cell, str) and EXPONENT.fullmatch(cell):
        cell = cell_decimal(cell)
    if isinstance(cell, Decimal) and cell >= 0:
        amounts.check_digits(cell)
        return (Range(cell, cell),)
    text = cell_text(cell)
    if _NOT_OFFERED.fullmatch(tidy(text)):
        return ()
    ranges = amounts.parse_amounts(text, marks)
    if "%" in text and figures in (Figures.MONEY, Figures.COEFFICIENTS):
        raise Unreadable(
            _("“%s” is a percent, but this table does not hold percents.") % quoted(text)
        )
    if figures in (Figures.PERCENTS, Figures.COEFFICIENTS) and _CURRENCY.search(tidy(text)):
        raise Unreadable(_("“%s” is money, but this table does not hold money.") % quoted(text))
    return ranges
