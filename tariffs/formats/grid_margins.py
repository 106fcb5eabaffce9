"""Remove what a printed card has around its figures: numbering, remarks and footnotes."""

import re
from itertools import pairwise

from django.utils.translation import gettext as _

from tariffs.formats.amounts import as_text, quoted, tidy
from tariffs.formats.cells import Cell, CellError, cell_text
from tariffs.formats.grid_shapes import CORNER, Doubt, GridCell, GridShape, Line, texts_of
from tariffs.formats.headings import names_result

_COUNTER = re.compile(r"(?:№|n|no\.?|#|номер)(?: ?п/?п| строки)?|п/п")
_REMARKS = re.compile(r"примечани[ея]|прим\.|комментари[ий]|пояснени[ея]|notes?|remarks?|comments?")
_MARK = r"<(?:\*+|\d)>|\*+|[¹²³⁴⁵⁶⁷⁸⁹]"
_FOOTNOTE = re.compile(rf"^\s*({_MARK})", re.MULTILINE)
_MARKED = re.compile(rf"(.{{1,200}}?)\s*({_MARK})")
_WORD = re.compile(r"[^\W\d]{3}")
_LOW_END = re.compile(r"\b(?:от|from|(свыше|over)|мин(?:имум|имальн\w+)?|min(?:imum)?)\b\.?")
_HIGH_END = re.compile(r"\b(?:до|(?:up )?to|макс(?:имум|имальн\w+)?|max(?:imum)?)\b\.?")


