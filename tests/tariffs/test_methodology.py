"""What the methodology says. Most of these tests read its HTML."""

import re
import subprocess
from dataclasses import replace
from decimal import Decimal
from html import unescape

import pytest
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.html import strip_tags

from tariffs.formats.display import show
from tariffs.formats.printing.pdf import render_pdf
from tariffs.methodology import contents, tables
from tariffs.methodology.missing import missing_texts
from tariffs.rating.book import AnswerRef, LongTermRule, Ref, Rule, RuleKind, TermStep, TermUnit
from tariffs.rating.text import Name
from tests.books import EXAMPLES, PRODUCTS, book, with_items
from tests.pages import pdf_text
from tests.tariffs.rating.made_up import factor, question, small_book, table, table_book

MOTOR = book("example-motor")


@pytest.fixture(autouse=True)
def _in_english():
    with translation.override("en"):
        yield


def plain(html):
    return " ".join(unescape(strip_tags(html.replace("><", "> <"))).split())


def printed(tariff):
    return plain(render_to_string("methodology/document.html", contents(tariff)))


def assert_says(tariff, said, unsaid=()):
    text = printed(tariff)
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
                "Limit of liability: 400,000 ₽",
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
    listed = tables.printed_tables(tariff)
    assert [bool(item.blocks) for item in listed] == [False, True, True, False]
    assert "Number of figures: 20,000. Their range: 1.000–200.099." in listed[0].notes[-1]


def test_guidance_longer_than_a_page_is_printed_whole():
    lines = [f"line{number}" for number in range(150)]
    guided = factor("k", "1..2", guidance=Name(en="\n".join(lines)))
    pdf = render_pdf("methodology/document.html", contents(small_book({"A": "1"}, guided)))
    assert re.findall(r"line\d+", pdf_text(pdf)) == lines


def test_every_cell_of_a_wide_table_is_on_the_page():
    tariff = with_tables(crossed("A", 2, 45), table("empty", "x"), table("flat", "", "7.77"))
    pdf = render_pdf("methodology/document.html", contents(tariff))
    # Only what lies left of the right margin, in points.
    inside = ["pdftotext", "-x", "0", "-y", "0", "-W", "552", "-H", "842", "-", "-"]
    words = subprocess.check_output(inside, input=pdf).decode().split()
    assert {"7.77", *(f"{i}.{j:03}" for i in (1, 2) for j in range(45))} <= set(words)


def test_the_editors_texts_are_printed_as_paragraphs_and_stay_text():
    hull = replace(
        MOTOR.risks["HULL"],
        definition=Name(en="Damage by a <b>crash</b>"),
        guidance=Name(en="Hint"),
    )
    tariff = replace(
        with_items(MOTOR, risks=[hull]),
        legal_basis=Name(en="Law one.\n\nLaw two."),
        statistics_sources=Name(en="Own claims, 2019–2023."),
        rounding_rule=Name(en="Rates are rounded up."),
    )
    said = [
        "Law one. Law two. 2. Insured events",
        "Hull Damage by a <b>crash</b> Hint",
        "3. Statistical data Own claims, 2019–2023.",
        "Rates are rounded up.",
    ]
    assert_says(tariff, said)
    assert "<p>Law two.</p>" in render_to_string("methodology/document.html", contents(tariff))
    assert missing_texts(tariff) == [
        "legal basis (in Russian)",
        "sources and years of statistics (in Russian)",
        "rounding rule (in Russian)",
        "definitions of insured events (in Russian, 1 of 2)",
    ]


@pytest.mark.parametrize("product", PRODUCTS + EXAMPLES)
@pytest.mark.parametrize("language", ["en", "ru"])
def test_it_cites_only_its_own_tables_and_prints_every_text(product, language):
    tariff = book(product)
    with translation.override(language):
        text = printed(tariff)
        factors = tariff.factors.values()
        options = [option for factor in factors for option in factor.options.values()]
        texts = [item.guidance for item in (*tariff.risks.values(), *factors, *options)]
        texts += [risk.definition for risk in tariff.risks.values()]
        assert [item for item in texts if " ".join(show(item).split()) not in text] == []
    captions = re.findall(r"(?:Table|Таблица) (\d+)\. ", text)
    assert captions == [str(number) for number in range(1, len(captions) + 1)]

    # With every clause of the filing replaced, the document stays the same.
    def cited(item):
        return replace(item, clause=Name("чужой пункт", "their clause"))

    foreign = replace(
        with_items(
            tariff,
            risks=[replace(r, rates=tuple(map(cited, r.rates))) for r in tariff.risks.values()],
            factors=[
                cited(replace(f, options={code: cited(o) for code, o in f.options.items()}))
                for f in factors
            ],
            tables=map(cited, tariff.tables.values()),
            factor_sets=map(cited, tariff.factor_sets.values()),
        ),
        rules=tuple(map(cited, tariff.rules)),
    )
    with translation.override(language):
        assert printed(foreign) == text


def test_the_title_promises_a_calculation_only_if_there_is_one():
    calculation = "Calculation and economic justification"
    assert_says(book("travel-2019"), [calculation], ["Base rates and coefficients"])
    said = ["Base rates and coefficients", "does not derive them", "within 0.1–50", "one-off"]
    assert_says(book("construction"), said, [calculation, "Annex", "Structure of the rate"])


def test_the_annex_marks_a_rate_that_is_not_its_gross_rate_but_has_no_findings():
    said = ["0.00020978 0.00016†", "0.015591 0.01424*", "0.0033166 0.00332 ", "† The difference"]
    assert_says(book("travel-2019"), said, ["exceeds the mean sum", "Gap", "0.0000015 ", "audit"])


def test_a_coefficient_names_its_number_its_questions_and_a_limit_of_liability():
    said = [
        "Length of the works, mo. or, if that is not stated",
        "Kind of deductible; Amount of the deductible; Special deductibles.",
        "in percent of the limit of liability",
    ]
    assert_says(book("construction"), said)
