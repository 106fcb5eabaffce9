"""What the methodology says about questions, tables, money and terms."""

import subprocess
from dataclasses import replace
from decimal import Decimal
from html import unescape

import pytest
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.html import strip_tags

from tariffs.formats.printing.pdf import render_pdf
from tariffs.methodology import contents, tables
from tariffs.rating.book import AnswerRef, LongTermRule, Ref, Rule, RuleKind, TermStep, TermUnit
from tests.books import book
from tests.tariffs.rating.made_up import question, table, table_book

MOTOR = book("example-motor")


@pytest.fixture(autouse=True)
def _in_english():
    with translation.override("en"):
        yield


def assert_says(tariff, said, unsaid=()):
    html = render_to_string("methodology/document.html", contents(tariff))
    text = " ".join(unescape(strip_tags(html.replace("><", "> <"))).split())
    assert [phrase for phrase in said if phrase not in text] == []
    assert [phrase for phrase in unsaid if phrase in text] == []


def crossed(code, down, across):
    cells = (f"[{i}] [{j}] {i + 1}.{j:03}" for i in range(down) for j in range(across))
    return table(code, "x y", *cells)


def with_tables(*items):
    return table_book([question("x", "number"), question("y", "number")], items)


@pytest.mark.parametrize(
    ("product", "said", "unsaid"),
    [
        (
            "example-motor",
            [
                "What is insured Vehicles",
                "Driver's age whole number: 18–99",
                "over 3,000,000 3.9 2.6 —",
                "car 1,500–8,000",
                "Sum insured: 400,000 ₽",
                "chooses one base rate",
                "the one with the highest figure counts",
                "each whole year costs the yearly rate",
                "Where the base rate is in money, so is R",
            ],
            ["not set", "not insured for more", "gross rate, in percent"],
        ),
        (
            "example-property",
            ["wood 0.35 0.50 —", "divided by 365", "half up to 1.00 ₽", "premium of 3,000.00 ₽"],
            ["not insured for", "smallest unit", "in money"],
        ),
        (
            "example-travel",
            [
                "Days of the term \\ Sum insured 30,000 50,000 100,000",
                "in EUR for each insured, a day",
                "only the lowest applies to a risk. The set holds: Child; Group.",
                "no later than 31 Dec 2027",
                "minimum premium of 10.00 €",
            ],
            ["percent", "@", "₽"],
        ),
    ],
)
def test_an_example_is_described_truly(product, said, unsaid):
    assert_says(book(product), said, unsaid)


@pytest.mark.parametrize(
    ("months", "rule", "said", "unsaid"),
    [
        (18, "refused", "for longer than the scale covers", "up to a year"),
        (18, "full_months", "only to a term that is longer than the scale", "Exactly"),
        (6, "days", "that the scale does not cover, the yearly rate is", "is not insured."),
        (12, "days", "divided by 365", "Exactly"),
    ],
)
def test_the_term_rule_is_worded_for_its_scale(months, rule, said, unsaid):
    scale = (TermStep(TermUnit.MONTHS, months, Decimal(90)),)
    assert_says(replace(MOTOR, term_scale=scale, long_term=LongTermRule(rule)), [said], [unsaid])


def test_a_rule_on_an_answer_is_in_words():
    buses = Ref(answer=AnswerRef("type", frozenset(["bus"])))
    rule = Rule(Ref(risk="HULL"), RuleKind.EXCLUDES, (buses,))
    assert_says(replace(MOTOR, rules=(rule,)), ["Hull excludes Vehicle type: bus"])


def test_a_known_deviation_is_stated_with_its_formula():
    filing = book("combined-2018")
    risk = filing.risks["A1"]
    known = replace(risk.rates[0].derivation, claim_deviation=Decimal(77))
    risks = {"A1": replace(risk, rates=(replace(risk.rates[0], derivation=known),))}
    tariff = replace(filing, risks=risks, factors={}, rules=())
    assert_says(tariff, ["the deviation of claims is known", f"{known.mean_claim} 77"], ["pool"])


def test_tables_past_the_limits_are_left_to_the_workbook():
    tariff = with_tables(crossed("A", 200, 100), *(crossed(code, 85, 40) for code in "BCD"))
    printed = tables.printed_tables(tariff)
    assert [bool(item.blocks) for item in printed] == [False, True, True, False]
    assert "Number of figures: 20,000. Their range: 1.000–200.099." in printed[0].notes[-1]


def test_every_cell_of_a_wide_table_is_on_the_page():
    tariff = with_tables(crossed("A", 2, 45), table("empty", "x"), table("flat", "", "7.77"))
    pdf = render_pdf("methodology/document.html", contents(tariff))
    # Only what lies left of the right margin, in points.
    inside = ["pdftotext", "-x", "0", "-y", "0", "-W", "552", "-H", "842", "-", "-"]
    words = subprocess.check_output(inside, input=pdf).decode().split()
    assert {"7.77", *(f"{i}.{j:03}" for i in (1, 2) for j in range(45))} <= set(words)
