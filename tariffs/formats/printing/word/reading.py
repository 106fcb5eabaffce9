"""Turn a document's HTML and stylesheets into blocks.

WeasyPrint resolves the cascade, the counters and the tables' grids into a tree of boxes, as it does
for the PDF, and this module reads that tree before it is laid out. A box of an unknown kind is read
as a plain container, so it may lose its look but never its text.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from weasyprint import DEFAULT_OPTIONS, HTML, Document
from weasyprint.css.counters import CounterStyle
from weasyprint.formatting_structure import boxes, build

from tariffs.formats.printing.assets import OwnAssets
from tariffs.formats.printing.line_breaks import bind_spaces
from tariffs.formats.printing.pdf import required_assets
from tariffs.formats.printing.word import css
from tariffs.formats.printing.word.blocks import (
    TEXT_WIDTH,
    Block,
    Cell,
    Content,
    Font,
    Inline,
    Layout,
    Listing,
    PageReference,
    Paragraph,
    Row,
    Table,
    Text,
    Width,
    paragraphs,
)
from tariffs.formats.printing.word.pictures import picture

Box = Any

# Word would leave one line of a row alone on a page, so a row of fewer characters is kept whole.
SHORT_ROW = 400

_STYLE_OF_TAG = {
    "h1": "Title",
    "h2": "heading 1",
    "h3": "heading 2",
    "h4": "heading 3",
    "h5": "heading 4",
}
_STYLE_OF_CLASS = {"subtitle": "Subtitle", "note": "Note", "caption": "caption"}
_CELL_ALIGNMENTS = {"middle": "center", "bottom": "bottom"}


@dataclass(frozen=True)
class _Setting:
    """What a box takes from the boxes around it."""

    style: str = "Body Text"
    left: float = 0
    right: float = 0
    listing: Listing | None = None


def read_html(html: str) -> Content:
    document, counters = HTML(string=bind_spaces(html), url_fetcher=OwnAssets()), CounterStyle()
    with required_assets():
        # WeasyPrint has no public way to stop before the layout, which takes most of its time.
        context = Document._build_layout_context(document, None, counters, {}, DEFAULT_OPTIONS)
        root = build.build_formatting_structure(
            document.etree_element,
            context.style_for,
            context.get_image_from_uri,
            None,
            context.target_collector,
            counters,
            context.footnotes,
        )
    title = " ".join(document.etree_element.findtext("head/title", "").split())
    content = Content(title=title, language=root.style["lang"] or "")
    content.body = _Reader(content).blocks([root, *context.footnotes], _Setting())
    return content


class _Reader:
    def __init__(self, content: Content) -> None:
        self.content = content

    def blocks(self, siblings: list[Box], setting: _Setting) -> list[Block]:
        found: list[Block] = []
        for box in siblings:
            if box.is_running():
                self._read_footer(box)
            elif box.style["position"] == "fixed":
                self.content.watermark = _text(box)
            elif not (box.is_outside_marker and setting.listing):
                blocks = self._block(box, setting)
                if blocks and css.avoids_break(box.style, "before"):
                    _keep_with_next(found[-1:])
                found += blocks
        return found

    def _read_footer(self, box: Box) -> None:
        box.style["position"] = "static"
        self.content.footer = self._block(build.create_anonymous_boxes(box), _Setting("footer"))

    def _block(self, box: Box, setting: _Setting) -> list[Block]:
        style, setting = box.style, _within(box, setting)
        blocks: list[Block]
        if isinstance(box, boxes.TableBox):
            blocks = self._table(box, setting)
        elif isinstance(box, boxes.FlexContainerBox) and style["flex_direction"] == "row":
            blocks = self._side_by_side(box, setting)
        elif _is_panel(box):
            row = Row([self._cell(box, setting)], unbroken=css.avoids_break(style, "inside"))
            blocks = [_table([row], setting)]
        else:
            blocks = self._inside(box, setting)
            if len(blocks) == 1 and (borders := css.borders(style)):
                blocks[0].adjust(borders=borders)
        if blocks:
            _place(blocks, box, setting)
        if part := _own_attribute(box, "data-part"):
            self.content.parts.setdefault(part, []).extend(blocks)
        return blocks

    def _inside(self, box: Box, setting: _Setting) -> list[Block]:
        if isinstance(box, boxes.ReplacedBox):
            centred = box.style["margin_left"] == box.style["margin_right"] == "auto"
            paragraph = _paragraph(box, [box], setting)
            paragraph.adjust(align="center" if centred else "left")
            return [paragraph]
        if box.children and isinstance(box.children[0], boxes.LineBox):
            paragraph = _paragraph(box, box.children, setting)
            return [paragraph] if paragraph.content else []
        return self.blocks(box.children, setting)

    def _table(self, box: Box, setting: _Setting) -> list[Block]:
        rows: list[Row] = []
        for group in box.children:
            first = len(rows)
            inner = _Setting("Table Heading" if group.is_header else "Table Text")
            for line in filter(_is_shown, group.children):
                row = Row(
                    [self._table_cell(cell, inner, line, group, box) for cell in line.children],
                    is_heading=group.is_header,
                    unbroken=css.avoids_break(line.style, "inside") or len(_text(line)) < SHORT_ROW,
                )
                if rows and css.avoids_break(line.style, "before"):
                    _keep_with_next(rows[-1].blocks)
                if row.is_heading or css.avoids_break(line.style, "after"):
                    _keep_with_next(row.blocks)
                rows.append(row)
            if css.avoids_break(group.style, "inside") or css.avoids_break(box.style, "inside"):
                for row in rows[first:-1]:
                    _keep_with_next(row.blocks)
        table = _table(rows, setting)
        table.width, table.even = css.width(box.style), box.style["table_layout"] == "fixed"
        columns = (column for group in box.column_groups for column in group.children)
        table.columns = [css.width(column.style) for column in columns]
        return [table] if rows else []

    def _table_cell(self, box: Box, setting: _Setting, *around: Box) -> Cell:
        cell = self._cell(box, setting)
        cell.column, cell.column_span, cell.row_span = box.grid_x, box.colspan, box.rowspan
        cell.align = _CELL_ALIGNMENTS.get(box.style["vertical_align"], "top")
        cell.fill = cell.fill or next(filter(None, (css.fill(each.style) for each in around)), "")
        cell.width = css.width(box.style)
        return cell

    def _side_by_side(self, box: Box, setting: _Setting) -> list[Block]:
        cells = [self._cell(child, setting) for child in box.children]
        for column, (cell, child) in enumerate(zip(cells, box.children, strict=True)):
            cell.column, cell.width = column, css.width(child.style)
        return [_table([Row(cells)], setting)] if cells else []

    def _cell(self, box: Box, setting: _Setting) -> Cell:
        inner = _Setting(setting.style)
        return Cell(
            self._inside(box, inner) or [_paragraph(box, [], inner)],
            css.sides(box.style, "padding"),
            css.borders(box.style),
            css.fill(box.style),
            wraps=box.style["white_space"] != "nowrap",
        )


def _table(rows: list[Row], setting: _Setting) -> Table:
    return Table(rows, Width(share=1), layout=Layout(left=setting.left, right=setting.right))


def _is_shown(row: Box) -> bool:
    """WeasyPrint makes a row of the white space in an empty `<tbody>`. It has no height."""
    return bool(row.children if row.element_tag == "tr" else _text(row))


def _is_panel(box: Box) -> bool:
    """Return whether the box is shaded or framed, which Word does best as a table of one cell."""
    framed = any(border.side in ("left", "right") for border in css.borders(box.style))
    return framed or bool(css.fill(box.style))


def _own_attribute(box: Box, name: str) -> str:
    """Return an attribute of the box's element. An anonymous box only borrows its parent's."""
    is_own = box.is_table_wrapper or not (
        isinstance(box, boxes.TableBox) or type(box.style).__name__ == "AnonymousStyle"
    )
    return str(box.element.get(name, "")) if is_own and box.element is not None else ""


def _within(box: Box, outer: _Setting) -> _Setting:
    style, listing = _STYLE_OF_TAG.get(box.element_tag, outer.style), outer.listing
    for name in _own_attribute(box, "class").split():
        style = _STYLE_OF_CLASS.get(name, style)
    if "list-item" in box.style["display"] and box.style["list_style_type"] == "none":
        listing = None
    if box.element_tag in ("ul", "ol"):
        listing = Listing(numbered=box.element_tag == "ol")
    left, right = css.points(box.style, "margin_left"), css.points(box.style, "margin_right")
    if not (_is_panel(box) or isinstance(box, boxes.TableBox)):
        left += css.points(box.style, "padding_left")
    width = css.width(box.style)
    if width and box.style["margin_left"] == "auto" != box.style["margin_right"]:
        room = TEXT_WIDTH - outer.left - outer.right
        left += room - width.within(room)
    return replace(
        outer, style=style, left=outer.left + left, right=outer.right + right, listing=listing
    )


def _place(blocks: list[Block], box: Box, setting: _Setting) -> None:
    """Give a box's margins, page breaks, anchor and list marker to the blocks that it made."""
    style, first, last = box.style, blocks[0], blocks[-1]
    first.adjust(before=max(first.layout.before, css.points(style, "margin_top")))
    last.adjust(after=max(last.layout.after, css.points(style, "margin_bottom")))
    if style["break_before"] == "page":
        first.adjust(new_page=True)
    if css.avoids_break(style, "inside"):
        _keep_together(blocks)
    if css.avoids_break(style, "after"):
        _keep_with_next([last])
    opening = next(paragraphs(blocks))
    if style["anchor"]:
        opening.anchors.append(style["anchor"])
    if setting.listing and "list-item" in style["display"]:
        opening.listing = setting.listing
        opening.style = "List Number" if setting.listing.numbered else "List Bullet"


