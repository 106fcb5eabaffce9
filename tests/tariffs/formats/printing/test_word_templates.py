"""An uploaded Word file is filled as plain text, and refused if it could run or load anything."""

import struct
from io import BytesIO
from pathlib import Path

import docx
import pytest
from django.utils import translation
from docx.opc.constants import CONTENT_TYPE
from docx.opc.constants import RELATIONSHIP_TYPE as LINK
from docx.opc.packuri import PackURI
from docx.opc.part import Part

from tariffs.formats.printing.word import BadTemplate, WordTemplate, render_docx
from tests import word
from tests.word import OFFER, field, paragraph, runs, table, template, text_box

TEXTS = {
    "number": "Q-1",
    "date": "1 May",
    "title": "Quote",
    "policyholder": "Client",
    "insurer": "Insurer",
    "insurer_phone": "000",
}
MARKUP = (
    "<p data-part=letterhead>Ours</p><h2>Terms</h2><ol><li>Point</ol>"
    "<table><tr><td>Cell</table><p data-part=signatures>Signed</p>"
)
OURS = ["Terms", "Point", "Cell"]


@pytest.fixture
def fill(sample):
    def fill(file, watermark="", **texts):
        into = WordTemplate(file, TEXTS | texts, "offer", ("signatures",))
        with translation.override("en"):
            return render_docx(sample, {"markup": MARKUP, "watermark": watermark}, into=into)

    return fill


def linked(kind, target):
    return template(change=lambda document: document.part.relate_to(target, kind, True))


def with_part(kind, name, content=b"data", content_type="application/octet-stream", body=OFFER):
    def add(document):
        part = Part(PackURI(name), content_type, content, document.part.package)
        document.part.relate_to(part, kind)

    return template(body, change=add)


def based_on(target):
    def attach(document):
        kind = LINK.IMAGE.replace("image", "attachedTemplate")
        key = document.part.part_related_by(LINK.SETTINGS).relate_to(target, kind, True)
        document.settings.element[:0] = word.elements(f"<w:attachedTemplate r:id='{key}'/>")

    return template(change=attach)


def with_field(*instruction):
    return template(footer=f"<w:p>{field(*instruction)}</w:p>")


def with_files(files):
    return word.packed(word.parts(template()) | files)


def replaced(name, old, new):
    content = word.parts(template())[name]
    assert old in content
    return with_files({name: content.replace(old, new, 1)})


def understated():
    """A file whose directory says that a part of 20 MB has 100 bytes."""
    file = bytearray(with_files({"word/last.xml": b"<" + b" " * 20_000_000}))
    struct.pack_into("<I", file, file.rindex(b"PK\x01\x02") + 24, 100)
    return bytes(file)


# The second is the first, opened and saved again by LibreOffice.
@pytest.mark.parametrize(
    "make", [word.letterhead, Path(__file__).with_name("libreoffice-letterhead.docx").read_bytes]
)
def test_an_ordinary_letterhead_is_filled_and_keeps_its_logo_and_links(fill, make):
    file = fill(make(), watermark="Draft")

    word.assert_valid(file)
    assert word.paragraphs(file) == ["Q-1, 1 May", "Client", *OURS, "Signed"]
    assert set(word.paragraphs(file, "header")) == {"Insurer, 000"}
    assert "Quote · example.com/ · offers@example.com" in word.text(file, "footer")
    assert word.select(file, "//a:blip", "header")
    assert word.watermarks(file) == {"DRAFT"}
    # The letterhead's margins leave 165 mm.
    assert round(docx.Document(BytesIO(file)).tables[1].columns[0].width.mm) == 165


def test_a_placeholder_is_found_wherever_word_splits_it(fill):
    typed = "a {{ number }}{{date}} b {{\xa0Title }}."
    splits = [(typed[:n], typed[n : n + 3], "", typed[n + 3 :]) for n in range(len(typed))]
    file = fill(template("".join(paragraph(*each) for each in [*splits, typed, [typed]]) + OFFER))
    assert word.paragraphs(file) == ["a Q-11 May b Quote."] * (len(typed) + 2) + OURS


