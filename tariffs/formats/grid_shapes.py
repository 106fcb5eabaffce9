"""Find the shape of a grid: its titles, which way each key runs, and where the results are."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice, permutations
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.formats import display
from tariffs.formats.cells import Cell, cell_text, text_cell
from tariffs.formats.headings import KeyNames, names_result
from tariffs.formats.numbers import Unreadable
from tariffs.rating.conditions import TableKey

# Separates the names of the two keys in the corner of a crossed grid.
CORNER = "\\"
# A title such as “2.1. Base rates”, which starts like a figure.
NUMBERED_TITLE = re.compile(r"\d+(?:\.\d+)*[.)]? +[А-ЯЁA-Z][^\W\d]{2}")
_MOST_ORDERS = 120


class GridCell(NamedTuple):
    row: int
    column: int
    value: Cell


Line = list[GridCell]


class GridEntry(NamedTuple):
    """A cell with a result, and the cell that gives each key its condition."""

    conditions: Sequence[GridCell]
    result: GridCell


class GridLayout(NamedTuple):
    """A grid's entries, and the words around them, which may give their units."""

    entries: Iterable[GridEntry]
    # The heading of each key that has one, by the key's index.
    headings: dict[int, GridCell]
    result_heading: GridCell | None
    titles: Line


class WrongShape(Unreadable):
    def __init__(self, message: str, cell: GridCell) -> None:
        super().__init__(message)
        self.cell = cell


class Doubt(WrongShape):
    """The cells could be read, but their headings say that they may mean something else."""


