"""What the client's quote says. Only the last tests render it."""

import re
from dataclasses import replace
from decimal import Decimal
from io import BytesIO

import pytest
from django.utils import translation
from openpyxl import load_workbook

from tariffs.rating import rate, read_application
from tariffs.rating.text import Name
from tests import offers
from tests.books import PRODUCTS, book, rated, with_items
from tests.underwriting.documents import samples
from tests.underwriting.insured.test_answers import persons, read_with
from underwriting.documents.client_names import distinct_names, sum_title
from underwriting.documents.comparison import comparison
from underwriting.documents.content import RowKind
from underwriting.insured.reader.headings import named_risks
from underwriting.insured.reader.types import ListContext
from underwriting.quotes.services.documents import Offer, client_quote_pdf, schedule_xlsx

GROUP, TRIP = offers.group("en"), offers.trip("en")
SITE, MOTOR = offers.construction("en"), offers.motor("en")
NO_TEXT = Name("", "")


def offer(sample, tariff=None, **fields):
    rating = rate(tariff, read_application(sample.application)) if tariff else sample.rating
    return Offer(sample.issued(**fields), rating)


def plain(text):
    return " ".join(text.split())


def by_label(items):
    return {item.label: plain(item.text) for item in items}


def lines(rows):
    return [" | ".join(plain(f"{cell.text} {cell.note}") for cell in row.cells) for row in rows]


def number(cell):
    return Decimal(cell.text.replace(",", "").replace("—", "0"))


def everything(document):
    sections = [tuple(section) for section in document.sections]
    return str([document.deal, sections]).replace("\\xa0", " ")


def with_categories(count):
    listed = [person | {"sums": {}} for person in GROUP.application["insured"]]
    return GROUP.changed(
        groups=[], insured=[p | {"category": f"Shop {n % count}"} for n, p in enumerate(listed)]
    )


def test_a_project_states_its_object_site_deductible_limits_and_beneficiary():
    assert list(by_label(offer(SITE).deal).items())[2:] == [
        ("Insured works", "A 12-storey block of flats with an underground car park"),
        ("Site", "Plot 7, Plan Street, Obraztsovo"),
        ("Period of cover", "1 Mar 2027 – 31 Aug 2028"),
        ("Territory", "The site within its fence"),
        ("Kind of deductible", "unconditional"),
        ("Amount of the deductible", "500,000.00 ₽"),
        ("Limits and sub-limits", "Removal of debris: 10,000,000 ₽ for each loss"),
        ("Beneficiary", "Example Bank JSC, as pledgee"),
    ]


def test_a_coefficient_prints_only_through_its_client_wording():
    conditions = by_label(offer(SITE).conditions.items)
    assert list(conditions) == ["Also covered", "Clauses included"]
    assert conditions["Clauses included"].startswith("001 — strikes, riots and civil commotion 002")
    assert "Applies to: “Contract works: all risks”" in conditions["Also covered"]
    assert by_label(offer(TRIP).conditions.items) == {
        "Also covered": "the declared sports and activities"
        " Applies to: Boris Obraztsov, Anna Obraztsova"
    }


def test_a_discount_for_playing_no_sport_says_nothing_of_sport():
    application = samples.APPLICATIONS["accident-2021"]
    occupation, sport, currency = application["factors"]
    factors = [occupation, sport | {"value": "0.8"}, currency]
    sample = offers.Sample(application | {"factors": factors}, {})
    assert "sport" not in everything(offer(sample)).lower()


def test_a_tariff_without_texts_goes_by_the_filings_names_and_states_no_conditions():
    def bare(item):
        texts = ("client_name", "client_wording")
        return replace(item, **{name: NO_TEXT for name in texts if hasattr(item, name)})

    tariff = book("group-2018")
    factors = [
        replace(bare(factor), options={code: bare(each) for code, each in factor.options.items()})
        for factor in tariff.factors.values()
    ]
    tariff = with_items(
        replace(tariff, rules_title=NO_TEXT, rules_number=NO_TEXT, rules_date=None),
        risks=map(bare, tariff.risks.values()),
        sections=map(bare, tariff.sections.values()),
        factors=factors,
    )
    document = offer(GROUP, replace(tariff, standard_wording=NO_TEXT))
    assert list(by_label(document.deal))[:3] == ["Product", "Period of cover", "Number of insured"]
    assert lines(document.cover.table.rows)[1].startswith("Death (accident) | 3,000,000")
    assert document.conditions.is_empty and document.standard_wording.is_empty


