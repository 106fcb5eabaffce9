"""The offer and the methodology in Word say what their PDFs say."""

import re
from html import unescape

import pytest
from django.template.loader import render_to_string
from django.utils import translation

from tariffs.formats.printing.word import render_docx
from tariffs.methodology import contents
from tests import word
from tests.books import book
from tests.offers import OFFERS
from underwriting.documents.client import ClientQuote
from underwriting.office import word_templates
from underwriting.office.models import Insurer
from underwriting.quotes.services.documents import client_quote_docx, options_docx, quote_record

pytestmark = [pytest.mark.django_db, pytest.mark.once]


def letters(text):
    return "".join(text.split()).upper()


def letters_of_html(template_name, context):
    """Return the text that the PDF is laid out from, without its footer and its charts."""
    html = render_to_string(template_name, context)
    body = re.sub(r"(?s)^.*?running-footer.*?</div>|<svg.*?</svg>", "", html)
    return letters(unescape(re.sub(r"<[^>]*>", "", body)))


def use_template(monkeypatch, file):
    monkeypatch.setattr(Insurer, "word_template", lambda _self, _language: file)


@pytest.mark.parametrize("language", ["ru", "en"])
@pytest.mark.parametrize("name", OFFERS)
def test_an_offer_has_every_letter_of_the_pdf_in_order(name, language):
    sample = OFFERS[name](language)
    with translation.override(language):
        file = client_quote_docx(sample.issued(), sample.rating)
        offer = ClientQuote(quote_record(sample.issued(), sample.rating), sample.rating)
        expected = letters_of_html(offer.template_name, offer.context)

    word.assert_valid(file)
    assert letters(word.text(file)) == expected
    assert "Q-2026-000042" in word.text(file, "footer")
    assert word.select(file, "//w:instrText/text()", "footer") == [" PAGE ", " NUMPAGES "]
    assert word.watermarks(file) == set()


@pytest.mark.parametrize(("product", "language"), [("group-2018", "ru"), ("example-motor", "en")])
def test_the_methodology_has_every_letter_and_formula_and_a_table_of_contents(product, language):
    name = "methodology/document.html"
    with translation.override(language):
        context = contents(book(product))
        file, html = render_docx(name, context), render_to_string(name, context)
        assert letters(word.text(file)) == letters_of_html(name, context)

    word.assert_valid(file)
    assert len(word.select(file, "//w:drawing")) == html.count("<img") + html.count("<svg") > 0
    references = [code.split()[1] for code in word.select(file, "//w:instrText/text()")]
    headings = word.select(file, "//w:p[w:pPr/w:pStyle/@w:val='Heading1']/w:bookmarkStart/@w:name")
    assert references == headings != []


def test_the_starter_prints_the_same_offer_as_the_standard_design(monkeypatch):
    Insurer.objects.create(
        name_ru="Sample", address_ru="Moscow", tax_number="1", licence="2", phone="3", email="4"
    )
    sample = OFFERS["trip"]("en")
    standard = client_quote_docx(sample.issued(), sample.rating)
    use_template(monkeypatch, word_templates.starter(logo=""))

    file = client_quote_docx(sample.issued(), sample.rating)

    word.assert_valid(file)
    assert word.paragraphs(file) == word.paragraphs(standard)
    assert word.text(file, "footer") == word.text(standard, "footer")


def test_a_placeholder_lists_what_differs_between_alternatives(monkeypatch):
    line = word.paragraph("{{ policyholder }}: {{ number }}. {{ broker }}")
    use_template(monkeypatch, word.template(line + word.OFFER))
    sample = OFFERS["construction"]("en")
    quotes = sample.issued(), sample.issued(option=2, number="Q-2026-000043", broker="")

    file = options_docx([(quote, sample.rating) for quote in quotes])

    word.assert_valid(file)
    assert word.paragraphs(file)[:2] == [
        "Sample Builders LLC: Q-2026-000042 / Q-2026-000043. Example Insurance Brokers LLC / —",
        "Insurance alternatives",
    ]
