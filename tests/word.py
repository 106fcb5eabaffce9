"""Read Word files, and make templates whose XML is as Word writes it."""

import re
import zipfile
from io import BytesIO

import docx
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, nsmap
from docx.shared import Mm, Pt
from lxml import etree
from PIL import Image

NAMESPACES = (
    f"{nsdecls('w', 'r', 'wp', 'a')} xmlns:v='urn:schemas-microsoft-com:vml'"
    " xmlns:mc='http://schemas.openxmlformats.org/markup-compatibility/2006'"
    " xmlns:wps='http://schemas.microsoft.com/office/word/2010/wordprocessingShape'"
)
# The order of ECMA-376 for the children that we write. Word offers to repair any other.
ORDER = {
    "pPr": "pStyle keepNext keepLines pageBreakBefore widowControl numPr pBdr tabs spacing ind jc"
    " outlineLvl rPr sectPr",
    "rPr": "rFonts b i color position sz u vertAlign lang",
    "tbl": "tblPr tblGrid tr",
    "tblPr": "tblW tblInd tblLayout tblCellMar",
    "tcPr": "tcW gridSpan vMerge tcBorders shd tcMar vAlign",
    "tcBorders": "top left bottom right",
    "tcMar": "top left bottom right",
    "style": "name basedOn qFormat pPr rPr",
    "numbering": "abstractNum num",
    "sectPr": "pgSz pgMar",
}