def test_a_group_is_one_table_of_categories_and_risks():
    table = offer(GROUP).cover.table
    assert lines(table.head)[0] == (
        " | Managers 8 persons | Office staff 42 persons | Workshop staff 70 persons"
        " | Total 120 persons"
    )
    rows = lines(table.rows)
    assert rows[0] == "Accident and illness"
    # 8 × 3,000,000 × 0.26%, 42 × 1,000,000 × 0.26% and 70 × 1,500,000 × 0.26% × 1.2.
    assert rows[1] == (
        "Death by accident | 3,000,000 | 62,400.00 | 1,000,000 | 109,200.00"
        " | 1,500,000 | 327,600.00 | 499,200.00"
    )
    assert "| — | — |" in rows[4]
    assert "500,000 41 persons" in rows[6]


@pytest.mark.parametrize(
    "sample",
    [GROUP, MOTOR, with_categories(7).changed(covers=GROUP.application["covers"][:3])],
    ids=["categories across", "objects across", "risks across"],
)
def test_premiums_side_by_side_add_up_both_ways(sample):
    table = offer(sample).cover.table
    body = [row.cells for row in table.rows if row.kind is RowKind.PLAIN]
    grid = [list(map(number, [*cells[2::2], cells[-1]])) for cells in body]
    assert all(sum(row[:-1]) == row[-1] for row in grid)
    totals = list(map(number, table.rows[-1].cells[1:]))
    assert list(map(sum, zip(*grid, strict=True))) == totals
    assert totals[-1] == sample.rating.premium


def test_many_categories_and_risks_run_down_the_page_and_add_up():
    sample = with_categories(5)
    rows = offer(sample).cover.table.rows
    parts = [row.cells for row in rows if row.kind is RowKind.PART]
    assert [cells[0].text for cells in parts[:5]] == [f"Shop {n}" for n in range(5)]
    assert sum(number(cells[1]) for cells in parts) == 5 * 120
    assert sum(number(cells[-1]) for cells in parts) == sample.rating.premium


def test_figures_too_long_to_stand_side_by_side_run_down_the_page():
    def first_heading(amount):
        covers = [{"risk": risk, "sum_insured": amount} for risk in ("A1", "A3a")]
        return lines(offer(with_categories(3).changed(covers=covers)).cover.table.head)[0]

    assert first_heading("9000000").startswith(" | Shop 0")
    assert first_heading("900000000").startswith(" | Death by accident")
    assert first_heading("9000000000").startswith("Cover | Persons")


def test_sums_that_all_differ_are_given_as_a_range_and_a_total():
    document = offer(offers.Sample(samples.long_list(100), {}))
    assert "100 | 300,000 – 300,693 30,034,650 in all" in lines(document.cover.table.rows)[1]
    assert "the least and the greatest" in document.cover.notes[0]


@pytest.mark.parametrize("product", [*PRODUCTS, "BUILDINGS", "FAMILY", "MOTOR"])
def test_every_table_fills_its_columns_and_shows_no_long_rate_or_code(product):
    application = samples.APPLICATIONS.get(product) or getattr(samples, product)
    document = offer(offers.Sample(application, {"payment_plan": {}}))
    for table in filter(None, (section.table for section in document.sections)):
        assert sum(table.widths) == 100 and min(table.widths) > 0
        spans = {sum(cell.span for cell in row.cells) for row in (*table.head, *table.rows)}
        assert spans == {len(table.widths)}
    codes = "|".join(cover["risk"] for cover in application["covers"])
    assert not re.search(rf"≈|\.\d{{5}}|\b({codes})\b", everything(document))