def test_a_value_takes_the_font_of_its_placeholder_and_nothing_else_does(fill):
    bold = "<w:r><w:rPr><w:b/></w:rPr><w:t>{{ num</w:t></w:r>"
    file = fill(template(f"<w:p>{runs('No. ')}{bold}{runs('ber }} of May')}</w:p>{OFFER}"))
    assert word.select(file, "//w:r[w:rPr/w:b]/w:t/text()") == ["Q-1"]
    assert word.paragraphs(file)[0] == "No. Q-1 of May"


def test_a_value_is_never_read_as_markup_or_as_a_placeholder(fill):
    typed = "{{ date }} {{ offer }} <w:br/> &amp; \\1"
    file = fill(template(paragraph("{{ policyholder }}") + OFFER), policyholder=f"{typed}\x00\nB")
    assert word.paragraphs(file) == [f"{typed}B", *OURS]
    assert len(word.select(file, "//w:br")) == 1


def test_footnotes_and_bound_content_controls_are_filled(fill):
    note = f"<w:footnote w:id='1'>{paragraph('{{ date }}')}</w:footnote>"
    notes = f"<w:footnotes {word.NAMESPACES}>{note}</w:footnotes>".encode()
    bound = "<w:sdtPr><w:dataBinding w:xpath='/title' w:storeItemID='1'/></w:sdtPr>"
    body = f"<w:sdt>{bound}<w:sdtContent>{paragraph('{{ number }}')}{OFFER}</w:sdtContent></w:sdt>"
    kind = CONTENT_TYPE.WML_FOOTNOTES

    file = fill(with_part(LINK.FOOTNOTES, "/word/footnotes.xml", notes, kind, body))

    assert word.paragraphs(file, "footnotes") == ["1 May"]
    assert word.paragraphs(file) == ["Q-1", *OURS]
    assert not word.select(file, "//w:dataBinding")


def test_the_paragraph_of_the_offer_keeps_its_text_box_and_its_breaks(fill):
    section = "<w:pPr><w:sectPr><w:pgSz w:w='6000.04' w:h='9000'/></w:sectPr></w:pPr>"
    content = text_box(paragraph("Box")) + runs("{{ offer }}") + "<w:r><w:br w:type='page'/></w:r>"

    file = fill(template(f"<w:p>{section}{content}</w:p>{paragraph('Annex')}"))

    word.assert_valid(file)
    assert word.paragraphs(file) == ["Box", "Box", *OURS, "Annex"]
    assert word.select(file, "//w:p[w:pPr/w:sectPr][w:r/w:br]/following::w:t/text()") == ["Annex"]
    assert word.select(file, "//w:tblW/@w:w") == ["6000"]


def test_a_draft_is_marked_on_a_first_page_that_has_its_own_header(fill):
    def own_first_page(document):
        document.sections[0].different_first_page_header_footer = True

    file = fill(template(change=own_first_page), "Draft")
    [section] = docx.Document(BytesIO(file)).sections
    for header in (section.first_page_header, section.header):
        assert 'string="DRAFT"' in header._element.xml


def test_the_name_of_a_template_on_the_authors_computer_is_dropped(fill):
    file = fill(based_on("file:///C:\\Users\\Sample\\Letter.dotx"))
    assert not any(b"attachedTemplate" in part for part in word.parts(file).values())


@pytest.mark.parametrize(
    "instruction", ["PAGE\\* Arabic", ' DATE \\@ "d.M.yyyy"', 'HYPERLINK "mailto:a@example.com"']
)
def test_a_harmless_field_is_kept(fill, instruction):
    assert word.select(fill(with_field(instruction)), "//w:instrText/text()", "footer") == [
        instruction
    ]


