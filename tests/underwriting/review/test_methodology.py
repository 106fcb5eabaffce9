"""The methodology document, read back from its PDF."""

import io
import re
import subprocess
import unicodedata
from decimal import Decimal
from html import unescape

import pytest
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import translation
from pypdf import PdfReader
from weasyprint import HTML

from tariffs.formats.display import show
from tariffs.models import Product
from tariffs.rating.book import FactorKind
from tests.books import book
from tests.catalogue import published
from underwriting.office.models import Insurer


def squeezed(text):
    """Without the spaces and ligatures that depend on the layout."""
    return re.sub(r"\s", "", unicodedata.normalize("NFKC", text))


def broken_words(pdf, html):
    """Return the words and figures that the PDF prints in pieces, or the pieces."""

    def words(text):
        found = re.findall(r"[^\W\d_]{3,}|\d+(?:[.,]\d+)+", unicodedata.normalize("NFKC", text))
        return {word.lower() for word in found}

    whole = words(unescape(re.sub("<[^>]*>", " ", html.partition("<body>")[2])))
    printed = words(subprocess.check_output(["pdftotext", "-raw", "-", "-"], input=pdf).decode())
    pieces = {part for part in printed - whole if part.isalpha() and part in " ".join(whole)}
    return pieces | (whole - printed)


@pytest.fixture
def download(client, editor):
    client.force_login(editor)

    def text_of(version, language):
        response = client.get(reverse("review:methodology", args=[version.pk, language]))
        assert response["Content-Type"] == "application/pdf"
        pdf = response.getvalue()
        with translation.override(language):
            html = render_to_string("methodology/document.html", response.context[0].flatten())
        assert broken_words(pdf, html) == set()
        pages = PdfReader(io.BytesIO(pdf)).pages
        return squeezed("".join(page.extract_text() for page in pages))

    return text_of


def missing(text, phrases):
    return [phrase for phrase in phrases if squeezed(phrase) not in text]


def filed_content(filing):
    for risk in filing.risks.values():
        yield from (risk, *(rate.rate for rate in risk.rates))
        yield from (rate.derivation.claim_probability for rate in risk.rates if rate.derivation)
    for factor in filing.factors.values():
        yield from (factor, *(item.name for item in factor.inputs))
        for option in factor.options.values():
            yield from (option.name, option.ranges)


@pytest.mark.once
@pytest.mark.parametrize(
    ("product", "language", "said", "unsaid"),
    [
        (
            "accident-2021",
            "ru",
            ["УТВЕРЖДЕНО", "АО «Пример»", "γ = 0,95", "от 0 до 95", "до 7 дней", "0,93598 0,94"],
            ["Расчёт коридоров", "Расхождения"],
        ),
        (
            "construction",
            "ru",
            ["Базовые страховые тарифы и поправочные коэффициенты", "0,1–50", "однократно"],
            ["экономическое обоснование", "Структура тарифной ставки", "Коридор"],
        ),
        (
            "group-2018",
            "ru",
            ["19,5", "18 0,028 0,068", "2,4840 0,692*", "0,1–10"],
            ["коэффициентом вариации", "около 30% вместо 80,5%", "-72,14"],
        ),
        (
            "travel-2019",
            "en",
            [
                "APPROVED",
                "form a pool",
                "USD 0.0196 0.4408 7.15400 160.892 63.1510",
                "number of trips",
            ],
            ["yearly rate", "Combining covers"],
        ),
    ],
)
def test_a_filing_is_printed_whole(download, product, language, said, unsaid):
    Insurer.objects.create(name_ru="АО «Пример»")
    text = download(published(product), language)
    with translation.override(language):
        assert missing(text, map(show, filed_content(book(product)))) == []
    assert missing(text, said) == []
    unsaid = [*unsaid, "DRAFT", "ЧЕРНОВИК", "ПРОЕКТ"]
    assert missing(text, unsaid) == unsaid


def test_a_half_built_draft_is_watermarked_and_its_names_stay_text(download):
    name = '<img src="x"> & <b>Cargo</b>'
    draft = Product.objects.create(code="cargo", name_en=name).versions.create(number=1)
    assert missing(download(draft, "en"), ["DRAFT", name, "No risks have been entered"]) == []

    section = draft.sections.create(code="sea", name_ru="Море")
    draft.risks.create(code="LOSS", name_en="Total loss", section=section)
    theft = draft.risks.create(code="THEFT", name_en="Theft", section=section)
    theft.rates.create(rate=Decimal("0.70"), claim_probability=Decimal("0.01"), age_to=30)
    draft.term_steps.create(up_to=6, percent=Decimal(70))
    for kind in FactorKind:
        draft.factors.create(code=kind.value, name_en=f"Empty {kind}", kind=kind.value)
    said = ["Море", "Total loss a year not set", "≤ 30 0.70", "the scale does not cover"]
    assert missing(download(draft, "en"), [*said, *(f"Empty {kind}" for kind in FactorKind)]) == []


def test_there_is_no_document_in_another_language(client, editor, version):
    client.force_login(editor)
    assert client.get(reverse("review:methodology", args=[version.pk, "de"])).status_code == 404


def test_a_word_or_a_figure_that_is_too_wide_for_its_column_is_noticed():
    cell = '<p style="width: 8mm; overflow-wrap: break-word">однократно 15.100 да</p>'
    html = f"<body>{cell}</body>"
    assert broken_words(HTML(string=html).write_pdf(), html) >= {"однократно", "15.100"}


@pytest.mark.once
def test_the_overview_lists_the_texts_that_are_missing(client, editor):
    draft = Product.objects.create(code="cargo", name_en="Cargo").versions.create(
        number=1, legal_basis_ru="Закон", rounding_rule_ru="Вверх", rounding_rule_en="Up"
    )
    client.force_login(editor)
    expected = "write: legal basis (in English); sources and years of statistics. The"
    assert expected in client.get(draft.get_absolute_url()).text