def test_a_liability_cover_has_a_limit_and_not_a_sum_insured():
    with translation.override("ru"):
        mixed = offer(SITE).cover.table
        alone = offer(SITE.changed(covers=SITE.application["covers"][3:], factors=[])).cover.table
    assert ["Лимит ответственности" in row for row in lines(mixed.rows)[1:6]] == [0, 0, 0, 1, 1]
    assert "Лимит ответственности, ₽" in lines(alone.head)[0]


def test_those_left_out_of_the_list_or_of_a_cover_are_named():
    assert by_label(offer(GROUP).exclusions.items) == {
        "Not insured": "P. Chernovikov, aged over 75",
        "Insured in part": "Not covered for “Death by illness”: Testov V.; Testova M.",
    }
    assert offer(TRIP).exclusions.is_empty


def test_many_who_lack_a_cover_are_counted():
    listed = [
        person | {"sums": {"A1": "0"}} if place % 4 == 0 else person
        for place, person in enumerate(GROUP.application["insured"])
    ]
    texts = [plain(item.text) for item in offer(GROUP.changed(insured=listed)).exclusions.items]
    assert "Not covered for “Death by accident”: 30 persons, as marked in the schedule" in texts


def test_the_underwriters_texts_are_paragraphs_and_numbered_points():
    document = offer(MOTOR, special_conditions="One.\n\nTwo.", subjectivities="1. Keys\n- 2 photos")
    assert document.special_conditions.paragraphs == ["One.", "Two."]
    assert document.subjectivities.points == ["Keys", "2 photos"]


def test_instalments_are_listed_and_a_foreign_premium_says_how_it_is_paid():
    assert lines(offer(SITE).payment.table.rows) == [
        "1 | 25 Feb 2027 | 1,909,866.36",
        "2 | 1 Sep 2027 | 1,432,399.78",
        "3 | 1 Mar 2028 | 1,432,399.77",
    ]
    assert not offer(SITE).payment.paragraphs
    assert plain(offer(TRIP).payment_plan.text) == "In one payment, by 29 Jan 2027"
    assert "paid in roubles" in offer(TRIP).payment.paragraphs[0]
    own = replace(book("travel-2019"), rouble_payment=Name("Курс плюс 1%.", "The rate plus 1%."))
    assert offer(TRIP, own).payment.paragraphs == ["The rate plus 1%."]


def test_a_long_plan_is_printed_in_two_halves():
    rows = lines(offer(MOTOR, payment_plan={"instalments": 5}).payment.table.rows)
    assert rows[0] == "1 | 1 Jan 2027 | 43,709.00 |  | 4 | 1 Jul 2027 | 43,709.00"
    assert rows[2] == "3 | 1 May 2027 | 43,709.00 |  |  |  | "


@pytest.mark.parametrize("plan", [{"instalments": {"typed": "many"}}, {"instalments": 13}])
def test_a_draft_with_a_faulty_plan_promises_none(plan):
    document = offer(MOTOR, payment_plan=plan)
    assert document.payment_plan.text == "To be agreed" and document.payment.is_empty


def test_a_condition_that_differs_for_everyone_is_left_to_the_schedule():
    def payout(percent):
        inputs = {"group_1": "100", "group_2": str(percent), "group_3": "40"}
        return {"age": 40, "factors": [{"code": "disability_payout", "inputs": inputs}]}

    changes = {"factors": [], "insured": list(map(payout, range(60, 80)))}
    sample = offers.Sample(samples.APPLICATIONS["combined-2018"] | changes, {})
    (item,) = offer(sample).conditions.items
    assert item.text == "individually, as stated in the schedule"
    sheet = load_workbook(BytesIO(schedule_xlsx(sample.issued(), sample.rating))).active
    last = {title.value: cell.value for title, cell in zip(sheet[4], sheet[24], strict=True)}
    assert re.search(r"79%.*\(“Disability”\)", last["Individual conditions"])


