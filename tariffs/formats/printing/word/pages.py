"""What surrounds the text: the blank file, the footer, the watermark and the properties."""

from collections.abc import Sequence
from io import BytesIO

from django.utils import timezone
from docx.document import Document
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.package import Package
from docx.parts.document import DocumentPart
from docx.parts.hdrftr import HeaderPart
from docx.parts.settings import SettingsPart
from docx.parts.styles import StylesPart

from tariffs.formats.printing.word.blocks import (
    MILLIMETRE,
    PAGE_HEIGHT,
    PAGE_WIDTH,
    TEXT_WIDTH,
    Block,
    Content,
    Layout,
    PageReference,
    paragraphs,
)
from tariffs.formats.printing.word.css import TYPEFACE
from tariffs.formats.printing.word.markup import Element, field, find, literal, one_line, tag, twips
from tariffs.formats.printing.word.writing import Writer, gap

MAX_PROPERTY = 255

_PROOFING = {"ru": "ru-RU", "en": "en-GB"}
_MARGINS = {
    "top": 16,
    "right": 16,
    "bottom": 20,
    "left": 20,
    "header": 8,
    "footer": 10,
    "gutter": 0,
}
_VML = "urn:schemas-microsoft-com:vml"
# WordArt behind the text. Word's own Watermark menu knows it by the start of its id.
_WATERMARK = f"""
<w:pict {nsdecls("w")} xmlns:v="{_VML}" xmlns:o="urn:schemas-microsoft-com:office:office">
  <v:shapetype id="_x0000_t136" coordsize="21600,21600" o:spt="136" adj="10800"
      path="m0,0l21600,0m0,21600l21600,21600e">
    <v:path textpathok="t"/>
    <v:textpath on="t" fitshape="t"/>
  </v:shapetype>
  <v:shape type="#_x0000_t136" o:allowincell="f" fillcolor="#c5cdd8" stroked="f">
    <v:fill opacity=".5"/>
    <v:textpath style="font-family:&quot;{TYPEFACE}&quot;;font-size:1pt"/>
  </v:shape>
</w:pict>"""
_WATERMARK_PLACE = (
    "position:absolute;width:{width}pt;height:60pt;rotation:325;z-index:-1;"
    "mso-position-horizontal:center;mso-position-horizontal-relative:margin;"
    "mso-position-vertical:center;mso-position-vertical-relative:margin"
)


def built_in(content: Content, body: Sequence[Block]) -> Document:
    """Return a document of our own design with this body, the content's styles and its footer."""
    document = _blank(content)
    writer = Writer(document, content.body + content.footer)
    document.element.body[:0] = writer.write(body, TEXT_WIDTH)
    if content.footer:
        footer = document.sections[0].footer._element
        footer[:] = writer.write(content.footer, TEXT_WIDTH)
        last = footer[-1]
        last.get_or_add_pPr()._insert_tabs(
            tag("w:tabs", tag("w:tab", val="right", pos=twips(TEXT_WIDTH)))
        )
        last.extend([tag("w:r", tag("w:tab")), *field("PAGE", "1")])
        last.extend([tag("w:r", literal(" / ")), *field("NUMPAGES", "1")])
    return document


def finished(document: Document, content: Content, author: str) -> bytes:
    """Add the content's watermark, language and title to the document, and return its file."""
    if content.watermark:
        for number, header in enumerate(_headers(document)):
            if header.find(qn("w:p")) is None:
                header.append(tag("w:p"))
            header.find(qn("w:p")).append(tag("w:r", _watermark(content.watermark, number)))
    language = _PROOFING.get(content.language, content.language)
    _set_language(document, language)
    properties = document.core_properties
    properties.title = one_line(content.title)[:MAX_PROPERTY]
    properties.author = properties.last_modified_by = one_line(author)[:MAX_PROPERTY]
    properties.created = properties.modified = timezone.now()
    properties.language, properties.revision = language, 1
    document.save(file := BytesIO())
    return file.getvalue()


def _blank(content: Content) -> Document:
    """Return an empty document. python-docx's own has 900 KB of styles and an old Word's layout."""
    margins = {side: twips(size * MILLIMETRE) for side, size in _MARGINS.items()}
    page = tag("w:pgSz", w=twips(PAGE_WIDTH), h=twips(PAGE_HEIGHT)), tag("w:pgMar", **margins)
    root = parse_xml(f"<w:document {nsdecls('w', 'r', 'wp')}/>")
    root.append(tag("w:body", tag("w:sectPr", *page)))

    typeface = tag("w:rFonts", ascii=TYPEFACE, hAnsi=TYPEFACE, cs=TYPEFACE)
    defaults = tag(
        "w:docDefaults",
        tag("w:rPrDefault", tag("w:rPr", typeface, tag("w:sz", val=19))),
        tag("w:pPrDefault", tag("w:pPr", tag("w:widowControl"))),
    )
    named = tag("w:name", val="Normal"), tag("w:qFormat")
    normal = tag("w:style", *named, type="paragraph", default=True, styleId="Normal")

    # Only Word knows on which page a heading falls, so it is asked to fill in the contents.
    items = (item for paragraph in paragraphs(content.body) for item in paragraph.content)
    has_contents = any(isinstance(item, PageReference) for item in items)
    word = "http://schemas.microsoft.com/office/word"
    settings = tag(
        "w:settings",
        tag("w:updateFields", val=True) if has_contents else None,
        tag("w:compat", tag("w:compatSetting", name="compatibilityMode", uri=word, val=15)),
    )

    package, kinds, relations = Package(), CONTENT_TYPE, RELATIONSHIP_TYPE
    main = DocumentPart(PackURI("/word/document.xml"), kinds.WML_DOCUMENT_MAIN, root, package)
    package.relate_to(main, relations.OFFICE_DOCUMENT)
    styles = tag("w:styles", defaults, normal)
    main.relate_to(
        StylesPart(PackURI("/word/styles.xml"), kinds.WML_STYLES, styles, package), relations.STYLES
    )
    main.relate_to(
        SettingsPart(PackURI("/word/settings.xml"), kinds.WML_SETTINGS, settings, package),
        relations.SETTINGS,
    )
    return Document(root, main)


def _headers(document: Document) -> list[Element]:
    """Return every header that a page can show, adding those that the file lacks."""
    # A later section has a header of its own, or else takes the first section's.
    first = document.sections[0]
    for header in (first.header, first.first_page_header, first.even_page_header):
        if header.is_linked_to_previous:
            # python-docx's new header names a style that the file may lack.
            header._element[:] = [gap(Layout())]
    parts = document.part.package.iter_parts()
    return [part.element for part in parts if isinstance(part, HeaderPart)]


def _watermark(text: str, number: int) -> Element:
    picture = parse_xml(_WATERMARK)
    shape = picture.find(f"{{{_VML}}}shape")
    shape.set("id", f"PowerPlusWaterMarkObject{number}")
    shape.set("style", _WATERMARK_PLACE.format(width=min(480, 52 * len(text))))
    shape.find(f"{{{_VML}}}textpath").set("string", one_line(text))
    return picture


def _set_language(document: Document, language: str) -> None:
    """Make Word check the spelling in this language, wherever the text does not name another."""
    usual = "w:docDefaults/w:rPrDefault/w:rPr | w:style[w:name/@w:val='Normal']/w:rPr"
    for properties in find(document.styles.element, usual):
        if (mark := properties.find(qn("w:lang"))) is None:
            properties.insert_element_before(
                mark := tag("w:lang"), "w:eastAsianLayout", "w:specVanish", "w:oMath"
            )
        mark.set(qn("w:val"), language)
