"""What the justification gives as the grounds of each figure. These tests read its HTML."""

import re
from dataclasses import replace
from datetime import date
from decimal import Decimal
from html import unescape

import pytest
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.html import strip_tags

from tariffs.rating.book import Band, BandSource, FactorKind, Option
from tariffs.rating.text import Name
from tests.books import rated
from tests.tariffs.rating.made_up import factor, priced, question, ranges, small_book, table_book
from tests.underwriting.documents.samples import APPLICATIONS, MOTOR, covers, fleet
from underwriting.documents.base import QuoteRecord
from underwriting.documents.justification import TariffJustification

TRIP = APPLICATIONS["travel-2019"]
WORKS = APPLICATIONS["construction"]
GUARD = factor("guard", "0.5..2", questions=frozenset({"alarm"}))
GUARDED = table_book(
    [question("alarm", "choice", "none local"), question("floor", "number")], [], GUARD
)


def document(rating):
    return TariffJustification(QuoteRecord(title="Q"), rating)


def printed(rating):
    justification = document(rating)
    context = {"today": date(2027, 1, 1), "quote": justification.quote, "priced": justification}
    html = render_to_string(justification.template_name, context)
    return " ".join(unescape(strip_tags(html.replace("><", "> <"))).split())


def answers(rating, code, option=""):
    uses = document(rating).applied[code, option].uses
    return [{answer.title: answer.lines for answer in use.answers} for use in uses]


def guard(value, reason="Seen"):
    return [{"code": "guard", "value": value, "reason": reason}]


def test_a_coefficient_has_its_own_answers_beside_it_and_then_the_reason():
    given = {"deductible_kind": "unconditional", "deductible": "500000", "beneficiary": "A bank"}
    assert (
        "0.2–1 0.85 Kind of deductible: unconditional Amount of the deductible: 500,000.00 ₽"
        " Reason: Half a million K"
    ) in printed(rated(WORKS | {"answers": given}))


def test_an_option_has_questions_that_the_factors_other_options_lack():
    chosen = [
        {"code": "risk_factor", "option": option, "value": "0.9", "reason": "Agreed"}
        for option in ("deductible", "age_sex")
    ]
    asked = {"factors": chosen, "groups": [], "answers": {"deductible_kind": "conditional"}}
    rating = rated(APPLICATIONS["group-2018"] | asked)
    assert answers(rating, "risk_factor", "deductible") == [{"Kind of deductible": ["conditional"]}]
    assert answers(rating, "risk_factor", "age_sex") == [{}]


def test_each_value_has_the_answers_of_those_to_whom_it_applies():
    insured = [
        {"answers": {"alarm": "none", "floor": "3"}, "factors": guard("1.5")},
        {"answers": {"alarm": "local"}, "factors": guard("0.8"), "count": 2},
        {"factors": guard("0.8")},
        {"answers": {"alarm": "none"}},
    ]
    assert answers(priced(GUARDED, insured=insured), "guard") == [
        {"alarm": ["none"]},
        {"alarm": ["local (2); no answer (1)"]},
    ]


def test_many_individual_values_share_a_count_of_the_answers():
    insured = [
        {"answers": {"alarm": "local" if n % 3 else "none"}, "factors": guard(f"1.{n:02}")}
        for n in range(30)
    ]
    rating = priced(GUARDED, insured=insured)
    assert answers(rating, "guard") == [{"alarm": ["local (20); none (10)"]}]


def test_a_row_of_a_table_has_the_answers_that_fell_in_its_bands():
    assert answers(rated(MOTOR), "power") == [{"Power, hp": ["123"]}, {"Power, hp": ["317"]}]
    lowest, *_rest = answers(rated(fleet(300)), "power")
    assert lowest == {"Power, hp": ["60 – 70"]}


def test_the_number_of_a_band_is_named_and_says_if_it_is_only_the_term():
    typed = WORKS | {"factors": [{"code": "duration", "input": "20"}]}
    with translation.override("ru"):
        assert "1,7 Срок работ: 18 мес. (по сроку страхования) K" in printed(rated(WORKS))
        assert "1,7 Срок работ: 20 мес. Kt" in printed(rated(typed))


@pytest.mark.parametrize(
    ("source", "given", "expected"),
    [
        (BandSource.INPUT, {"input": "7"}, "size: 7"),
        (BandSource.TERM_MONTHS, {}, "Term: 12 mo."),
        (BandSource.TERM_DAYS, {}, "Term: 365 d."),
        (BandSource.AGE, {}, "Age: 30–45"),
        (BandSource.HEAD_COUNT, {}, "Number of insured: 2"),
    ],
)
def test_a_number_that_the_editor_did_not_name_goes_by_its_source(source, given, expected):
    band = Option("b1", ranges("1.1"), band=Band(Decimal(1), Decimal(400)))
    tariff = small_book({"A": "1"}, factor("size", [band], FactorKind.BAND, band_source=source))
    rating = priced(tariff, factors=[{"code": "size"} | given], insured=[{"age": 30}, {"age": 45}])
    assert f"K1 size: 1–400 1.1 1.1 {expected} Kt" in printed(rating)


def test_a_gap_is_put_down_to_the_rounding_of_q_only_where_that_explains_it():
    said = printed(rated(TRIP | {"covers": covers("100000", "R1", "R6", "R30", "R58")}))
    differences = said.partition("Gap, % Explanation")[2].partition("Coefficients and term")[0]
    assert (
        "0.00020978 0.00016† -23.73 Within the rounding of q. For example, q = 0.0000015 rounds to"
        " the filed 0.000002 and gives Tb = 0.00015733, which rounds to T."
    ) in differences
    assert "0.015591 0.01424* -8.67 The filed inputs do not give this rate." in differences
    assert "1.7001 1.70000† ≈0.00 Within the rounding of q. No" in differences
    assert "0.00332" not in differences
    assert "Explanation" not in printed(rated(TRIP | {"covers": covers("100000", "R1")}))


def test_days_and_trips_have_a_symbol_each():
    said = printed(rated(TRIP))
    assert re.findall(r"(Kt\d?) Term \((.*?)\)", said) == [
        ("Kt1", "insured days: 14"),
        ("Kt2", "trips: 1"),
    ]
    assert re.findall(r"T × K1 × (Kt\d?)", said) == ["Kt1", "Kt1", "Kt2", "Kt2"]


def test_a_liability_cover_has_a_limit_instead_of_a_sum_insured():
    def said(*risks):
        return printed(rated(WORKS | {"covers": covers("1000000", *risks), "factors": []}))

    assert "limit" not in said("W1").lower()
    assert "Rate, % Sum insured or limit, RUB" in said("W1", "W5")
    assert said("W1", "W5").count("· limit of liability") == 1
    tariff = small_book({"A": "1"})
    liability = replace(
        tariff.risks["A"], is_liability=True, name=Name(en="Harm"), sums=ranges("100000")
    )
    with translation.override("ru"):
        only = printed(priced(replace(tariff, risks={"A": liability})))
    assert "Тариф, % Лимит ответственности, RUB" in only
    assert "Допустимый лимит ответственности по риску «Harm»: 100 000 ₽" in only


def test_computed_figures_are_short_and_typed_ones_are_whole():
    chosen = [
        {"code": code, "value": value, "reason": "Fitted"}
        for code, value in (("geography", "1.123456789"), ("deductible", "0.987654321"))
    ]
    said = printed(rated(WORKS | {"covers": covers("1000000", "W1"), "factors": chosen}))
    assert "0.388 × 1.123456789 × 0.987654321 × 18/12 ≈ 0.64578 " in said
    assert "multiply to ≈1.10959." in said
