"""Guidance and the client's wording, in every layer that an editor uses."""

from dataclasses import replace
from decimal import Decimal
from html import unescape

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone, translation

from tariffs.admin.changes import comparison
from tariffs.admin.overview import edit_url, linked_warnings
from tariffs.catalogue.checks import book_problems, book_warnings
from tariffs.catalogue.diff import compare, same_prices
from tariffs.catalogue.load import stored_book
from tariffs.catalogue.merge import merge
from tariffs.catalogue.store import store_draft
from tariffs.formats.display import show
from tariffs.formats.passages import changed_to, folded
from tariffs.models import Product
from tariffs.rating.book import (
    Band,
    BaseRate,
    Basis,
    Factor,
    FactorKind,
    FormulaInput,
    Option,
    Range,
    RateBook,
    Risk,
    Section,
)
from tariffs.rating.text import Name
from tariffs.workbook import export_table, export_workbook, import_workbook
from tests.catalogue import form_data, submit
from tests.tariffs.workbook.files import Excel, csv, history, refusal, spelled
from underwriting.api.models import Token

LONG = Name(
    "- Первый абзац; «с кавычками».\n\n" + "слово " * 600 + "конец",
    '- First, "quoted" <b>.\n\n' + "word " * 700 + "end",
)
ONE = Range(Decimal(1), Decimal(1))
OPTION = Option("short", (ONE,), band=Band(None, Decimal(18)))
FACTOR = Factor("length", Name("Срок", "Length"), FactorKind.BAND, {"short": OPTION})
RISK = Risk("fire", Name("Пожар", "Fire"), "main", Basis.YEAR, (BaseRate(Decimal("0.5")),))
BARE = RateBook(
    product="works",
    name=Name("Работы", "Works"),
    version=1,
    filing=Name(),
    effective_from=timezone.localdate(),
    sections={"main": Section("main", Name("Раздел", "Section"))},
    variants={},
    risks={"fire": RISK},
    factors={"length": FACTOR},
)
WORDED = replace(
    BARE,
    standard_wording=LONG,
    sections={"main": Section("main", Name("Раздел", "Section"), Name("Ущерб", "Damage"))},
    risks={
        "fire": replace(
            RISK,
            guidance=Name("О риске", "On the risk"),
            client_name=Name("Огонь", "Flames"),
            definition=Name("Горение", "Burning"),
            is_liability=True,
        )
    },
    factors={
        "length": replace(
            FACTOR,
            guidance=Name("О сроке", "On the length"),
            client_name=Name("Работы", "The works"),
            client_wording=Name("{number} мес.", "{number} months"),
            input_name=Name("Срок работ", "Length of the works"),
            input_unit=Name("мес.", "months"),
            options={
                "short": replace(OPTION, guidance=LONG, client_wording=Name("До", "To {number}"))
            },
        )
    },
)


@pytest.fixture
def draft(db):
    return store_draft(Product.objects.create(code="works", name_ru="Работы"), WORDED)


