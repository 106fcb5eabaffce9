"""The content of a client's document as finished text, which its template lays out."""

from collections.abc import Sequence
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from tariffs.formats.display import show
from tariffs.rating.limits import MONEY_PLACES

# In characters, and in rows.
SHORT_TEXT = 500
SHORT_TABLE, SHORT_DENSE_TABLE = 15, 5


class Item(NamedTuple):
    """A label and its value, which has one or more lines and perhaps a note in small type."""

    label: str
    lines: Sequence[str]
    note: str = ""

    @property
    def text(self) -> str:
        return "\n".join([*self.lines, *filter(None, [self.note])])

    @property
    def is_short(self) -> bool:
        """Whether to keep it on one page."""
        return len(self.text) <= SHORT_TEXT


class Cell(NamedTuple):
    # It may hold line breaks.
    text: str = ""
    # A second line in small type.
    note: str = ""
    # A figure is aligned to the right. A heading over several columns of figures is centred.
    is_figure: bool = False
    # The number of columns that the cell takes.
    span: int = 1


class RowKind(StrEnum):
    PLAIN = "plain"
    # The name of a section, above its rows.
    HEADING = "heading"
    # A part of the plain row above. It is indented.
    PART = "part"
    # A row in which alternatives differ. It is shaded.
    DIFFERS = "differs"
    SUBTOTAL = "subtotal"
    TOTAL = "total"


class Row(NamedTuple):
    cells: Sequence[Cell]
    kind: RowKind = RowKind.PLAIN


class Table(NamedTuple):
    # The width of each column, in percent.
    widths: Sequence[int]
    # The rows of headings, which repeat on every page.
    head: Sequence[Row]
    rows: Sequence[Row]
    # Whether the table needs smaller type.
    is_dense: bool = False

    @property
    def is_short(self) -> bool:
        """Whether to keep it on one page. The rows of a dense table may take several lines."""
        return len(self.rows) <= (SHORT_DENSE_TABLE if self.is_dense else SHORT_TABLE)


class Section(NamedTuple):
    """A titled part of a document. Whichever fields it has are printed in this order."""

    title: str
    paragraphs: Sequence[str] = ()
    items: Sequence[Item] = ()
    table: Table | None = None
    # A numbered list.
    points: Sequence[str] = ()
    # Paragraphs in small type.
    notes: Sequence[str] = ()

    @property
    def is_empty(self) -> bool:
        return not any(self[1:])


def figure(text: str, note: str = "", span: int = 1) -> Cell:
    return Cell(text, note, is_figure=True, span=span)


def paragraphs(text: str) -> list[str]:
    """Split a text at its line breaks, and drop the empty lines."""
    return [line.strip() for line in text.splitlines() if line.strip()]


def round_sum(amount: Decimal) -> str:
    """Format a sum insured without zero kopecks."""
    return show(int(amount) if amount == int(amount) else round(amount, MONEY_PLACES))


def width_for(*figures: str) -> int:
    """Return the width in percent of a column in which none of these figures is broken."""
    return max(17, *(len(text) * 5 // 4 for text in figures))


def with_rest(*widths: int, at: int = 0) -> list[int]:
    """Return the widths of columns, with one inserted at `at` that takes the rest of the page."""
    return [*widths[:at], 100 - sum(widths), *widths[at:]]