@pytest.mark.parametrize("language", ["ru", "en"])
@pytest.mark.parametrize("name", ["group", "trip"])
def test_the_schedule_has_the_offers_names_and_reads_back(name, language):
    sample = offers.OFFERS[name](language)
    with translation.override(language):
        content = schedule_xlsx(sample.issued(), sample.rating)
        first_cover = offer(sample).cover.table.rows[1].cells[0].text
    assert any(
        cell.value.endswith(first_cover) for cell in load_workbook(BytesIO(content)).active[4]
    )
    terms = {k: v for k, v in sample.application.items() if k not in ("insured", "groups")}
    read = persons(read_with(book(terms["product"]), content, terms))

    def sums(rating):
        return [(line.insured, line.risk.code, line.sum_insured) for line in rating.lines]

    assert sums(rated(terms | {"insured": read})) == sums(sample.rating)


@pytest.mark.parametrize("language", ["ru", "en"])
@pytest.mark.parametrize("product", PRODUCTS)
def test_the_list_reader_knows_every_cover_by_its_name_in_the_schedule(product, language):
    tariff = book(product)
    covers = [{"risk": code} for code in tariff.risks]
    terms = ListContext.of(tariff, read_application({"covers": covers}))
    with translation.override(language):
        for code, name in distinct_names(tariff.risks.values()).items():
            assert named_risks(f"{sum_title([tariff.risks[code]])}, RUB\n{name}", terms) == [code]


def test_alternatives_open_with_their_premiums_and_list_what_differs():
    answers = SITE.application["answers"] | {"deductible": "1500000"}
    factors = [each for each in SITE.application["factors"] if each.get("option") != "006"]
    lean = SITE.changed(answers=answers, covers=SITE.application["covers"][:4], factors=factors)
    second = offer(lean, option=2, option_name="Lean", payment_plan={}, subjectivities="Keys")
    table = comparison([offer(SITE), second]).table
    assert "Alternative 2. Lean" in lines(table.head)[0]
    assert lines(table.rows)[0].startswith("Premium | 4,774,665.91 ₽ | ")
    assert lines(row for row in table.rows if row.kind is RowKind.DIFFERS) == [
        "Premium payable | In 3 instalments | In one payment",
        "Amount of the deductible | 500,000.00 ₽ | 1,500,000.00 ₽",
        "Liability for damage to third parties' property | 30,000,000 ₽ | —",
        "Clauses included: 006 — costs of overtime, night and holiday work and express freight"
        " | ✓ | —",
        "Required before cover begins | see alternative 1 | see alternative 2",
    ]


def test_alternatives_show_a_categorys_sum_and_to_whom_a_condition_applies():
    rows = lines(comparison([offer(GROUP), offer(GROUP.changed(groups=[]))]).table.rows)
    assert (
        "Death by accident | Managers: 3,000,000 ₽ Office staff: 1,000,000 ₽"
        " Workshop staff: 1,500,000 ₽ | 1,000,000 ₽"
    ) in rows
    family = TRIP.application["insured"]
    all_ski = TRIP.changed(insured=[each | {"factors": family[0]["factors"]} for each in family])
    last = lines(comparison([offer(TRIP), offer(all_ski)]).table.rows)[-1]
    assert last.endswith("activities | Boris Obraztsov, Anna Obraztsova | ✓")


@pytest.mark.django_db
@pytest.mark.once
@pytest.mark.parametrize("language", ["ru", "en"])
def test_120_persons_fit_in_two_pages(language):
    sample = offers.group(language)
    with translation.override(language):
        pages = samples.pages(client_quote_pdf(sample.issued(), sample.rating))
    assert len(pages) == 2
    for key in ("broker", "special_conditions", "excluded"):
        assert sample.details[key] in " ".join(pages)


@pytest.mark.django_db
@pytest.mark.once
def test_the_underwriters_texts_stay_text_and_a_long_one_is_printed_whole():
    texts = dict.fromkeys(("broker", "special_conditions", "subjectivities"), "<b>A</b> {{ 1 }}")
    excluded = "\n".join(f"Person number {n}" for n in range(500))
    printed = samples.text(client_quote_pdf(MOTOR.issued(**texts, excluded=excluded), MOTOR.rating))
    assert (printed.count("<b>A</b> {{ 1 }}"), printed.count("Person")) == (3, 500)