@pytest.mark.parametrize(
    ("kind", "wording", "error"),
    [
        ("band", "{number} months, 5%", None),
        ("band", "{months}", "{months} cannot be filled in. This factor has: {number}."),
        ("band", "{number months", "A curly bracket has no pair."),
        ("value", "{number}", "{number} cannot be filled in: this factor has no number."),
        ("formula", "{g-1}", None),
        ("formula", "{number}", "{number} cannot be filled in. This factor has: {g-1}."),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_wording_is_checked(kind, wording, error):
    rows = {
        "band": {},
        "value": {"options": {"": Option("", (ONE,))}},
        "formula": {"options": {}, "inputs": (FormulaInput("g-1", Name("Г"), *ONE, ONE),)},
    }
    factor = replace(FACTOR, kind=kind, client_wording=Name(en=wording), **rows[kind])
    problems = book_problems(replace(BARE, factors={"length": factor}))
    found = [(item.field, show(item.message)[: len(error or "")]) for item in problems]
    assert found == ([("client_wording_en", error)] if error else [])


def test_a_correction_brings_its_texts_and_keeps_those_of_the_editor():
    edited = replace(BARE, risks={"fire": replace(RISK, guidance=Name("Своё"))})
    merged = merge(BARE, edited, WORDED)
    assert merged.risks["fire"].guidance == Name("Своё", "On the risk")
    assert [change.table for change in compare(merged, WORDED)] == ["risk"]


def test_texts_change_no_price_and_a_range_or_a_basis_does():
    assert same_prices(BARE, WORDED)
    wider = replace(OPTION, ranges=(Range(Decimal(1), Decimal(2)),))
    for options in ({"short": wider}, {}):
        assert not same_prices(
            BARE, replace(BARE, factors={"length": replace(FACTOR, options=options)})
        )
    assert not same_prices(BARE, replace(BARE, risks={"fire": replace(RISK, basis=Basis.DAY)}))


def test_a_text_in_one_language_is_a_warning_only_in_a_tariff_that_has_both():
    half = replace(FACTOR, options={"short": replace(OPTION, client_wording=Name("До"))})
    book = replace(WORDED, factors={"length": half}, legal_basis=Name(en="The law"))
    assert book_warnings(WORDED) == book_problems(book) == []
    assert [(item.table, item.field) for item in book_warnings(book)] == [
        ("tariffversion", "legal_basis_ru"),
        ("option", "client_wording_en"),
    ]
    assert book_warnings(replace(book, risks={"fire": replace(RISK, name=Name("Пожар"))})) == []


def test_a_long_text_shows_what_changed_in_it_and_stays_text():
    text = " ".join(f"w{number}" for number in range(100))
    context = " ".join(f"w{number}" for number in range(42, 50))
    assert changed_to(text, text.replace("w50 ", "<b> ")).startswith(
        f'<span class="long-text"> … {context}<del> w50</del><ins> &lt;b&gt;</ins> w51 '
    )
    assert "<ins>\nw51</ins>" in changed_to(text, text.replace("w50 ", "w50\n"))
    assert f"<del>{text}</del>\n<ins>Other</ins>" in changed_to(text, "Other")
    assert "<b>" not in folded(LONG.en) + changed_to(LONG.en, "")
    assert LONG.en in unescape(changed_to("", LONG.en))
    assert changed_to("<0.30", "0.3") == "<del>&lt;0.30</del> → <ins>0.3</ins>"


def test_a_comparison_keeps_the_texts_apart_from_the_figures():
    def fields(changes):
        return [(item.title, [line.field for line in item.differences]) for item in changes]

    risk = replace(RISK, basis=Basis.DAY, guidance=Name(en="On the risk"))
    added = replace(FACTOR, code="new", name=Name(en="New"), options={}, guidance=Name(en="On it"))
    after = replace(BARE, risks={"fire": risk}, factors={"new": added})
    before = replace(BARE, factors=WORDED.factors)
    found = comparison(compare(before, after))
    assert fields(found.texts) == [(name, ["guidance in English"]) for name in ("Fire", "New")]
    assert [item.action for item in found.changes] == ["~", "-", "+", "-"]
    assert "guidance" not in str(fields(found.changes))


@pytest.mark.once
def test_the_workbook_carries_them_and_a_file_without_their_columns_keeps_them(draft, editor):
    expected, content = spelled(draft), export_workbook(draft)
    excel = Excel(content=content)
    cell = excel.cell("Factor options", "length", "Guidance in English")
    assert (cell.value, cell.alignment.wrap_text, cell.number_format) == (LONG.en, True, "@")
    assert excel.cell("Factor options", "length", "Band to").alignment.vertical == "top"
    assert cell.parent.row_dimensions[cell.row].height == 60

    older = [
        csv("Code;Section;Name in English", "fire;main;Fire"),
        csv("Factor;Code;Allowed values", "length;short;1"),
    ]
    for file in (content, *older):
        assert not import_workbook(file, editor, draft).changed

    options = export_table(draft, "option", "csv")
    draft.factors.get().options.update(guidance_ru="", guidance_en="")
    import_workbook(options, editor, draft)
    assert spelled(draft) == expected

    excel.type("Factor options", "length", "Wording for the client in English", "{days}")
    excel.type("Risks", "fire", "Guidance in English", "x" * 4001)
    titles = [problem.title for problem in refusal(excel.saved(), editor, draft)]
    assert titles == ["Guidance in English", "Wording for the client in English"]

    excel = Excel(content=content)
    excel.type("Risks", "fire", "Guidance in English", None)
    [table] = import_workbook(excel.saved(), editor, draft, dry_run=True).tables
    assert table.rows[0].cells["guidance_en"] == ("On the risk", "")

    Product.objects.update(code="out-of-the-way")
    assert not compare(stored_book(import_workbook(content, editor).version), WORDED)


@pytest.mark.once
@pytest.mark.parametrize("language", ["ru", "en"])
def test_a_text_that_looks_like_a_formula_or_a_table_stays_text(draft, editor, language):
    texts = {
        "guidance_ru": "=СУММ(A1;A2)\n" + "а;б;в;г\n" * 40 + "@конец",
        "guidance_en": '+1,"2"\n' + "a,b,c,d\n" * 40 + "end",
        "definition_en": "-",
        "client_name_en": "'=1",
    }
    for kind in ("xlsx", "csv"):
        draft.risks.update(**texts)
        with translation.override(language):
            content = export_table(draft, "risk", kind)
        draft.risks.update(**dict.fromkeys(texts, ""))
        import_workbook(content, editor, draft)
        assert draft.risks.values(*texts).get() == texts


@pytest.mark.once
def test_the_admin_keeps_line_breaks_and_never_cuts_a_text(client, draft):
    factor, recorded = draft.factors.get(), len(history())
    for row in (factor, draft.risks.get(), draft.sections.get()):
        page = client.get(edit_url(row))
        assert 'maxlength="4000"' not in page.text
        posted = {
            name: [value.replace("\n", "\r\n") for value in values]
            for name, values in form_data(page).items()
        }
        assert client.post(edit_url(row), posted).status_code == 302
    assert len(history()) == recorded

    refused = submit(client, edit_url(factor), {"options-0-guidance_en": "x" * 4001}).text
    assert "x" * 4001 in refused
    assert "at most 4000 characters (it has 4001)" in refused
    refused = submit(client, edit_url(factor), {"options-0-client_wording_en": "{days}"}).text
    assert "{days} cannot be filled in" in refused

    submit(client, edit_url(factor), {"options-0-guidance_en": "One\r\nTwo"})
    assert factor.options.get().guidance == Name(LONG.ru, "One\nTwo")
    overview = client.get(draft.get_absolute_url()).text
    for text in ("Damage", "On the risk", "Flames", "Burning", "{number} months", "One\nTwo"):
        assert text in overview

    submit(client, f"{edit_url(draft)}?part=offer", {"standard_wording_en": ""})
    draft.refresh_from_db()
    assert [url for _warning, url in linked_warnings(draft)] == [f"{edit_url(draft)}?part=offer"]


@pytest.mark.once
def test_the_api_and_the_product_page_give_them(draft, underwriter):
    draft.published_at = timezone.now()
    draft.save()
    client = Client(HTTP_AUTHORIZATION=f"Bearer {Token.objects.grant(underwriter, 'tests')}")
    client.force_login(underwriter)
    client.cookies["django_language"] = "en"

    catalogue = client.get("/api/v1/products/works/versions/1").json()
    [section], [risk], [factor] = (catalogue[key] for key in ("sections", "risks", "factors"))
    for given, item in (
        (section, WORDED.sections["main"]),
        (risk, WORDED.risks["fire"]),
        (factor, WORDED.factors["length"]),
        (factor["options"][0], WORDED.factors["length"].options["short"]),
    ):
        texts = {key: text._asdict() for key, text in vars(item).items() if type(text) is Name}
        assert texts.items() <= given.items()
    assert risk["is_liability"] is True

    page = unescape(client.get(reverse("quotes:product", args=["works"])).text)
    for text in ("On the risk", "Burning", "On the length", "Length of the works, months", LONG.en):
        assert text in page
