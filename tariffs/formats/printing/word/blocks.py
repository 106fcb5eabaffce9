"""A document as paragraphs and tables, between HTML and Word. All lengths are in points."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

MILLIMETRE = 72 / 25.4
# A4, with the margins of static/print/base.css.
PAGE_WIDTH, PAGE_HEIGHT = 210 * MILLIMETRE, 297 * MILLIMETRE
TEXT_WIDTH = 174 * MILLIMETRE


class Font(NamedTuple):
    size: float = 0
    # Six hexadecimal digits, or "auto" for the document's ordinary ink.
    colour: str = "auto"
    bold: bool = False
    italic: bool = False
    underlined: bool = False
    position: str = "baseline"


class Border(NamedTuple):
    side: str
    width: float
    colour: str


class Sides(NamedTuple):
    top: float = 0
    left: float = 0
    bottom: float = 0
    right: float = 0


class Layout(NamedTuple):
    align: str = "left"
    before: float = 0
    after: float = 0
    left: float = 0
    right: float = 0
    first_line: float = 0
    borders: tuple[Border, ...] = ()
    keep_with_next: bool = False
    new_page: bool = False


class Text(NamedTuple):
    text: str
    font: Font


class Picture(NamedTuple):
    content: bytes
    width: float
    height: float
    description: str
    # How far it extends below the text's baseline, as a formula may.
    depth: float = 0


class PageReference(NamedTuple):
    """A dotted leader and the number of the page that has the anchor."""

    anchor: str


Inline = Text | Picture | PageReference


@dataclass(eq=False)
class Listing:
    """One list. Its items share this object, and are numbered together."""

    numbered: bool


class _Placed:
    layout: Layout

    def adjust(self, **changes: Any) -> None:
        self.layout = self.layout._replace(**changes)


@dataclass(eq=False)
class Paragraph(_Placed):
    style: str
    font: Font
    layout: Layout
    content: list[Inline]
    anchors: list[str] = field(default_factory=list)
    listing: Listing | None = None


class Width(NamedTuple):
    """A width that the stylesheet asks for: in points, or as a share of the room."""

    points: float = 0
    share: float = 0

    def within(self, room: float) -> float:
        return self.points + self.share * room


@dataclass(eq=False)
class Cell:
    blocks: list["Block"]
    padding: Sides
    borders: tuple[Border, ...]
    fill: str
    column: int = 0
    column_span: int = 1
    row_span: int = 1
    align: str = "top"
    width: Width | None = None
    wraps: bool = True


@dataclass(eq=False)
class Row:
    cells: list[Cell]
    is_heading: bool = False
    unbroken: bool = False

    @property
    def blocks(self) -> list["Block"]:
        return [block for cell in self.cells for block in cell.blocks]


@dataclass(eq=False)
class Table(_Placed):
    rows: list[Row]
    # None for a table that is as wide as its content.
    width: Width | None
    # Whether the columns that ask for no width are equal, whatever they hold.
    even: bool = False
    # The widths that `<col>` elements ask for.
    columns: list[Width | None] = field(default_factory=list)
    layout: Layout = field(default_factory=Layout)


Block = Paragraph | Table


@dataclass
class Content:
    """Everything that one HTML document says."""

    title: str = ""
    language: str = ""
    watermark: str = ""
    body: list[Block] = field(default_factory=list)
    footer: list[Block] = field(default_factory=list)
    # The blocks of each element that has a `data-part`. They are also in `body`.
    parts: dict[str, list[Block]] = field(default_factory=dict)

    @property
    def outside_parts(self) -> list[Block]:
        in_parts = {block for blocks in self.parts.values() for block in blocks}
        return [block for block in self.body if block not in in_parts]


def paragraphs(blocks: Iterable[Block]) -> Iterator[Paragraph]:
    """Yield every paragraph, including those in tables."""
    for block in blocks:
        if isinstance(block, Paragraph):
            yield block
        else:
            for row in block.rows:
                yield from paragraphs(row.blocks)