class Margins:
    def __init__(self, shape: GridShape) -> None:
        self.shape = shape
        # The first cell of each remark or note that was left out.
        self.unread: list[GridCell] = []

    def trimmed(self, lines: list[Line]) -> list[Line]:
        """Return the lines of the table and its headings. Raise `Doubt`."""
        lines = self._without_notes(lines)
        top = self.shape.first_row(lines)
        if top is None:
            return lines
        lines = self._without_repeats(self._without_indent(lines, top), top)
        lines = self._without_side_columns(lines)
        for _pair in range(self.shape.count + 1):
            lines = self._with_ends_joined(lines)
        return lines

    def _without_indent(self, lines: list[Line], top: int) -> list[Line]:
        """Drop the first columns if only titles are in them, and keep the titles."""
        indent = min(line.index(_first(line)) for line in lines[top:])
        if not indent or len(lines[0]) - indent <= self.shape.count:
            return lines
        return [
            line[indent:] if texts_of(line[indent:]) else [_first(line), *line[indent + 1 :]]
            for line in lines
        ]

    def _is_heading(self, cell: GridCell) -> bool:
        """Return whether a cell holds words that are neither a key's name nor its value."""
        is_key = self.shape.names.exactly(cell_text(cell.value)) is not None
        return isinstance(cell.value, str) and not is_key and not self.shape.is_value(cell)

    def _heading_lines(self, lines: list[Line]) -> list[Line]:
        """Return the captions and the first row, which may hold the values that go across."""
        top = self.shape.first_row(lines) or 0
        return [
            line
            for line in lines[: top + 1]
            if len(texts_of(line)) > 1 and not self.shape.is_value(line[0])
        ]

    def _is_note(self, line: Line) -> bool:
        filled = [cell for cell in line if cell.value is not None]
        first = cell_text(filled[0].value)
        is_labelled = _REMARKS.fullmatch(tidy(first).rstrip(":")) or re.fullmatch(_MARK, first)
        words = filled[1:] if is_labelled and len(filled) > 1 else filled
        return (
            len(texts_of(words)) == 1
            and bool(_WORD.search(cell_text(words[0].value)))
            and self._is_heading(words[0])
            # Words that stand under the last figures alone are more likely a mistyped figure.
            and (filled[0] is not line[-1] or bool(_FOOTNOTE.match(first)))
        )

    def _without_notes(self, lines: list[Line]) -> list[Line]:
        """Drop the lines of text below the table, and the marks that refer to them."""
        end = len(lines)
        while end and self._is_note(lines[end - 1]):
            end -= 1
        notes = [*map(_first, lines[end:])]
        self.unread += notes
        marks = {mark for note in notes for mark in _FOOTNOTE.findall(cell_text(note.value))}

        def unmarked(cell: GridCell) -> GridCell:
            found = isinstance(cell.value, str) and _MARKED.fullmatch(cell.value)
            # A hotel's “5*” is an answer as it stands.
            if found and found[2] in marks and not self.shape.is_value(cell):
                return cell._replace(value=found[1])
            return cell

        return [[*map(unmarked, line)] for line in lines[:end]] if marks else lines[:end]

    def _without_repeats(self, lines: list[Line], top: int) -> list[Line]:
        """Drop the row of column numbers, and the headings that a new page repeats."""
        is_crossed = not self.shape.is_value(lines[top][0])
        numbering = self._numbering(lines, top) or self._numbering(lines, top + is_crossed)
        headings = [line for line in lines[: top + 1] if not self.shape.is_value(line[0])]
        repeats = {tuple(cell.value for cell in line) for line in [*headings, numbering or []]}
        return [
            line
            for place, line in enumerate(lines)
            if line is not numbering
            and (place <= top or tuple(cell.value for cell in line) not in repeats)
        ]

    def _numbering(self, lines: list[Line], place: int) -> Line | None:
        """Return the line at this place if it numbers the columns: 1, 2, 3."""
        if not 0 < place < len(lines):
            return None
        above, line, *below = lines[place - 1 : place + 2]
        texts = [cell_text(cell.value) for cell in line if cell.value is not None]
        if len(texts) < 2 or texts != [str(n + 1) for n in range(len(texts))]:
            return None
        corner, first = cell_text(above[0].value), line[0]
        if _COUNTER.fullmatch(tidy(corner)):
            is_second_one = below and cell_text(below[0][0].value).rstrip(".") == "1"
            return line if is_second_one else None
        is_under_title = corner and len(texts_of(above)) == 1
        if first.value is None or is_under_title:
            return None
        if (key := self.shape.names.loosely(corner)) is None:
            is_figures = self.shape.is_value(first, results=False)
        else:
            is_figures = self.shape.is_condition(key, first)
        if not is_figures:
            return line
        if self._are_own_headings(above):
            return None
        message = _(
            "Row %(row)s may be the numbers of the columns. If it is, delete it. "
            "If it holds figures, write the last one as “%(figure)s.0”."
        )
        raise Doubt(message % {"row": first.row + 1, "figure": texts[-1]}, first)

    def _are_own_headings(self, line: Line) -> bool:
        """Return whether the headings are those that `to_grid()` writes."""
        texts = [cell_text(cell.value) for cell in line]
        names = texts[0].split(CORNER) if CORNER in texts[0] else texts[:-1]
        is_listed = CORNER not in texts[0]
        named = None not in map(self.shape.names.exactly, names)
        return named and not (is_listed and names_result(texts[-1]))

    def _without_side_columns(self, lines: list[Line]) -> list[Line]:
        """Drop the column of row numbers and those of remarks."""
        dropped: set[int] = set()
        for line in self._heading_lines(lines):
            for place, cell in enumerate(line):
                text = tidy(cell_text(cell.value))
                if not place and _COUNTER.fullmatch(text) and self._is_heading(cell):
                    # “N” may also head a key's own column.
                    dropped |= {place} if len(line) > self.shape.count + 1 else set()
                elif _REMARKS.fullmatch(text) and self._is_heading(cell) and place not in dropped:
                    dropped.add(place)
                    self.unread.append(cell)
        if not dropped:
            return lines
        kept = ([cell for n, cell in enumerate(line) if n not in dropped] for line in lines)
        return [line for line in kept if texts_of(line)]

    def _with_ends_joined(self, lines: list[Line]) -> list[Line]:
        """Make one column of the first pair such as “from” and “to”, or “minimum” and “maximum”."""
        for heading in self._heading_lines(lines):
            for place, (low, high) in enumerate(pairwise(heading)):
                if (opening := self._end(_LOW_END, low)) and self._end(_HIGH_END, high):
                    is_result = not any(texts_of(line[place + 2 :]) for line in lines)
                    sign = "" if is_result else ">" if opening[1] else "≥"
                    rest = _LOW_END.sub("", opening.string).strip(" ,")
                    for line in lines:
                        one, other = line[place : place + 2]
                        if line is heading:
                            one = one._replace(value=rest or _above(lines, one) or one.value)
                        elif one.row > low.row:
                            one = one._replace(value=_joined(one.value, other.value, sign))
                        line[place : place + 2] = [one]
                    return [line for line in lines if texts_of(line)]
        return lines

    def _end(self, pattern: re.Pattern[str], cell: GridCell) -> re.Match[str] | None:
        text = tidy(cell_text(cell.value))
        found = None if re.search(r"\d", text) else pattern.search(text)
        return found if found and self._is_heading(cell) else None


def unread_note(cell: GridCell) -> str:
    return _("“%s” is a remark, and is not read.") % quoted(cell_text(cell.value))


def _first(line: Line) -> GridCell:
    return next(cell for cell in line if cell.value is not None)


def _above(lines: list[Line], cell: GridCell) -> Cell:
    above = [each for line in lines for each in line if each.column == cell.column]
    return next((each.value for each in reversed(above) if each.row < cell.row), None)


def _joined(low: Cell, high: Cell, sign: str) -> Cell:
    """Return two ends as one band or, with no `sign` before the lower end, as one range."""
    for end in (low, high):
        if isinstance(end, CellError):
            return end
    start, stop = (text if tidy(text).strip("-") else "" for text in map(as_text, (low, high)))
    if sign:
        return ", ".join(filter(None, [start and f"{sign} {start}", stop and f"≤ {stop}"])) or None
    return f"{start} – {stop}" if start or stop else None
