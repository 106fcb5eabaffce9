"""Contradictions stop publishing. What is only suspect gives a warning."""

from dataclasses import replace
from decimal import Decimal as D  # noqa: N817
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tariffs.catalogue.checks import book_problems, book_warnings
from tariffs.catalogue.filings import _ref
from tariffs.formats.display import show
from tariffs.formats.notation import load_band, load_ranges, load_rows
from tariffs.rating import rate, read_application
from tariffs.rating.book import (
    BandSource,
    BaseRate,
    Basis,
    Factor,
    FactorSet,
    NoRow,
    Option,
    Pick,
    Presence,
    RateBook,
    RateUnit,
    Risk,
    Rule,
    RuleKind,
    Section,
    TermStep,
    TermUnit,
    Variant,
)
from tariffs.rating.questions import ListedAnswer, Question, QuestionType
from tariffs.rating.tables import RateTable
from tariffs.rating.text import Name
from tests.books import EXAMPLES, book, with_items

pytestmark = pytest.mark.once

MUST = {"presence": Presence.COMPULSORY}


def name(code):
    return Name("", code)


def risk(code, *rates, **fields):
    return Risk(code, name(code), "S", Basis.YEAR, rates or (BaseRate(D(1)),), **fields)


def factor(code, *values, kind="value", **fields):
    options = {f"o{n}": Option(f"o{n}", load_ranges(text)) for n, text in enumerate(values)}
    return Factor(code, name(code), kind, options, **fields)


def question(code, kind=QuestionType.NUMBER, listed="", **fields):
    answers = {code: ListedAnswer(code, name(code)) for code in listed}
    return Question(code, name(code), kind, **{"printed": True, "listed": answers} | fields)


EMPTY = RateBook("p", name("p"), name("p"), 1, None, {"S": Section("S", name("S"))}, {}, {}, {})
SMALL = with_items(
    EMPTY,
    risks=map(risk, "ABC"),
    questions=[
        question("zone", QuestionType.CHOICE, "xyz"),
        question("size"),
        question("floors", whole=True),
        question("built", QuestionType.DATE),
        question("excess", QuestionType.MONEY),
        question("drivers", QuestionType.REPEATED),
        question("drivers.age"),
    ],
)


def tariff(*factors, rules="", bounds="", source=SMALL):
    """Each rule is a subject, a kind and targets. A lone capital letter is a risk."""

    def rule(text):
        subject, kind, *targets = text.split()
        refs = [_ref(word if ":" in word else f"risk:{word}") for word in (subject, *targets)]
        return Rule(refs[0], RuleKind(kind), tuple(refs[1:]))

    return replace(
        with_items(source, factors=factors),
        rules=tuple(map(rule, filter(None, rules.split("; ")))),
        total_bounds=next(iter(load_ranges(bounds)), None),
    )


def tabled(keys, *rows, source=SMALL, **fields):
    table = RateTable("t", name("t"), tuple(keys.split()), load_rows(row.split() for row in rows))
    reader = factor("t", kind="table", table="t", **fields)
    return with_items(source, tables=[table], factors=[reader])


def in_set(pick, *factors, bounds):
    source = with_items(SMALL, factor_sets=[FactorSet("s", name("s"), pick)])
    return tariff(*(replace(f, factor_set="s") for f in factors), bounds=bounds, source=source)


VARIANTS = with_items(
    SMALL,
    variants=[Variant(code, name(code)) for code in "vw"],
    risks=[risk("A", BaseRate(D(1), ("v",))), risk("B", BaseRate(D(1), ("w",)))],
)
F, G = factor("f", "2", **MUST), factor("g", "3", **MUST)