def _keep_together(blocks: list[Block]) -> None:
    _keep_with_next(blocks[:-1])
    for block in blocks:
        for row in block.rows[:-1] if isinstance(block, Table) else ():
            _keep_with_next(row.blocks)


def _keep_with_next(blocks: list[Block]) -> None:
    """Keep each block's end on the page on which the next block starts."""
    for block in blocks:
        block.adjust(keep_with_next=True)
        if isinstance(block, Table):
            _keep_with_next(block.rows[-1].blocks)


def _paragraph(box: Box, line: list[Box], setting: _Setting) -> Paragraph:
    content = _trimmed([item for child in line for item in _inlines(child)])
    layout = Layout(
        align=css.alignment(box.style),
        left=setting.left,
        right=setting.right,
        first_line=css.points(box.style, "text_indent"),
    )
    style = setting.style
    if any(isinstance(item, PageReference) for item in content):
        style, layout = "toc 1", layout._replace(after=2 * css.points(box.style, "padding_bottom"))
    elif style == "Table Text" and layout.align == "right":
        style = "Table Figure"
    return Paragraph(style, css.font(box.style), layout, content)


def _inlines(box: Box, shifted: Font | None = None) -> Iterator[Inline]:
    """Yield the content of a line. `shifted` is the font of an enclosing index or exponent."""
    if isinstance(box, boxes.TextBox):
        font = css.font(box.style)
        if shifted:
            font = font._replace(size=shifted.size, position=shifted.position)
        yield Text(box.text, font)
    elif isinstance(box, boxes.ReplacedBox):
        yield picture(box)
    elif anchor := _page_reference(box):
        yield PageReference(anchor)
    else:
        for child in box.children:
            inner = shifted
            if isinstance(child, boxes.InlineBox) and (position := css.position(child.style)):
                # Word makes an index smaller by itself.
                inner = css.font(box.style)._replace(position=position)
            yield from _inlines(child, inner)
            if isinstance(child, boxes.BlockLevelBox | boxes.TableCellBox):
                yield Text(" ", css.font(box.style))


