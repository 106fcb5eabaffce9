"""HTML becomes a Word file with real styles, tables, lists and fields."""

import subprocess
import sys
from io import BytesIO

import docx
import pytest
from django.template import Context, Template
from django.utils import translation
from django.utils.html import escape
from PIL import Image

from tariffs.formats.printing.pdf import MissingAsset
from tariffs.formats.printing.word import render_docx
from tests import word


@pytest.fixture
def render(sample):
    def render(markup, **context):
        file = render_docx(sample, {"markup": markup, **context})
        word.assert_valid(file)
        return file

    return render


def test_headings_notes_and_lists_have_named_styles(render):
    file = render(
        "<h1>A</h1><h2>B</h2><h3>C</h3><p>D</p><p class=note>E</p>"
        "<ol><li>F<li>G</ol><ul><li>H</ul><ol><li>I</ol>"
    )

    assert [(each.text, each.style.name) for each in docx.Document(BytesIO(file)).paragraphs] == [
        *{"A": "Title", "B": "Heading 1", "C": "Heading 2", "D": "Body Text", "E": "Note"}.items(),
        *{"F": "List Number", "G": "List Number", "H": "List Bullet", "I": "List Number"}.items(),
    ]
    assert word.select(file, "//w:numId/@w:val") == ["1", "1", "2", "3"]


def test_a_table_keeps_its_spans_widths_and_repeating_heading(render):
    file = render(
        "<table><col style='width: 50%'><col style='width: 30%'><col style='width: 20%'>"
        "<thead><tr><th>A<th colspan=2>B</thead><tbody> </tbody>"
        "<tr><td rowspan=2>C<td>D<td class=num>1<tr><td>E</table><table><tr><td>F</table>"
    )

    first, _second = docx.Document(BytesIO(file)).tables
    assert [[cell.text for cell in row.cells] for row in first.rows] == [
        ["A", "B", "B"],
        ["C", "D", "1"],
        ["C", "E", ""],
    ]
    assert [round(column.width.mm) for column in first.columns] == [87, 52, 35]
    assert word.select(file, "//w:tr[w:trPr/w:tblHeader]//w:t/text()") == ["A", "B"]
    assert first.cell(1, 2).paragraphs[0].style.name == "Table Figure"


def test_only_a_long_row_may_break_across_pages(render):
    row = "<tr style='break-inside: auto'><td>{}"
    file = render(f"<table>{row.format('short')}{row.format('long ' * 200)}</table>")
    assert word.select(file, "//w:tr[w:trPr/w:cantSplit]//w:t/text()") == ["short"]


def test_markup_and_control_characters_in_a_text_stay_text(render):
    typed = "</w:t><w:br/> & {{ offer }} \x01\x1b\uffff北京 одно\xadкратно"
    file = render(f"<p>{escape(typed)}</p>", watermark='<"\x02>')

    assert word.paragraphs(file) == ["</w:t><w:br/> & {{ offer }} 北京 однократно"]
    assert len(word.select(file, "//w:softHyphen")) == 1
    assert word.watermarks(file) == {'<">'}


def test_a_formula_is_a_sharp_picture_with_its_source_as_description(render):
    with translation.override("en"):
        markup = Template(r'{% load formulas %}{% formula "\frac{S_b}{S}" %}').render(Context())
    file = render(f"<p>{markup}</p>")

    [shape] = docx.Document(BytesIO(file)).inline_shapes
    picture = Image.open(BytesIO(word.parts(file)["word/media/image1.png"]))
    assert picture.width / shape.width.inches > 300
    assert picture.getbbox()
    assert word.select(file, "//wp:docPr/@descr") == [r"\frac{S_b}{S}"]


@pytest.mark.parametrize(("language", "proofing"), [("ru", "ru-RU"), ("en", "en-GB")])
def test_spelling_is_checked_in_the_language_of_the_document(render, language, proofing):
    with translation.override(language):
        assert word.select(render("<p>A</p>"), "//w:lang/@w:val", "styles") == [proofing]


def test_a_missing_stylesheet_is_an_error(render):
    with pytest.raises(MissingAsset):
        render("<link rel=stylesheet href='static:print/gone.css'>")


@pytest.mark.slow
def test_starting_the_application_imports_no_word_library():
    code = (
        "import os, sys, django; os.environ['DJANGO_SETTINGS_MODULE'] = 'underwriting.settings';"
        "django.setup(); import underwriting.urls; print({'docx', 'resvg_py'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