def parts(file):
    with zipfile.ZipFile(BytesIO(file)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def packed(files):
    with zipfile.ZipFile(result := BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return result.getvalue()


def select(file, path, part="document"):
    """Return what an XPath finds in every part whose name starts with `part`."""
    roots = (
        etree.fromstring(xml)
        for name, xml in parts(file).items()
        if name.startswith(f"word/{part}")
    )
    return [found for root in roots for found in root.xpath(path, namespaces=nsmap)]


def paragraphs(file, part="document"):
    """Return the text of each paragraph that has any. A text box's are separate."""
    texts = (
        "".join(each.xpath("(w:r | */w:r)/w:t/text()", namespaces=nsmap))
        for each in select(file, "//w:p", part)
    )
    return [text for text in texts if text]


def text(file, part="document"):
    return " ".join(" ".join(paragraphs(file, part)).split())


def watermarks(file):
    return set(select(file, "//*[local-name()='textpath']/@string", "header"))


def assert_valid(file):
    """Check the rules of the format whose breach makes Word refuse or repair a file."""
    for name, order in ORDER.items():
        known = order.split()
        for part in ("document", "header", "footer", "styles", "numbering"):
            for parent in select(file, f"//w:{name}", part):
                names = [etree.QName(child).localname for child in parent]
                places = [known.index(each) for each in names if each in known]
                assert places == sorted(places), (name, names)
    assert not select(file, "//w:tc[not(*[last()][self::w:p])] | //w:tr[not(w:tc)]")
    assert not select(file, "//w:tbl[following-sibling::*[1][not(self::w:p)]]")
    for row in select(file, "//w:tr"):
        spans = "count(w:tc[not(w:tcPr/w:gridSpan)]) + sum(w:tc/w:tcPr/w:gridSpan/@w:val)"
        assert row.xpath(f"{spans} = count(../w:tblGrid/*)", namespaces=nsmap)
    defined = set(select(file, "//w:style/@w:styleId", "styles"))
    for part in ("document", "header", "footer"):
        assert set(select(file, "//w:pStyle/@w:val", part)) <= defined
    lists = set(select(file, "//w:num/@w:numId", "numbering"))
    assert set(select(file, "//w:numId/@w:val")) <= lists
    for path in ("//wp:docPr/@id", "//w:bookmarkStart/@w:id", "//w:bookmarkStart/@w:name"):
        assert len(set(found := select(file, path))) == len(found)


def runs(*pieces):
    """Return a run for each piece of text, with the marks that the spelling checker leaves."""
    return "<w:proofErr w:type='spellStart'/>".join(
        f"<w:r><w:t xml:space='preserve'>{piece}</w:t></w:r>" for piece in pieces
    )


def paragraph(*pieces):
    return f"<w:p>{runs(*pieces)}</w:p>"


def field(*instruction, result="1"):
    def mark(kind):
        return f"<w:r><w:fldChar w:fldCharType='{kind}'/></w:r>"

    code = "".join(
        piece
        if piece.startswith("<")
        else f"<w:r><w:instrText xml:space='preserve'>{piece}</w:instrText></w:r>"
        for piece in instruction
    )
    return mark("begin") + code + mark("separate") + runs(result) + mark("end")


def table(*cells):
    grid = "<w:gridCol w:w='4500'/>" * len(cells)
    row = "".join(f"<w:tc>{cell}</w:tc>" for cell in cells)
    return f"<w:tbl><w:tblPr/><w:tblGrid>{grid}</w:tblGrid><w:tr>{row}</w:tr></w:tbl>"


def text_box(content):
    """Return a run with a text box, which Word stores twice: for new readers and for old ones."""
    inside, size = f"<w:txbxContent>{content}</w:txbxContent>", "cx='2500000' cy='600000'"
    return f"""<w:r><mc:AlternateContent><mc:Choice Requires='wps'><w:drawing>
      <wp:anchor simplePos='0' relativeHeight='1' behindDoc='0' locked='0' layoutInCell='1'
          allowOverlap='1'><wp:simplePos x='0' y='0'/>
        <wp:positionH relativeFrom='margin'><wp:align>right</wp:align></wp:positionH>
        <wp:positionV relativeFrom='paragraph'><wp:posOffset>0</wp:posOffset></wp:positionV>
        <wp:extent {size}/><wp:wrapNone/><wp:docPr id='77' name='Box'/><a:graphic>
        <a:graphicData uri='http://schemas.microsoft.com/office/word/2010/wordprocessingShape'>
          <wps:wsp><wps:cNvSpPr txBox='1'/><wps:spPr><a:xfrm><a:off x='0' y='0'/><a:ext {size}/>
          </a:xfrm><a:prstGeom prst='rect'/></wps:spPr><wps:txbx>{inside}</wps:txbx><wps:bodyPr/>
        </wps:wsp></a:graphicData></a:graphic></wp:anchor></w:drawing></mc:Choice>
      <mc:Fallback><w:pict><v:rect><v:textbox>{inside}</v:textbox></v:rect></w:pict></mc:Fallback>
    </mc:AlternateContent></w:r>"""


OFFER = paragraph("{{ offer }}")


def elements(xml):
    return list(parse_xml(f"<w:body {NAMESPACES}>{xml}</w:body>"))


def template(body=OFFER, *, header="", footer="", change=None):
    """Return python-docx's blank file, which Word saved, with this XML. `change` edits it more."""
    document = docx.Document()
    document.element.body[:0] = elements(body)
    for name, xml in {"header": header, "footer": footer}.items():
        if xml:
            getattr(document.sections[0], name)._element[:] = elements(xml)
    if change:
        change(document)
    document.save(file := BytesIO())
    return file.getvalue()


def letterhead():
    """An ordinary letterhead: a logo, links, a text box, a table and the office's usual type."""

    def decorate(document):
        section, normal = document.sections[0], document.styles["Normal"]
        section.page_width, section.page_height = Mm(210), Mm(297)
        section.left_margin, section.right_margin = Mm(30), Mm(15)
        normal.font.name, normal.font.size = "Times New Roman", Pt(12)
        Image.new("RGB", (90, 30), "maroon").save(logo := BytesIO(), "PNG")
        section.header.paragraphs[0].add_run().add_picture(logo, Mm(30))
        for address in ("https://example.com/", "mailto:offers@example.com"):
            key = section.footer.part.relate_to(address, RELATIONSHIP_TYPE.HYPERLINK, True)
            shown = runs(" · " + re.sub(r"^\w+:/*", "", address))
            link = f"<w:hyperlink r:id='{key}'>{shown}</w:hyperlink>"
            section.footer.paragraphs[0]._p.extend(elements(link))

    box = text_box(paragraph("{{ ins", "urer }}, {{ insurer_phone }}"))
    return template(
        table(paragraph("{{ number }}, {", "{ date }}"), paragraph("{{", " Policyholder ", "}}"))
        + paragraph("{{ ", "offer", " }}")
        + paragraph("{{ signatures }}"),
        header=f"<w:p>{box}</w:p>",
        footer=f"<w:p>{field('PAGE ', chr(92) + '* MERGEFORMAT')}{runs(' · {{ title }}')}</w:p>",
        change=decorate,
    )
