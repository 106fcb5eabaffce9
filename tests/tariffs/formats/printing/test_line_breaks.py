"""A document does not break a line inside “№ 1”, “30 000 €” or “3–7”."""

from io import BytesIO

import pytest
from pypdf import PdfReader

from tariffs.formats.display import NBSP
from tariffs.formats.printing.line_breaks import bind_ranges, bind_spaces
from tariffs.formats.printing.word import render_docx
from tests import word


def test_a_figure_is_bound_to_its_sign_and_its_unit():
    expected = (
        "от 30~000~€ и 2~млн~₽ по п.~3.5, табл.~2, №~59, тип. 5 лет, от~8; cl.~2 of 2019 1234"
    )
    assert bind_spaces(expected.replace("~", " ")) == expected.replace("~", NBSP)


def test_only_a_short_range_is_bound():
    assert bind_ranges("3–7, 0,8–1,25.") == "<nobr>3–7</nobr>, <nobr>0,8–1,25</nobr>."
    for text in ("2015–2018", "01.01.2027–31.03.2027", "0,00125–0,5"):
        assert bind_ranges(text) == text


@pytest.mark.parametrize("bind", [bind_spaces, bind_ranges])
def test_markup_is_left_alone(bind):
    html = '<title>№ 1, 3–7</title><svg viewBox="0 0 100 10" aria-label="3–7"></svg>'
    assert bind(html) == html


def test_a_narrow_column_of_a_pdf_breaks_only_between_them(render):
    pdf = render('<p style="width: 1mm">Водители, № 1 стаж (3–7) табл. 4</p>')
    lines = PdfReader(BytesIO(pdf)).pages[0].extract_text().replace(NBSP, " ").splitlines()
    assert lines[:5] == ["Водители,", "№ 1", "стаж", "(3–7)", "табл. 4"]


def test_a_word_file_has_the_no_break_spaces(sample):
    file = render_docx(sample, {"markup": "<p>табл. 4, 3–7</p>"})
    assert word.paragraphs(file) == [f"табл.{NBSP}4, 3–7"]
