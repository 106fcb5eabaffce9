"""Find the shape of a grid: its titles, which way each key runs, and where the results are."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.formats import display
from tariffs.formats.amounts import tidy
from tariffs.formats.cells import Cell, cell_text, text_cell
from tariffs.formats.conditions import spellings
from tariffs.formats.numbers import Unreadable
from tariffs.rating.conditions import TableKey

# Separates the names of the two keys in the corner of a crossed grid.
CORNER = "\\"


class GridCell(NamedTuple):
    row: int
    column: int
    value: Cell


Line = list[GridCell]


class GridEntry(NamedTuple):
    """A cell with a result, and the cell that gives each key its condition."""

    conditions: Sequence[GridCell]
    result: GridCell


class WrongShape(Unreadable):
    def __init__(self, message: str, cell: GridCell) -> None:
        super().__init__(message)
        self.cell = cell


def grid_lines(cells: Sequence[Sequence[Cell]]) -> list[Line]:
    """Return the cells with their places, without the rows and columns that are blank."""
    rows = [[text_cell(cell) if isinstance(cell, str) else cell for cell in row] for row in cells]
    columns = sorted({n for row in rows for n, cell in enumerate(row) if cell is not None})
    return [
        [GridCell(number, n, row[n] if n < len(row) else None) for n in columns]
        for number, row in enumerate(rows)
        if row.count(None) < len(row)
    ]


class GridShape:
    def __init__(
        self,
        keys: Sequence[TableKey],
        is_condition: Callable[[int, GridCell], bool],
        is_result: Callable[[GridCell], bool],
    ) -> None:
        """`is_condition` tells whether a cell can be read for the key with the given index."""
        self.keys, self.count = keys, len(keys)
        self.is_condition, self.is_result = is_condition, is_result
        self.names = [spellings(key.name) | {tidy(key.code)} for key in keys]
        # The blank key cells that were taken to repeat the cell above.
        self.repeated: set[tuple[int, int]] = set()

    def entries(self, lines: list[Line]) -> Iterator[GridEntry]:
        """Yield each cell that is a result's place. Raise `WrongShape`."""
        headings, lines = self._without_captions(lines)
        if not lines:
            return
        if self._runs_across(lines):
            headings, lines = self._without_captions(_transposed(lines))
        order = self._order([cell_text(cell.value) for cell in headings])
        if self._is_crossed(lines[0], order):
            yield from self._crossed(lines)
            return
        if not self._is_list(headings, lines[0]):
            raise self._wrong_shape(lines)
        for line in self._filled_down(lines, self.count):
            yield GridEntry([line[order.index(key)] for key in range(self.count)], line[-1])

    def _without_captions(self, lines: list[Line]) -> tuple[Line, list[Line]]:
        """Return the last line of words above the table, and the table."""
        start = next((n for n, line in enumerate(lines) if not self._is_caption(line)), None)
        if start is None:
            return [], []
        # A title can be the only text in its column, and a merged one is in every column.
        filled = [n for n, cells in enumerate(_transposed(lines[start:])) if _filled(cells)]
        columns = slice(
            filled[0] if filled[-1] > self.count else 0, max(filled[-1], self.count) + 1
        )
        return lines[start - 1][columns] if start else [], [line[columns] for line in lines[start:]]

    def _is_caption(self, line: Line) -> bool:
        """Return whether a line holds only a title or the columns' names."""
        texts, rest = [cell_text(cell.value) for cell in line], line[self.count :]
        if self.count and rest and None not in map(self._key_named, texts[: self.count]):
            across = len(rest) > 1 and self.is_condition(self.count - 1, rest[0])
            return not across and not any(map(self.is_result, rest))
        has_corner = CORNER in texts[0] or not texts[0]
        if self.count > 1 and has_corner and all(texts[1:]) and len(set(texts)) > 1:
            return False
        return not (
            any(re.match(r"\W*\d", text) for text in texts)
            or any(map(self.is_result, line))
            or any(self.is_condition(key, cell) for key in range(self.count) for cell in line)
        )

    def _key_named(self, text: str) -> int | None:
        return next((key for key, names in enumerate(self.names) if tidy(text) in names), None)

    def _order(self, headings: Sequence[str]) -> list[int]:
        """Return the key of each column. Those that no heading names keep the table's order."""
        named = [self._key_named(text) for text in headings[: self.count]]
        named = [None if named.count(key) > 1 else key for key in named]
        named += [None] * (self.count - len(named))
        others = (key for key in range(self.count) if key not in named)
        return [next(others) if key is None else key for key in named]

    def _all_conditions(self, key: int, cells: Line) -> bool:
        return all(self.is_condition(key, cell) for cell in cells)

    def _runs_across(self, lines: list[Line]) -> bool:
        """Return whether a table with one key is two rows: its conditions, and their results."""
        if self.count != 1 or len(lines) != 2 or len(lines[0]) < 3:
            return False
        # Two rows of bare numbers could as well be a list with a column too many.
        bare = self.keys[0].takes_bands and self.is_condition(0, lines[0][0])
        return not bare and self._all_conditions(0, lines[0][1:])

    def _is_list(self, headings: Line, first: Line) -> bool:
        """Return whether there is a column for each key, and then one for the result."""
        if len(first) != self.count + 1:
            return False
        if not headings:
            # Headings that were pasted without their corner look like a row that has no result.
            return _filled(first[-1:])
        *named, last = (self._key_named(cell_text(cell.value)) for cell in headings)
        return last is None or last in named

    def _is_crossed(self, first: Line, order: list[int]) -> bool:
        down = self.count - 1
        if not 0 < down < len(first) or any(map(self.is_condition, order, first[:down])):
            return False
        if len(first) != down + 2 or first[0].value is None or CORNER in cell_text(first[0].value):
            return True
        # This is as wide as a list, whose first cell may be mistyped.
        return any(self._all_conditions(key, first[down:]) for key in (down, 0))

    def _crossed(self, lines: list[Line]) -> Iterator[GridEntry]:
        down = self.count - 1
        if self.is_condition(down, lines[0][0]):
            # The columns at the side are missing, so results would be taken for conditions.
            raise self._wrong_shape(lines)
        head, *body = _transposed(lines) if down == 1 and self._is_turned(lines) else lines
        order = self._order([cell_text(cell.value) for cell in head[:down]] if down > 1 else [])
        for line in self._filled_down(body, down):
            for heading, cell in zip(head[down:], line[down:], strict=True):
                conditions = [*line[:down], heading]
                yield GridEntry([conditions[order.index(key)] for key in range(self.count)], cell)

    def _is_turned(self, lines: list[Line]) -> bool:
        """Return whether the first key goes across, as the corner or the headings prove."""
        corner = cell_text(lines[0][0].value).split(CORNER)
        if len(corner) == 2 and set(map(self._key_named, corner)) != {None}:
            return self._order(corner) == [1, 0]
        top, side = lines[0][1:], [line[0] for line in lines[1:]]
        straight = self._all_conditions(1, top) and self._all_conditions(0, side)
        return not straight and self._all_conditions(0, top) and self._all_conditions(1, side)

    def _filled_down(self, lines: list[Line], key_columns: int) -> Iterator[Line]:
        """Yield the lines, with the blank cells that start one taken from the line above."""
        above: Line = []
        for line in lines:
            blank = next((n for n, cell in enumerate(line) if cell.value is not None), 0)
            if above and 0 < blank < key_columns:
                self.repeated.update(cell[:2] for cell in line[:blank])
                line[:blank] = [line[n]._replace(value=above[n].value) for n in range(blank)]
            yield (above := line)

    def _wrong_shape(self, lines: list[Line]) -> WrongShape:
        names = [*(display.show(key.name) for key in self.keys), _("Value")]
        message = _("The table needs these columns and no others: %s.") % "; ".join(names)
        if self.count > 1:
            message += " " + _("Or put the values of “%s” across the first row.") % names[-2]
        extra = (cell for line in lines for cell in line[self.count + 1 :] if _filled([cell]))
        return WrongShape(message, next(extra, lines[0][0]))


def _filled(cells: Line) -> bool:
    return any(cell.value is not None for cell in cells)


def _transposed(lines: list[Line]) -> list[Line]:
    return [list(column) for column in zip(*lines, strict=True)]