DAMAGED, LARGE, ACTIVE = "not a plain Word document", "too large", "a macro, an embedded object"
MISPLACED = "must appear once, in a paragraph of its own"
MAIN_TYPE = CONTENT_TYPE.WML_DOCUMENT_MAIN.encode()
REFUSED = {
    "no offer": (lambda: template(paragraph("Dear")), "The placeholder {{ offer }} is missing"),
    "misspelt": (
        lambda: template(header=paragraph("{{ nu", "mbr }}")),
        "There is no placeholder {{ numbr }}. Did you mean {{ number }}?",
    ),
    "expression": (lambda: template(paragraph("{{ 7*7 }}") + OFFER), "no placeholder {{ 7*7 }}."),
    "attribute": (lambda: template(paragraph("{{ date.year }}") + OFFER), "{{ date.year }}"),
    "statement": (lambda: template(paragraph("{% if x %}") + OFFER), "“{% if x %}” is not a"),
    "not closed": (lambda: template(paragraph("{{ date }") + OFFER), "“{{ date }” is not a"),
    "too many": (lambda: template(paragraph("{{ date }}" * 300) + OFFER), "at most 300"),
    "twice": (lambda: template(OFFER * 2), MISPLACED),
    "in a sentence": (lambda: template(paragraph("See {{ offer }}")), MISPLACED),
    "in a table": (lambda: template(table(OFFER)), MISPLACED),
    "in a header": (lambda: template("", header=OFFER), MISPLACED),
    "in a text box": (lambda: template(f"<w:p>{text_box(OFFER)}</w:p>"), MISPLACED),
    "empty": (bytes, DAMAGED),
    "old format": (lambda: b"\xd0\xcf\x11\xe0" * 200, DAMAGED),
    "cut short": (lambda: template()[:-100], DAMAGED),
    "broken XML": (lambda: replaced("word/document.xml", b"</w:body>", b""), DAMAGED),
    "entity": (
        lambda: replaced("word/document.xml", b"?>", b"?><!DOCTYPE d [<!ENTITY e 'e'>]>"),
        DAMAGED,
    ),
    "docm": (
        lambda: replaced(
            "[Content_Types].xml",
            MAIN_TYPE,
            b"application/vnd.ms-word.document.macroEnabled.main+xml",
        ),
        DAMAGED,
    ),
    "large": (lambda: template() + bytes(5 * 2**20), LARGE),
    "inflates": (lambda: with_files({"word/media/a.png": bytes(31 * 2**20)}), LARGE),
    "much XML": (lambda: with_files({"word/a.xml": b"<a/>" * 800_000}), LARGE),
    "many parts": (lambda: with_files({str(n): b"" for n in range(500)}), LARGE),
    "lies about its size": (understated, DAMAGED),
    "macro": (lambda: with_files({"word/vbaProject.bin": b""}), ACTIVE),
    "object": (lambda: with_part(LINK.OLE_OBJECT, "/word/media/a.bin"), ACTIVE),
    "chunk": (lambda: template(OFFER + "<w:altChunk r:id='rId1'/>"), ACTIVE),
    "linked picture": (lambda: linked(LINK.IMAGE, "https://example.com/a.png"), "is linked to"),
    "link to a file": (lambda: linked(LINK.HYPERLINK, "file:///C:/a.txt"), "is linked to"),
    "old linked picture": (
        lambda: template(
            f"<w:p><w:r><w:pict><v:imagedata src='a.png'/></w:pict></w:r></w:p>{OFFER}"
        ),
        "is linked to “a.png”",
    ),
    "template on the web": (lambda: based_on("https://example.com/a.dotm"), "loads the Word"),
    "template on a share": (lambda: based_on("file:///\\\\example\\a.dotm"), "loads the Word"),
    "DDE": (lambda: with_field("DD", "EAUTO a b"), "field “DDEAUTO a b”"),
    "included text": (
        lambda: template(f"<w:p><w:fldSimple w:instr='INCLUDETEXT a.txt'/></w:p>{OFFER}"),
        "field “INCLUDETEXT a.txt”",
    ),
    "nested field": (lambda: with_field("PAGE", field("TITLE")), "field “PAGE{}”"),
    "placeholder in a field": (
        lambda: with_field("HYPERLINK https://example.com/", runs("{{ policyholder }}")),
        "has the Word field",
    ),
    "tracked change": (
        lambda: template(f"<w:p><w:ins w:id='1' w:author='A'>{runs('a')}</w:ins></w:p>{OFFER}"),
        "tracked changes",
    ),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_file_is_refused_with_the_reason(fill, case):
    make, reason = REFUSED[case]
    with pytest.raises(BadTemplate) as refusal:
        fill(make())
    [message] = refusal.value.messages
    assert reason in message