@pytest.mark.parametrize(
    "contradictory",
    [
        tariff(rules="A needs_all B; A excludes B"),
        tariff(rules="A needs_any B; B excludes A"),
        tariff(rules="A needs_all B; B needs_all C; C excludes A"),
        tariff(rules="A needs_all B C; B excludes C"),
        tariff(rules="A needs_any B C; A excludes B; C excludes A"),
        tariff(rules="A needs_all B; A excludes B; C needs_all A"),
        tariff(rules="A needs_all B", source=VARIANTS),
        tariff(rules="A needs_all age:..17; A needs_all B; B needs_all age:18.."),
        tariff(rules="A needs_all answer:zone=x; A excludes answer:zone=x|y"),
        tariff(rules="answer:size=[5,) needs_all A; A excludes answer:size=[1,)"),
        tariff(factor("h", "2", "3"), rules="factor:h/o0 needs_all A; A excludes factor:h"),
        tariff(F, G, rules="factor:f excludes factor:g"),
        tariff(F, rules="factor:f not_on A"),
        tariff(F, rules="factor:t excludes factor:f", source=tabled("", "2")),
        tariff(F, G, bounds="1..5"),
        tariff(factor("h", "0.5", "3", **MUST), bounds="0.8..2"),
        tariff(F, bounds="1..5", source=tabled("zone", "x 3", "y|z 4")),
        tariff(factor("h", "2", "3", many=True, bounds=load_ranges("7..9")[0], **MUST)),
        in_set(Pick.HIGHEST, G, factor("h", "1"), bounds="1..2"),
    ],
)
def test_a_contradiction_stops_publishing_but_not_a_save(contradictory):
    (problem,) = book_problems(contradictory)
    assert (problem.unfinished, problem.field) == (True, "")


def test_a_contradiction_is_explained_step_by_step():
    (problem,) = book_problems(tariff(F, G, rules="A needs_all B; factor:f excludes factor:g"))
    assert problem.place == "rule.1"
    assert show(problem.message) == (
        "No quote can have “A”, because these contradict each other."
        " “f” must be set for every risk it applies to."
        " “g” must be set for every risk it applies to. “f” cannot be combined with: g."
    )


@pytest.mark.parametrize(
    "sound",
    [
        tariff(rules="A needs_any B C; A excludes B"),
        tariff(rules="answer:zone=x excludes A B C"),
        tariff(rules="A needs_all answer:zone=x|y; A excludes answer:zone=x"),
        tariff(factor("h", "2", "3"), rules="A needs_all factor:h/o0 factor:h/o1"),
        tariff(
            replace(F, risks=frozenset("A")),
            replace(G, risks=frozenset("B")),
            rules="factor:f excludes factor:g",
            bounds="1..3",
        ),
        tariff(
            F,
            rules="factor:t excludes factor:f",
            source=tabled("zone", "x 9", no_row=NoRow.NOT_APPLIED),
            bounds="1..3",
        ),
        tariff(F, G, factor("h", "0.5"), bounds="1..5"),
        tariff(factor("h", "2", "3", many=True, **MUST), bounds="5..7"),
        in_set(Pick.HIGHEST, F, G, bounds="3"),
        in_set(Pick.LOWEST, G, factor("h", "1"), bounds="1..2"),
    ],
)
def test_a_tariff_that_can_be_quoted_is_not_refused(sound):
    assert book_problems(sound) == []


NAMED = ["A", "B", "C", "factor:f", "factor:h", "answer:zone=x", "answer:zone=x|y"]
RULES = st.tuples(
    st.permutations(NAMED), st.sampled_from(["needs_any", "needs_all", "excludes"]), st.booleans()
).map(
    lambda r: " ".join([r[0][0], r[1], r[0][1], *[x for x in r[0][2:3] if r[2] and "=" not in x]])
)


@settings(max_examples=30)
@given(st.lists(RULES, max_size=4))
def test_the_engine_refuses_every_quote_with_a_risk_that_is_reported(rules):
    source = tariff(replace(F, risks=frozenset("A")), factor("h", "1"), rules="; ".join(rules))
    dead = {show(dict(problem.message.values)["what"]) for problem in book_problems(source)}
    for code in dead & set("ABC"):
        for others, factors, zone in product(["", *"ABC", "ABC"], ["", "f", "h", "fh"], "xyz"):
            application = {"start": "2027-01-01", "end": "2027-12-31", "answers": {"zone": zone}}
            application["covers"] = [{"risk": r, "sum_insured": "100"} for r in {code, *others}]
            application["factors"] = [{"code": each} for each in factors]
            assert rate(source, read_application(application)).errors


def bands(source, *intervals):
    options = {
        f"o{n}": Option(f"o{n}", load_ranges("1"), band=load_band(text))
        for n, text in enumerate(intervals)
    }
    return tariff(Factor("b", name("b"), "band", options, band_source=source))


