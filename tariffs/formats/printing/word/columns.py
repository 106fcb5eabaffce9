"""Choose the widths of a table's columns.

Word and LibreOffice fit columns to their content in different ways, so a table states its widths.
They are worked out as a browser would, from an estimate of each text's width.
"""

import re
from collections.abc import Iterator

from tariffs.formats.printing.word.blocks import Cell, Paragraph, Picture, Table, Text, paragraphs

# A longer word is broken, so that it does not squeeze the other columns.
LONGEST_WORD = 110

_NARROW = frozenset(" \N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}.,:;!'()/-fijlrtI")
_WIDE = frozenset("mwжмфшщыю%—№")
_WORD_END = re.compile(r"[ \n]|(?<=\w-)(?=\D)")


def column_widths(table: Table, room: float) -> list[float]:
    cells = [cell for row in table.rows for cell in row.cells]
    count = max(cell.column + cell.column_span for cell in cells)
    least, most, asked = [1.0] * count, [1.0] * count, [0.0] * count
    total = min(room, table.width.within(room)) if table.width else room
    for cell in (cell for cell in cells if cell.column_span == 1):
        column, padding = cell.column, cell.padding.left + cell.padding.right
        narrowest, widest = _extent(cell)
        least[column] = max(least[column], narrowest + padding)
        most[column] = max(most[column], widest + padding)
        if cell.width:
            wanted = cell.width.within(total) + (padding if cell.width.points else 0)
            asked[column] = max(asked[column], wanted)
    for column, width in enumerate(table.columns[:count]):
        asked[column] = width.within(total) if width else asked[column]

    natural = [total / count] * count if table.even and table.width else most
    widths = [max(least[n], asked[n] or natural[n]) for n in range(count)]
    spare = total - sum(widths)
    free = [not each for each in asked] if not all(asked) else [True] * count
    if spare >= 0:
        shares = [width * is_free for width, is_free in zip(widths, free, strict=True)]
        return _shared(widths, spare, shares) if table.width else widths
    # The columns that ask for no width give way first, then the others, and only then words break.
    for giving in (free, [True] * count):
        slack = [(widths[n] - least[n]) * giving[n] for n in range(count)]
        widths = _shared(widths, -min(sum(slack), sum(widths) - total), slack)
    return _shared(widths, total - sum(widths), widths)


def _shared(widths: list[float], amount: float, shares: list[float]) -> list[float]:
    whole = sum(shares) or 1
    return [width + amount * share / whole for width, share in zip(widths, shares, strict=True)]


def _extent(cell: Cell) -> tuple[float, float]:
    """Return the width of the cell's longest word and of its longest paragraph."""
    narrowest = widest = 0.0
    for paragraph in paragraphs(cell.blocks):
        pieces = list(_pieces(paragraph, wraps=cell.wraps))
        narrowest = max(narrowest, paragraph.layout.left + max(pieces, default=0))
        widest = max(widest, paragraph.layout.left + sum(pieces))
    return narrowest, widest


def _pieces(paragraph: Paragraph, *, wraps: bool) -> Iterator[float]:
    """Yield the width of each piece that a line may not break."""
    for item in paragraph.content:
        match item:
            case Picture():
                yield item.width
            case Text(text, font):
                size = font.size * (1.08 if font.bold else 1)
                for piece in _WORD_END.split(text) if wraps else text.split("\n"):
                    width = size * (sum(map(_ems, piece)) + _ems(" "))
                    yield min(width, LONGEST_WORD) if wraps else width


def _ems(character: str) -> float:
    if character in _NARROW:
        return 0.3
    if character.lower() in _WIDE:
        return 0.9
    return 0.72 if character.isupper() else 0.56