def texts_of(line: Line) -> set[str]:
    """Return a line's different texts. A merged cell has the same text in each of its columns."""
    return {cell_text(cell.value) for cell in line if cell.value is not None}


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
        self.names = KeyNames(keys)
        # The blank key cells that were taken to repeat the cell above.
        self.repeated: set[tuple[int, int]] = set()

    def is_value(self, cell: GridCell, results: bool = True) -> bool:
        """Return whether a cell can be read as some key's condition or, if asked, as a result."""
        is_condition = any(self.is_condition(key, cell) for key in range(self.count))
        return is_condition or (results and self.is_result(cell))

    def first_row(self, lines: list[Line]) -> int | None:
        """Return the index of the first line that is not a caption."""
        return next((n for n, line in enumerate(lines) if not self._is_caption(line)), None)

    def layout(self, lines: list[Line]) -> GridLayout:
        """Find each cell that is a result's place. Raise `WrongShape`."""
        titles = [cell for line in lines[: self.first_row(lines)] for cell in line]
        headings, lines = self._without_captions(lines)
        if lines and self._runs_across(lines):
            headings, lines = self._without_captions(_transposed(lines))
        if not lines:
            return GridLayout((), {}, None, [])
        if self._has_two_rows_across(lines):
            layout = self._crossed_twice(headings, lines)
        elif self._is_crossed(lines[0], self._order(headings)):
            layout = self._crossed(headings, lines)
        else:
            layout = self._listed(headings, lines)
        used = texts_of([*layout.headings.values(), *filter(None, [layout.result_heading])])
        titles = [cell for cell in [*titles, *layout.titles] if cell_text(cell.value) not in used]
        return layout._replace(titles=titles)

    def _listed(self, headings: Line, lines: list[Line]) -> GridLayout:
        if not self._is_list(headings, lines[0]):
            raise self._wrong_shape(lines)
        order = self._order(headings)
        entries = (
            GridEntry([line[order.index(key)] for key in range(self.count)], line[-1])
            for line in self._filled_down(lines, self.count)
        )
        if len(texts_of(headings)) <= self.count:
            # The line may be a title, so only a heading that says what it is counts.
            last = [cell for cell in headings[-1:] if cell.value not in (None, headings[0].value)]
            return GridLayout(entries, self._named(headings[:-1]), next(iter(last), None), [])
        return GridLayout(entries, dict(zip(order, headings, strict=False)), headings[-1], [])

    def _without_captions(self, lines: list[Line]) -> tuple[Line, list[Line]]:
        """Return the last line of words above the table, and the table."""
        if (start := self.first_row(lines)) is None:
            return [], []
        # A title can be the only text in its column, and a merged one is in every column.
        filled = [n for n, cells in enumerate(_transposed(lines[start:])) if _filled(cells)]
        columns = slice(
            filled[0] if filled[-1] > self.count else 0, max(filled[-1], self.count) + 1
        )
        captions = [[], [], *(line[columns] for line in lines[:start])]
        return _filled_from(*captions[-2:]), [line[columns] for line in lines[start:]]

    def _is_caption(self, line: Line) -> bool:
        """Return whether a line holds only a title or the columns' names."""
        texts, rest = [cell_text(cell.value) for cell in line], line[self.count :]
        if self.count and rest and None not in map(self.names.exactly, texts[: self.count]):
            across = len(rest) > 1 and self.is_condition(self.count - 1, rest[0])
            return not across and not any(map(self.is_result, rest))
        has_corner = CORNER in texts[0] or not texts[0]
        if self.count > 1 and has_corner and all(texts[1:]) and len(set(texts)) > 1:
            return False
        is_title = len(texts_of(line)) == 1 and any(map(NUMBERED_TITLE.match, texts))
        has_figures = not is_title and any(re.match(r"\W*\d", text) for text in texts)
        return not (has_figures or any(map(self.is_value, line)))

    def _key_named(self, cell: GridCell) -> int | None:
        return self.names.loosely(cell_text(cell.value))

    def _named(self, headings: Line) -> dict[int, GridCell]:
        """Return the heading of each key that just one of them names."""
        named = [*map(self._key_named, headings)]
        pairs = zip(named, headings, strict=True)
        return {key: cell for key, cell in pairs if key is not None and named.count(key) == 1}

    def _order(self, headings: Line) -> list[int]:
        """Return the key of each column. Those that no heading names keep the table's order."""
        headings = headings[: self.count]
        named = {headings.index(cell): key for key, cell in self._named(headings).items()}
        others = (key for key in range(self.count) if key not in named.values())
        return [named[n] if n in named else next(others) for n in range(self.count)]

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
        *texts, last = (cell_text(cell.value) for cell in headings)
        if last and not names_result(last) and len(texts_of(headings)) > self.count:
            # Results in a key's column would be read as numbers without complaint.
            for key, text in zip(self._order(headings), texts, strict=True):
                is_named = self.names.exactly(text) is not None
                if self.keys[key].takes_bands and names_result(text) and not is_named:
                    return False
        key_last = self.names.exactly(last)
        return key_last is None or key_last in map(self.names.exactly, texts)

    def _is_crossed(self, first: Line, order: list[int]) -> bool:
        down = self.count - 1
        if not 0 < down < len(first) or any(map(self.is_condition, order, first[:down])):
            return False
        if len(first) != down + 2 or first[0].value is None or CORNER in cell_text(first[0].value):
            return True
        # This is as wide as a list, whose first cell may be mistyped.
        return any(self._all_conditions(key, first[down:]) for key in (down, 0))

    def _crossed(self, caption: Line, lines: list[Line]) -> GridLayout:
        down = self.count - 1
        if self.is_condition(down, lines[0][0]):
            # The columns at the side are missing, so results would be taken for conditions.
            raise self._wrong_shape(lines)
        side = _filled_from(caption, lines[0][:down])
        corner = _corner(lines[0][down - 1], CORNER)
        top = [cell for cell in caption[down:] if cell_text(cell.value) not in texts_of(side)][:1]
        if down == 1:
            order = [1, 0] if self._is_turned(lines, side[0], top) else [0, 1]
        else:
            order = self._order([*side[:-1], *corner] if corner else side)
        if corner:
            headings = dict(zip(order, [*side[:-1], *corner], strict=True))
        else:
            headings = self._named([cell for cell in side + top if not _corner(cell, "/")])
        entries = self._entries_across(order, [lines[0]], lines[1:])
        return GridLayout(entries, headings, None, [] if corner else side)

    def _entries_across(
        self, order: list[int], heads: list[Line], body: list[Line]
    ) -> Iterator[GridEntry]:
        """`heads` has a line for each key that goes across."""
        down = self.count - len(heads)
        columns = _transposed(heads)[down:]
        for line in self._filled_down(body, down):
            for across, cell in zip(columns, line[down:], strict=True):
                conditions = [*line[:down], *across]
                yield GridEntry([conditions[order.index(key)] for key in range(self.count)], cell)

    def _is_turned(self, lines: list[Line], side: GridCell, top: Line) -> bool:
        """Return whether the first key goes across, as the corner or the headings prove."""
        corner = _corner(lines[0][0], CORNER)
        if any(self.names.exactly(cell_text(cell.value)) is not None for cell in corner):
            return self._order(corner) == [1, 0]
        across, down = lines[0][1:], [line[0] for line in lines[1:]]
        straight = self._all_conditions(1, across) and self._all_conditions(0, down)
        turned = self._all_conditions(0, across) and self._all_conditions(1, down)
        if not (straight and turned):
            return turned
        if corner or self._named(top):
            return self._order(corner or [side, *top]) == [1, 0]
        # A corner such as “Age” may head the column below it, or the row beside it.
        if self._order(_corner(side, "/") or [side]) == [1, 0]:
            first, second = (display.show(key.name) for key in self.keys)
            message = _(
                "It is not clear which key goes down. In the corner, write “%(straight)s” "
                "if “%(first)s” does, or else “%(turned)s”."
            )
            ways = {
                "straight": f"{first} {CORNER} {second}",
                "turned": f"{second} {CORNER} {first}",
            }
            raise Doubt(message % {"first": first, **ways}, lines[0][0])
        return False

    def _has_two_rows_across(self, lines: list[Line]) -> bool:
        """Return whether two keys go across, such as each zone over its sums insured."""
        down = self.count - 2
        if down < 1 or len(lines) < 3 or len(lines[0]) <= self.count:
            return False
        sides = [*lines[0][:down], *lines[1][:down]]
        tops = [lines[0][down], lines[1][down]]
        return not any(map(self.is_value, sides)) and all(map(self.is_value, tops))

    def _crossed_twice(self, caption: Line, lines: list[Line]) -> GridLayout:
        down = self.count - 2
        upper, lower, *body = lines
        # A wide heading that was merged is in its first column only, once it is pasted.
        for place in range(down + 1, len(upper)):
            if upper[place].value is None:
                upper[place] = upper[place - 1]
        side = _filled_from(_filled_from(caption, upper), lower[:down])
        named, usual = self._named(side), self._order(side)
        samples = [*([cell] for cell in body[0][:down]), upper[down:], lower[down:]]
        readable = (
            list(order)
            for order in islice(permutations(usual), _MOST_ORDERS)
            if all(order.index(key) == usual.index(key) for key in named)
            and all(map(self._all_conditions, order, samples))
        )
        entries = self._entries_across(next(readable, usual), [upper, lower], body)
        return GridLayout(entries, named, None, side)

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


def _filled_from(above: Line, cells: Line) -> Line:
    """Return headings, with the blank ones taken from the line above unless that is a title."""
    higher = above if len(texts_of(above)) > 1 else []
    return [higher[n] if higher and cell.value is None else cell for n, cell in enumerate(cells)]


def _corner(cell: GridCell, mark: str) -> Line:
    """Return the two names in a corner, or nothing if the mark does not separate two."""
    parts = cell_text(cell.value).split(mark)
    return [cell._replace(value=part.strip()) for part in parts] if len(parts) == 2 else []


def _filled(cells: Line) -> bool:
    return any(cell.value is not None for cell in cells)


def _transposed(lines: list[Line]) -> list[Line]:
    return [list(column) for column in zip(*lines, strict=True)]