def scale(*steps):
    terms = (TermStep(TermUnit(unit), up_to, D(percent)) for up_to, unit, percent in steps)
    return replace(SMALL, term_scale=tuple(terms))


def by_age(*rates):
    rows = (BaseRate(D(1), sex=sex, age_from=low, age_to=high) for sex, low, high in rates)
    return with_items(SMALL, risks=[risk("A", *rows)])


EURO_TOO = replace(SMALL, currencies=("RUB", "EUR"))


@pytest.mark.parametrize(
    ("suspect", "words"),
    [
        (by_age(("", None, 17), ("F", 18, None), ("M", 20, None)), "for: male, age 18–19."),
        (bands(BandSource.TERM_DAYS, "[1,10]", "[12,)"), "No band holds: 11."),
        (bands(BandSource.INPUT, "[1,10]", "[11,)"), "over 10, under 11."),
        (tabled("size", "(,10) 1", "(10,) 2"), "for: size: 10."),
        (tabled("@age", "[18] 1", "[19] 1", "[21] 2"), "for: Age: 20."),
        (tabled("built", "(,20261230] 1", "[20270101,) 2"), "built: 31\xa0Dec\xa02026."),
        (tabled("excess", "(,100] 1", "[101,) 2"), "excess: over 100, under 101."),
        (
            tabled("zone floors", "x|y [1] 1", "x|y [4,) 1", "z [1] 1", "z [4,) 1"),
            "for: floors: 2–3.",
        ),
        (
            tabled("zone floors", "x|y [1,2] 1", "x|y [4,) 1", "z * 1"),
            "for: zone: x / y, floors: 3.",
        ),
        (tabled("zone", "x|y 1"), "always refused: z."),
        (scale((15, "days", 30), (1, "months", 20)), "1 mo. costs 20%, but 15 d. costs 30%"),
        (with_items(SMALL, questions=[question("q", printed=False)]), "No table or rule reads"),
        (scale((6, "months", 70), (24, "months", 180)), "step of 24 mo. and costs 180%"),
        (scale((15, "days", 10), (11, "months", 95)), "add a step of 12 months"),
        (replace(tabled("", "1"), factors={}), "No risk or factor uses"),
        (in_set(Pick.LOWEST, F, bounds=""), "fewer than two"),
        (tariff(F, G, factor("h", "0.5"), bounds="1..5"), "unless an optional factor"),
        (tariff(factor("h", "2", risks=frozenset("A")), rules="A excludes factor:h"), "“h”"),
        (replace(EURO_TOO, minimum_premium=D(10)), "minimum premium"),
        (with_items(EURO_TOO, risks=[risk("A", sums=load_ranges("5"))]), "allowed sums"),
        (with_items(EURO_TOO, risks=[risk("A", rate_unit=RateUnit.MONEY)]), "rate in money"),
        (tabled("excess", "* 1", source=EURO_TOO), "amounts that select a row"),
    ],
)
def test_what_is_suspect_gives_one_warning(suspect, words):
    assert book_problems(suspect) == []
    (warning,) = book_warnings(suspect)
    assert warning.is_warning
    assert words in show(warning.message)


@pytest.mark.parametrize(
    "sound",
    [
        *map(book, EXAMPLES),
        by_age(("", 18, 40), ("", 41, 60)),
        bands(BandSource.AGE, "[1,10]", "[11,)"),
        tabled("floors", "[1,10] 1", "[11,) 2"),
        tabled("built", "(,20261231] 1", "[20270101,) 2"),
        tabled("excess", "(,100] 1", "[100.01,) 2"),
        tabled("excess", "[0] 1", "[5000] 0.9"),
        tabled("zone floors", "x [1,2] 1", "y|z [1,2] 1", "* [3] 1", "x [4,) 1"),
        tabled("zone size", "x [1,2] 1", "x [8,9] 1", no_row=NoRow.NOT_APPLIED),
        scale((30, "days", 25), (1, "months", 20), (12, "months", 100), (24, "months", 180)),
    ],
)
def test_what_is_deliberate_gives_none(sound):
    assert book_problems(sound) == book_warnings(sound) == []
