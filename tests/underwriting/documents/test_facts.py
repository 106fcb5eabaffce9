"""Documents of tariffs with questions, tables, objects and prices in money."""

import re
from dataclasses import replace
from decimal import Decimal

import pytest
from django.utils import translation

from tariffs.rating import rate, read_application
from tests.books import book, rated
from tests.underwriting.documents.samples import (
    APPLICATIONS,
    BUILDINGS,
    FAMILY,
    MOTOR,
    fleet,
    issued,
    pages,
    text,
)
from tests.underwriting.documents.test_justification import number
from underwriting.documents import lookups
from underwriting.documents.facts import Facts
from underwriting.quotes.services.documents import (
    Justification,
    client_quote_pdf,
    justification_pdf,
    options_pdf,
)

pytestmark = [pytest.mark.django_db, pytest.mark.once]


def missing(printed, *phrases):
    return [phrase for phrase in phrases if phrase not in printed]


def changed(application, **fields):
    return rate(replace(book(application["product"]), **fields), read_application(application))


def test_the_auditor_sees_the_facts_and_the_row_behind_each_figure():
    assert not missing(
        text(justification_pdf(issued(), rated(MOTOR))),
        "Sedan A001 Vehicle type: car Power, hp: 123",
        "2) Driver's age: 22; Years of experience: 1",
        "T2 Sum insured: over 3,000,000, lorry → 2.6% a year Tipper B002",
        "T3 car → 5,000 ₽ a year, chosen within 1,500–8,000 ₽",
        "Reason for the chosen base rate: No claims in a decade",
        "K2.1 Driver's age: 18–24, Years of experience: 0–2",
        "Sedan A001 (Drivers, no. 2) 1.9 1.9 Drivers: 1) Driver's age: 40",
        "Term (whole years: 1; by the term scale, started months: 3) 1.40",
        "T3 × K1.1 × K2.1 × Kt 5,000 × 1.2 × 1.9 × 1.40 = 15,960 ₽",
    )


def test_coarse_rounding_and_the_minimum_premium_add_up():
    assert not missing(
        text(justification_pdf(issued(), rated(BUILDINGS))),
        "Deductible 50,000.00 ₽",
        "stone, warehouse → 0.18% a year",
        "Deductible: over 0 to 100,000 0.9–0.98 0.93 Deductible: 50,000.00 ₽",
        "Reason: Sprinklers throughout",
        "rounded half up to 1.00 ₽",
        "0.18 × 0.93 × 181/365 ≈ 0.0830121 1,234,567.00 1,025.00 × 1",
        "Total for the risks 2,071.00 Top-up to the minimum premium 929.00 Total 3,000.00",
    )


def test_it_says_what_a_set_passed_over_and_what_had_no_row():
    assert not missing(
        text(justification_pdf(issued(), rated(FAMILY))),
        "Days of the term 11",
        "Minimum premium 10.00 €",
        "only the lowest applies",
        "Group (Number insured: 5–9) → 0.9 Child (Age: 2–13) → 0.6 Vera",
    )
    couple = Justification(issued(), rated(FAMILY | {"insured": FAMILY["insured"][:2]}))
    assert [factor.code for factor in couple.choices.lookups.without_row] == ["child", "group"]


def test_a_fleet_is_summarised_and_every_symbol_has_the_figure_that_is_multiplied():
    rating = rated(fleet(300))
    document = Justification(issued(), rating)
    figures = {rate.symbol: rate.rate for table in document.table_rates for rate in table.rates}
    for item in document.applied.values():
        figures |= {use.symbol or item.symbol: use.value for use in item.uses}
    figures["Kt"] = Decimal("1.4")
    worked = [item for _cover, _shared, items in document.arithmetic for item in items]
    for _row, symbols, product in worked:
        assert [figures[s] for s in symbols.split(" × ")] == [*map(number, product.split("×"))]
    assert sum(item.row.total.premium for item in worked) == rating.premium

    printed = pages(client_quote_pdf(issued(), rating))
    assert len(printed) <= 2
    assert "Unit 1" not in printed[0] and "Power" not in printed[0]
    assert not missing(
        printed[0],
        "Vehicles 300",
        "car (180); lorry (60); bus (60)",
        "375 in all Driver's age: 19 – 69",
        "26,046,078.25 400,000 2,201,220.00 28,247,298.25",
    )


def test_too_many_rows_of_a_table_are_counted_instead(monkeypatch):
    monkeypatch.setattr(lookups, "ROWS_LISTED", 5)
    document = Justification(issued(), rated(fleet(300)))
    (hull,) = document.table_rates[0].rates
    (drivers,) = document.applied["drivers", ""].uses
    assert hull.rate == (Decimal("2.9"), Decimal("6.2")) and "Rows in use: 6" in hull.whom
    assert drivers.value == (Decimal("0.9"), Decimal("1.9")) and "use: 7" in drivers.notes[0]


def test_a_long_list_gives_its_groups_answers_and_counts_those_left_out():
    application = APPLICATIONS["group-2018"]
    groups = [{"category": "Drivers", "answers": {"deductible": "1000"}}]
    facts = Facts(rated(application | {"groups": groups}), for_client=True)
    assert facts.of_policy == []
    assert facts.summary[0].lines == ["1,000.00\xa0₽ (20); no answer (40)"]
    assert [(group, answers[0].lines) for group, answers in facts.of_groups] == [
        ("Drivers", ["1,000.00\xa0₽"])
    ]


def test_a_project_has_a_name_and_a_site_and_no_sex_or_birth_date():
    answers = {"site": "<b>Условная</b>, 1", "site_hazards": "Паводки"}
    rating = rated(
        APPLICATIONS["construction"] | {"insured": [{"name": "Мост", "answers": answers}]}
    )
    with translation.override("ru"):
        printed = text(client_quote_pdf(issued(), rating))
    assert "Объект работ Мост Адрес площадки <b>Условная</b>, 1" in printed
    assert "Заявленные природные условия Паводки" in printed
    assert not re.search(r"Дата рождения|\bПол\b|Застрахованн", printed)


def test_the_client_sees_printed_answers_and_prices_but_no_tables():
    cheaper = BUILDINGS | {"answers": {"deductible": "0"}, "factors": []}
    offers = [(issued(), rated(each)) for each in (BUILDINGS, cheaper, MOTOR)]
    printed = text(options_pdf(offers))
    assert not missing(
        printed,
        "Deductible 50,000.00 ₽ 0.00 ₽ —",
        "North store Walls: stone Use: warehouse",
        "Top-up to the minimum premium 929.00",
        "Limit of liability 400,000 15,960.00 400,000",
    )
    assert not re.search("Power|Sprinklers|decade|table|×|→", printed)


def test_a_sum_in_another_currency_carries_its_sign():
    risks = dict(book("example-travel").risks)
    risks["MED"] = replace(risks["MED"], sum_currency="USD")
    rating = changed(FAMILY, risks=risks)
    assert not missing(text(justification_pdf(issued(), rating)), "50,000.00 $", "500.00 €")
    assert not missing(text(client_quote_pdf(issued(), rating)), "50,000 $", "500 €")
