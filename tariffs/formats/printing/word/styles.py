"""Give paragraphs named styles, so that a person can restyle a document in one place.

A style looks as most of its paragraphs do, and each paragraph states only how it differs. A style
that the file already has, as an insurer's template may, is left as it is.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

from docx.document import Document
from docx.oxml.ns import qn

from tariffs.formats.printing.word.blocks import Border, Font, Layout, Paragraph
from tariffs.formats.printing.word.markup import Element, tag, twips

Look = TypeVar("Look", Font, Layout)

# Line spacing, in 240ths of a line. A template's usual spacing is too loose for tables.
LINE = 245
# These are the same in every document, because columns are measured for the size of their type.
_TABLE_STYLES = {
    "Table Text": (Font(9), Layout()),
    "Table Figure": (Font(9), Layout(align="right")),
    "Table Heading": (Font(7.5, "17365D", bold=True), Layout(keep_with_next=True)),
}


class Styles:
    def __init__(self, document: Document, paragraphs: Iterable[Paragraph]) -> None:
        self._sheet = document.styles.element
        # Word translates a style's id into the author's language, but never its name.
        self._ids = {
            (style.name_val or "").lower(): style.styleId
            for style in self._sheet.style_lst
            if style.get(qn("w:type")) == "paragraph"
        }
        self._usual: dict[str, tuple[Font, Layout]] = {}
        by_style = defaultdict(list)
        for paragraph in paragraphs:
            by_style[paragraph.style].append(paragraph)
        for name, members in by_style.items():
            font = _most_common([each.font for each in members])
            layout = _most_common([each.layout for each in members])
            self._usual[name] = font, layout._replace(new_page=False, borders=())
        self._usual |= _TABLE_STYLES
        for name, look in self._usual.items():
            if name.lower() not in self._ids:
                self._define(name, *look)

    def paragraph(self, paragraph: Paragraph, *, numbering: Element, tabs: Element) -> Element:
        """Return the paragraph's properties."""
        font, layout = self._usual[paragraph.style]
        style = tag("w:pStyle", val=self._ids[paragraph.style.lower()])
        own = _layout_properties(paragraph.layout, layout, numbering, tabs)
        return tag("w:pPr", style, *own, _font_properties(paragraph.font, font))

    def run(self, font: Font, paragraph: Paragraph) -> Element | None:
        """Return the properties of a run in the paragraph, or None if it needs none."""
        return _font_properties(font, self._usual[paragraph.style][0])

    def _define(self, name: str, font: Font, layout: Layout) -> None:
        identifier = name.title().replace(" ", "")
        while self._sheet.get_by_id(identifier) is not None:
            identifier += "0"
        self._ids[name.lower()] = identifier
        kind, _space, level = name.partition(" ")
        properties = tag(
            "w:pPr",
            *_layout_properties(layout, None),
            tag("w:outlineLvl", val=int(level) - 1) if kind == "heading" else None,
        )
        normal = self._ids.get("normal")
        style = tag(
            "w:style",
            tag("w:name", val=name),
            tag("w:basedOn", val=normal) if normal else None,
            tag("w:qFormat"),
            properties,
            _font_properties(font, Font()),
            type="paragraph",
            styleId=identifier,
        )
        self._sheet.append(style)


def border_lines(name: str, borders: Sequence[Border], space: int = 0) -> Element:
    lines = (
        tag(f"w:{side}", val="single", sz=max(2, round(8 * width)), space=space, color=colour)
        for side, width, colour in borders
    )
    return tag(name, *lines)


def _most_common(looks: Sequence[Look]) -> Look:
    columns: Iterable[Iterable[Any]] = zip(*looks, strict=True)
    return type(looks[0])(*(Counter(values).most_common(1)[0][0] for values in columns))


def _font_properties(font: Font, usual: Font) -> Element | None:
    if font == usual:
        return None
    return tag(
        "w:rPr",
        tag("w:b", val=font.bold) if font.bold != usual.bold else None,
        tag("w:i", val=font.italic) if font.italic != usual.italic else None,
        tag("w:color", val=font.colour) if font.colour != usual.colour else None,
        tag("w:sz", val=round(2 * font.size)) if font.size != usual.size else None,
        tag("w:u", val="single" if font.underlined else "none")
        if font.underlined != usual.underlined
        else None,
        tag("w:vertAlign", val=font.position) if font.position != usual.position else None,
    )


def _layout_properties(
    layout: Layout, usual: Layout | None, numbering: Element = None, tabs: Element = None
) -> list[Element]:
    """Return what differs from `usual`, or everything, in the order that Word demands."""

    def differs(*names: str) -> bool:
        return usual is None or any(getattr(layout, n) != getattr(usual, n) for n in names)

    first_line = {
        "hanging" if layout.first_line < 0 else "firstLine": abs(twips(layout.first_line))
    }
    line = {} if usual else {"line": LINE, "lineRule": "auto"}
    return [
        tag("w:keepNext", val=layout.keep_with_next) if differs("keep_with_next") else None,
        tag("w:pageBreakBefore") if layout.new_page else None,
        numbering,
        border_lines("w:pBdr", layout.borders, 1) if layout.borders else None,
        tabs,
        tag("w:spacing", before=twips(layout.before), after=twips(layout.after), **line)
        if differs("before", "after")
        else None,
        tag("w:ind", left=twips(layout.left), right=twips(layout.right), **first_line)
        if numbering is not None or differs("left", "right", "first_line")
        else None,
        tag("w:jc", val=layout.align) if differs("align") else None,
    ]