def _page_reference(box: Box) -> str:
    """Return the anchor whose page number the stylesheet puts in this box, or ""."""
    # A box that has no generated content has a keyword here.
    with suppress(ValueError):
        for function, arguments in box.style["content"]:
            if function == "target-counter()" and arguments[1] == "page":
                return str(box.element.get("href", "")).removeprefix("#")
    return ""


def _trimmed(content: list[Inline]) -> list[Inline]:
    """Join neighbours in one font, and drop the spaces that a browser drops at a line's ends."""
    joined: list[Inline] = []
    for item in content:
        last = joined[-1] if joined else None
        if isinstance(item, Text) and isinstance(last, Text) and last.font == item.font:
            joined[-1] = Text(last.text + item.text, item.font)
        else:
            joined.append(item)
    for place, item in enumerate(joined):
        if isinstance(item, Text):
            text = item.text.replace(" \n", "\n").replace("\n ", "\n")
            text = text.lstrip(" ") if place == 0 else text
            joined[place] = Text(text.rstrip(" ") if place == len(joined) - 1 else text, item.font)
    return [item for item in joined if not isinstance(item, Text) or item.text]


def _text(box: Box) -> str:
    texts = (each.text for each in box.descendants() if isinstance(each, boxes.TextBox))
    return "".join(texts).strip()
