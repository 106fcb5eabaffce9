"""Write blocks as Word's paragraphs and tables."""

import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from io import BytesIO
from itertools import count

from docx.document import Document
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.parts.numbering import NumberingPart
from docx.shared import Pt

from tariffs.formats.printing.word.blocks import (
    Block,
    Cell,
    Inline,
    Layout,
    Listing,
    PageReference,
    Paragraph,
    Picture,
    Row,
    Sides,
    Table,
    Text,
    paragraphs,
)
from tariffs.formats.printing.word.columns import column_widths
from tariffs.formats.printing.word.markup import (
    Element,
    field,
    find,
    one_line,
    run_content,
    tag,
    twips,
)
from tariffs.formats.printing.word.styles import Styles, border_lines

MARKER_WIDTH = 17
# Far above the ids that a template's own bookmarks and pictures have.
FIRST_ID = 100_000

_NEW_LAYOUT = "w:compat/w:compatSetting[@w:name='compatibilityMode'][@w:val >= 15]"


class Writer:
    """Writes blocks for one file, and adds the styles, lists and pictures that they need to it."""

    def __init__(self, document: Document, blocks: Sequence[Block]) -> None:
        self._document = document
        self._styles = Styles(document, paragraphs(blocks))
        self._ids = count(FIRST_ID)
        self._lists: dict[Listing, int] = {}
        self._is_old = not find(document.settings.element, _NEW_LAYOUT)

    def write(self, blocks: Sequence[Block], room: float) -> list[Element]:
        """Return the blocks' elements for a column `room` points wide. The last is a paragraph."""
        written = []
        for before, block, after in zip([None, *blocks], blocks, [*blocks[1:], None], strict=False):
            # A table has no margins in Word, so its neighbours make the space around it.
            layout = block.layout
            if isinstance(before, Table):
                layout = layout._replace(before=max(layout.before, before.layout.after))
            if isinstance(block, Paragraph):
                if isinstance(after, Table):
                    layout = layout._replace(after=max(layout.after, after.layout.before))
                written.append(self._paragraph(replace(block, layout=layout), room))
                continue
            if isinstance(before, Table) or layout.new_page:
                kept = before is not None and before.layout.keep_with_next
                written.append(gap(layout._replace(keep_with_next=kept)))
            written.append(self._table(block, room - layout.left - layout.right))
            if after is None:
                written.append(gap(Layout(before=layout.after)))
        return written

    def _paragraph(self, paragraph: Paragraph, room: float) -> Element:
        numbering = tabs = None
        if paragraph.listing:
            number = self._list_number(paragraph.listing)
            numbering = tag("w:numPr", tag("w:ilvl", val=0), tag("w:numId", val=number))
            left = max(paragraph.layout.left, MARKER_WIDTH)
            paragraph.adjust(left=left, first_line=-MARKER_WIDTH)
        if any(isinstance(item, PageReference) for item in paragraph.content):
            tabs = tag("w:tabs", tag("w:tab", val="right", leader="dot", pos=twips(room)))
        element = tag("w:p", self._styles.paragraph(paragraph, numbering=numbering, tabs=tabs))
        for anchor in paragraph.anchors:
            number = next(self._ids)
            element.append(tag("w:bookmarkStart", id=number, name=_bookmark(anchor)))
            element.append(tag("w:bookmarkEnd", id=number))
        for item in paragraph.content:
            element.extend(self._inline(item, paragraph, room))
        return element

    def _inline(self, item: Inline, paragraph: Paragraph, room: float) -> list[Element]:
        match item:
            case Text(text, font):
                return [tag("w:r", self._styles.run(font, paragraph), *run_content(text))]
            case PageReference(anchor):
                return [tag("w:r", tag("w:tab")), *field(rf"PAGEREF {_bookmark(anchor)} \h")]
            case Picture(depth=depth):
                lowered = tag("w:rPr", tag("w:position", val=-round(2 * depth))) if depth else None
                return [tag("w:r", lowered, tag("w:drawing", self._picture(item, room)))]

    def _picture(self, picture: Picture, room: float) -> Element:
        scale = min(1, room / picture.width)
        size = Pt(picture.width * scale), Pt(picture.height * scale)
        inline: Element = self._document.part.new_pic_inline(BytesIO(picture.content), *size)
        inline.docPr.set("id", str(next(self._ids)))
        inline.docPr.set("descr", one_line(picture.description))
        # LibreOffice leaves a margin around a picture that states none.
        inline.attrib.update(dict.fromkeys(("distT", "distB", "distL", "distR"), "0"))
        return inline

    def _table(self, table: Table, room: float) -> Element:
        widths = column_widths(table, room)
        paddings = Counter(cell.padding for row in table.rows for cell in row.cells)
        padding = paddings.most_common(1)[0][0]
        # A file from before Word 2013 indents a table's text, and a newer one its edge.
        indent = table.layout.left + (table.rows[0].cells[0].padding.left if self._is_old else 0)
        element = tag(
            "w:tbl",
            tag(
                "w:tblPr",
                tag("w:tblW", w=twips(sum(widths)), type="dxa"),
                tag("w:tblInd", w=twips(indent), type="dxa"),
                tag("w:tblLayout", type="fixed"),
                _margins("w:tblCellMar", padding),
            ),
            tag("w:tblGrid", *(tag("w:gridCol", w=twips(width)) for width in widths)),
        )
        for row, cells in _grid(table.rows, len(widths)):
            properties = tag(
                "w:trPr",
                tag("w:cantSplit") if row.unbroken else None,
                tag("w:tblHeader") if row.is_heading else None,
            )
            written = (self._cell(cell, widths, padding) for cell in cells)
            element.append(tag("w:tr", properties, *written))
        return element

    def _cell(self, cell: Cell, widths: list[float], usual_padding: Sides) -> Element:
        width = sum(widths[cell.column : cell.column + cell.column_span])
        merge = {0: "continue", 1: ""}.get(cell.row_span, "restart")
        properties = tag(
            "w:tcPr",
            tag("w:tcW", w=twips(width), type="dxa"),
            tag("w:gridSpan", val=cell.column_span) if cell.column_span > 1 else None,
            tag("w:vMerge", val=merge) if merge else None,
            border_lines("w:tcBorders", cell.borders) if cell.borders else None,
            tag("w:shd", val="clear", color="auto", fill=cell.fill) if cell.fill else None,
            _margins("w:tcMar", cell.padding) if cell.padding != usual_padding else None,
            tag("w:vAlign", val=cell.align) if cell.align != "top" else None,
        )
        room = max(1, width - cell.padding.left - cell.padding.right)
        return tag("w:tc", properties, *self.write(cell.blocks, room) or [gap(Layout())])

    def _list_number(self, listing: Listing) -> int:
        if listing not in self._lists:
            lists = self._numbering()
            number = 1 + max(map(int, find(lists, "*/@w:abstractNumId")), default=0)
            level = tag(
                "w:lvl",
                tag("w:start", val=1),
                tag("w:numFmt", val="decimal" if listing.numbered else "bullet"),
                tag("w:lvlText", val="%1." if listing.numbered else "•"),
                ilvl=0,
            )
            # Word wants every definition before the first list that uses one.
            place = len(find(lists, "w:numPicBullet | w:abstractNum"))
            lists.insert(place, tag("w:abstractNum", level, abstractNumId=number))
            self._lists[listing] = lists.add_num(number).numId
        return self._lists[listing]

    def _numbering(self) -> Element:
        main = self._document.part
        try:
            return main.numbering_part.element
        except NotImplementedError:  # python-docx cannot add the part to a file that has no lists.
            name, kind = PackURI("/word/numbering.xml"), CONTENT_TYPE.WML_NUMBERING
            part = NumberingPart(name, kind, tag("w:numbering"), main.package)
            main.relate_to(part, RELATIONSHIP_TYPE.NUMBERING)
            return part.element


