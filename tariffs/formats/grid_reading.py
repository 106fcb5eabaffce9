"""Read a rate table from a grid that was typed, pasted or imported."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from enum import StrEnum
from itertools import islice
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.formats import amounts, display
from tariffs.formats.amounts import quoted, tidy
from tariffs.formats.cells import Cell, CellError, cell_text, text_cell
from tariffs.formats.conditions import parse_condition, spellings
from tariffs.formats.numbers import Unreadable, unreadable_cell
from tariffs.formats.sheets.table import column_letter
from tariffs.rating import limits
from tariffs.rating.conditions import Condition, TableKey
from tariffs.rating.questions import QuestionType
from tariffs.rating.ranges import Range
from tariffs.rating.tables import RateTable, TableRow
from tariffs.rating.text import NO_NAME

# Separates the names of the two keys in the corner of a crossed grid.
CORNER = "\\"
MAX_PROBLEMS = 100

_NOT_OFFERED = re.compile(
    r"-*|[xх×]|n/a|нет|not offered|не (?:предлагается|применяется|страхуется)"
)
_CURRENCY = re.compile(amounts.CURRENCY)
_FIGURE = re.compile(amounts.FIGURE)
_FRACTION = re.compile(r"[\d ]+([.,])\d+")


class Figures(StrEnum):
    """What a table's results are, which decides the signs that may follow them."""

    PERCENTS = "percents"
    MONEY = "money"
    COEFFICIENTS = "coefficients"


class GridProblem(NamedTuple):
    """A fault in a cell. Rows and columns count from 0. `other` is the cell that it overlaps."""

    row: int
    column: int
    message: str
    other: tuple[int, int] | None = None

    @property
    def cell(self) -> str:
        return cell_name(self.row, self.column)


class _Cell(NamedTuple):
    row: int
    column: int
    value: Cell


_Line = list[_Cell]


class _Entry(NamedTuple):
    """A cell with a result, and the cell that gives each key its condition."""

    conditions: Sequence[_Cell]
    result: _Cell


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
    rows, _places, problems = read_grid(keys, cells, figures, decimal_marks)
    return rows, problems


def read_grid(
    keys: Sequence[TableKey],
    cells: Sequence[Sequence[Cell]],
    figures: Figures | None = None,
    decimal_marks: str = "",
) -> tuple[tuple[TableRow, ...], list[tuple[int, int]], list[GridProblem]]:
    """Like `from_grid()`, with the row and column of each row's result between the two."""
    lines = _lines(cells)
    reader = _Reader(keys, figures, decimal_marks + _decimal_marks(lines, figures))
    rows, entries = reader.read(lines)
    problems = sorted(reader.problems.values(), key=lambda problem: problem[:2])
    return tuple(rows), [entry.result[:2] for entry in entries], problems


def _lines(cells: Sequence[Sequence[Cell]]) -> list[_Line]:
    """Return the cells with their places, without the rows and columns that are blank."""
    rows = [[text_cell(cell) if isinstance(cell, str) else cell for cell in row] for row in cells]
    columns = sorted({n for row in rows for n, cell in enumerate(row) if cell is not None})
    return [
        [_Cell(number, n, row[n] if n < len(row) else None) for n in columns]
        for number, row in enumerate(rows)
        if row.count(None) < len(row)
    ]


def _decimal_marks(lines: list[_Line], figures: Figures | None) -> str:
    """Return the marks that mean a fraction in `1,500`: those that do so elsewhere in the grid.

    Unless the figures are money, so do the point and the active language's own mark.
    """
    texts = {cell.value for line in lines for cell in line if isinstance(cell.value, str)}
    proven = {
        fraction[1]
        for text in texts
        for figure in _FIGURE.findall(text)
        if (fraction := _FRACTION.fullmatch(figure)) and not amounts.reads_two_ways(figure)
    }
    usual = "" if figures is Figures.MONEY else ".," if display.in_russian() else "."
    return "".join(proven) + usual


def _filled(cells: _Line) -> bool:
    return any(cell.value is not None for cell in cells)


def _transposed(lines: list[_Line]) -> list[_Line]:
    return [list(column) for column in zip(*lines, strict=True)]