def gap(layout: Layout) -> Element:
    """Return an empty paragraph `layout.before` high. Without one, Word joins two tables."""
    properties = tag(
        "w:pPr",
        tag("w:keepNext") if layout.keep_with_next else None,
        tag("w:pageBreakBefore") if layout.new_page else None,
        tag("w:spacing", before=0, after=0, line=twips(max(1, layout.before)), lineRule="exact"),
    )
    return tag("w:p", properties)


def _grid(rows: list[Row], columns: int) -> Iterator[tuple[Row, list[Cell]]]:
    """Yield each row with a cell in every column. A `row_span` of 0 continues the cell above."""
    above: dict[int, tuple[Cell, int]] = {}
    for number, row in enumerate(rows):
        own, cells, column = {cell.column: cell for cell in row.cells}, [], 0
        while column < columns:
            spanning, end = above.get(column, (None, 0))
            if cell := own.get(column):
                above[column] = cell, number + cell.row_span
            elif spanning and number < end:
                # Word looks at a row's first paragraph to see whether to keep it with the next.
                blank = replace(next(paragraphs(row.blocks)), content=[], anchors=[], listing=None)
                cell = replace(spanning, blocks=[blank], row_span=0)
            else:
                cell = Cell([], Sides(), (), "", column)
            cells.append(cell)
            column += cell.column_span
        yield row, cells


def _margins(name: str, padding: Sides) -> Element:
    sides = padding._asdict().items()
    return tag(name, *(tag(f"w:{side}", w=twips(size), type="dxa") for side, size in sides))


def _bookmark(anchor: str) -> str:
    """Return a name that Word accepts, whatever characters the anchor has."""
    return f"_Ref{zlib.crc32(anchor.encode())}"