class _Reader:
    def __init__(self, keys: Sequence[TableKey], figures: Figures | None, marks: str) -> None:
        self.keys, self.figures, self.marks = keys, figures, marks
        self.names = [spellings(key.name) | {tidy(key.code)} for key in keys]
        self.problems: dict[tuple[int, int], GridProblem] = {}
        self.conditions: dict[tuple[int, Cell], Condition | Unreadable] = {}
        self.results: dict[str, tuple[Range, ...]] = {}
        # The blank key cells that were read as repeating the cell above.
        self.repeated: dict[tuple[int, int], int] = {}

    def read(self, lines: list[_Line]) -> tuple[list[TableRow], list[_Entry]]:
        rows, places = [], []
        for entry in self._entries(lines):
            conditions = [self._condition(n, cell) for n, cell in enumerate(entry.conditions)]
            ranges = self._result(entry.result)
            readable = [each for each in conditions if not isinstance(each, Unreadable)]
            if ranges and len(readable) == len(conditions):
                rows.append(TableRow(tuple(readable), ranges))
                places.append(entry)
            if len(rows) > limits.MAX_TABLE_ROWS:
                limit = display.number(limits.MAX_TABLE_ROWS)
                self._refuse(entry.result, _("A table can have at most %s figures.") % limit)
                return [], []
            if len(self.problems) >= MAX_PROBLEMS:
                break
        for later, earlier in islice(_overlaps(rows), MAX_PROBLEMS - len(self.problems)):
            self._overlap(rows[later], places[later].result, rows[earlier], places[earlier].result)
        if self.repeated and not self.problems:
            self._check_repeated(rows, places)
        return rows, places

    # The shape

    def _entries(self, lines: list[_Line]) -> Iterator[_Entry]:
        count = len(self.keys)
        headings: _Line = []
        while lines and self._is_caption(lines[0]):
            headings, lines = lines[0], lines[1:]
        if not lines:
            return
        # A title can be the only text in its column, and a merged one is in every column.
        filled = [n for n, cells in enumerate(_transposed(lines)) if _filled(cells)]
        first, last = (0 if filled[-1] <= count else filled[0]), max(filled[-1], count)
        lines, headings = [line[first : last + 1] for line in lines], headings[first:]
        if count == 1 and len(lines) == 2 and last - first > 1 and self._is_across(0, lines[0][1:]):
            lines = _transposed(lines)
            lines = lines[1:] if self._is_caption(lines[0]) else lines
        order = self._order(headings)
        if count > 1 and self._is_crossed(lines[0], order):
            yield from self._crossed(lines)
        elif len(lines[0]) == count + 1:
            for line in self._filled_down(lines, order):
                yield _Entry([line[order.index(n)] for n in range(count)], line[count])
        else:
            self._refuse_shape(lines)

    def _is_caption(self, line: _Line) -> bool:
        """Return whether a line above the table holds only a title or the columns' names."""
        count = len(self.keys)
        texts = [cell_text(cell.value) for cell in line]
        if len(line) > count > 0 and None not in map(self._key_named, texts[:count]):
            return not any(map(self._is_result, line[count:])) and not (
                len(line) > count + 1 and self._reads(count - 1, line[count])
            )
        if (
            count > 1
            and all(texts[1:])
            and len(set(texts)) > 1
            and (CORNER in texts[0] or not texts[0])
        ):
            return False
        if any(re.match(r"\W*\d", text) for text in texts) or any(map(self._is_result, line)):
            return False
        return not any(self._reads(n, cell) for n in range(count) for cell in line)

    def _key_named(self, text: str) -> int | None:
        return next((n for n, names in enumerate(self.names) if tidy(text) in names), None)

    def _order(self, headings: _Line) -> list[int]:
        """Return the key of each column: as the headings name them, or in the table's order."""
        usual = list(range(len(self.keys)))
        named = [self._key_named(cell_text(cell.value)) for cell in headings[: len(usual)]]
        found = [n for n in named if n is not None]
        return found if sorted(found) == usual else usual

    def _is_crossed(self, first: _Line, order: list[int]) -> bool:
        down = len(self.keys) - 1
        if len(first) <= down or any(map(self._reads, order, first[:down])):
            return False
        if len(first) != down + 2 or first[0].value is None or CORNER in cell_text(first[0].value):
            return True
        # This is as wide as a list, whose first cell may be mistyped.
        return self._is_across(down, first[down:]) or self._is_across(0, first[down:])

    def _is_across(self, key: int, cells: _Line) -> bool:
        return all(self._reads(key, cell) for cell in cells)

    def _crossed(self, lines: list[_Line]) -> Iterator[_Entry]:
        down = len(self.keys) - 1
        if down == 1 and self._is_turned(lines):
            lines = _transposed(lines)
        head, *body = lines
        for line in self._filled_down(body, range(down)):
            for heading, cell in zip(head[down:], line[down:], strict=True):
                yield _Entry([*line[:down], heading], cell)

    def _is_turned(self, lines: list[_Line]) -> bool:
        """Return whether the first key goes across, as the corner or the headings prove."""
        corner = cell_text(lines[0][0].value).split(CORNER)
        if (named := list(map(self._key_named, corner))) in ([0, 1], [1, 0]):
            return named == [1, 0]
        top, side = lines[0][1:], [line[0] for line in lines[1:]]
        straight = self._is_across(1, top) and self._is_across(0, side)
        return not straight and self._is_across(0, top) and self._is_across(1, side)

    def _filled_down(self, lines: list[_Line], order: Sequence[int]) -> Iterator[_Line]:
        """Yield the lines, with the blank cells that start one taken from the line above."""
        above: _Line = []
        for line in lines:
            blank = next((n for n, cell in enumerate(line) if cell.value is not None), 0)
            if above and 0 < blank < len(order):
                self.repeated |= {line[n][:2]: order[n] for n in range(blank)}
                line[:blank] = [line[n]._replace(value=above[n].value) for n in range(blank)]
            yield (above := line)

    def _refuse_shape(self, lines: list[_Line]) -> None:
        count = len(self.keys)
        extra = (cell for line in lines for cell in line[count + 1 :] if cell.value is not None)
        names = [*(display.show(key.name) for key in self.keys), _("Value")]
        message = _("The table needs these columns and no others: %s.") % "; ".join(names)
        if count > 1:
            message += " " + _("Or put the values of “%s” across the first row.") % names[-2]
        self._refuse(next(extra, lines[0][0]), message)

    # The cells

    def _parsed(self, key: int, value: Cell) -> Condition | Unreadable:
        if (key, value) not in self.conditions:
            try:
                self.conditions[key, value] = cell_condition(self.keys[key], value)
            except Unreadable as error:
                self.conditions[key, value] = error
        return self.conditions[key, value]

    def _reads(self, key: int, cell: _Cell) -> bool:
        return not isinstance(self._parsed(key, cell.value), Unreadable)

    def _condition(self, key: int, cell: _Cell) -> Condition | Unreadable:
        if isinstance(condition := self._parsed(key, cell.value), Unreadable):
            self._refuse(cell, str(condition))
        return condition

    def _is_result(self, cell: _Cell) -> bool:
        with suppress(Unreadable):
            return bool(_cell_ranges(cell.value, None, ".,"))
        return False

    def _result(self, cell: _Cell) -> tuple[Range, ...]:
        try:
            if not isinstance(cell.value, str):
                return _cell_ranges(cell.value, self.figures, self.marks)
            if cell.value not in self.results:
                self.results[cell.value] = _cell_ranges(cell.value, self.figures, self.marks)
            return self.results[cell.value]
        except Unreadable as error:
            self._refuse(cell, str(error))
            return ()

    # The problems

    def _refuse(self, cell: _Cell, message: str, other: tuple[int, int] | None = None) -> None:
        if len(self.problems) < MAX_PROBLEMS:
            self.problems.setdefault(cell[:2], GridProblem(cell.row, cell.column, message, other))

    def _overlap(self, row: TableRow, cell: _Cell, other_row: TableRow, other: _Cell) -> None:
        def label(row: TableRow) -> str:
            return ", ".join(map(display.show, map(TableKey.describe, self.keys, row.conditions)))

        message = _("“%(row)s” overlaps “%(other)s” in %(cell)s, so a risk could get two figures.")
        if not self.keys:
            message = _("A table without keys has one figure, and %(cell)s already holds it.")
        values = {"row": label(row), "other": label(other_row), "cell": cell_name(*other[:2])}
        self._refuse(cell, message % values, other[:2])

    def _check_repeated(self, rows: list[TableRow], places: list[_Entry]) -> None:
        """Refuse blank key cells if the table would also make sense with “any” in them."""
        opened = [
            row._replace(
                conditions=tuple(
                    None if cell[:2] in self.repeated else condition
                    for condition, cell in zip(row.conditions, entry.conditions, strict=True)
                )
            )
            for row, entry in zip(rows, places, strict=True)
        ]
        if next(_overlaps(opened), None) is None:
            for row, column in self.repeated:
                message = _("An empty cell could mean the value above or any value. Fill it in.")
                self._refuse(_Cell(row, column, None), message)


def _overlaps(rows: Sequence[TableRow]) -> Iterator[tuple[int, int]]:
    """Yield the index of each row that overlaps an earlier one, with that one's index."""
    table = RateTable("", NO_NAME, (), tuple(rows))
    for index, row in enumerate(rows):
        earlier = next((other for other in table.meeting(row.conditions) if other < index), None)
        if earlier is not None:
            yield index, earlier


def cell_condition(key: TableKey, cell: Cell) -> Condition:
    """Read a condition from a cell of any type. Raise `Unreadable`."""
    if isinstance(cell, CellError):
        raise unreadable_cell(cell)
    if isinstance(cell, date) and key.type is not QuestionType.DATE:
        raise amounts.became_date(display.day(cell))
    if isinstance(cell, Decimal) and key.takes_bands:
        return parse_condition(key, amounts.type_one_way(cell))
    return parse_condition(key, cell_text(cell))


def _cell_ranges(cell: Cell, figures: Figures | None, marks: str) -> tuple[Range, ...]:
    if isinstance(cell, CellError):
        raise unreadable_cell(cell)
    if isinstance(cell, date):
        raise amounts.became_date(display.day(cell))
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
