from dataclasses import replace
from decimal import Decimal as D  # noqa: N817

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tariffs.catalogue.checks import book_problems
from tariffs.formats.display import show
from tariffs.rating.book import (
    Band,
    BaseRate,
    Basis,
    Derivation,
    Factor,
    FactorKind,
    FormulaInput,
    Option,
    Range,
    RateBook,
    RateStatistics,
    Ref,
    Risk,
    Rule,
    RuleKind,
    Section,
    TermStep,
    TermUnit,
    Variant,
)
from tariffs.rating.text import Name
from tests.books import EXAMPLES, PRODUCTS, book

pytestmark = pytest.mark.once

NAME = Name("Имя", "Name")
ONE = (Range(D(1), D(1)),)
INPUTS = Derivation(100, D("0.01"), D(10), D(5), D(1), D(30))
RISK = Risk("R", NAME, "S", Basis.YEAR, (BaseRate(D(1)),))
SMALL = RateBook(
    "p", NAME, NAME, 1, None, {"S": Section("S", NAME)}, {"v": Variant("v", NAME)}, {"R": RISK}, {}
)


def rates(*rows):
    return replace(SMALL, risks={"R": replace(RISK, rates=rows)})


def derived(**inputs):
    return rates(BaseRate(D(1), derivation=replace(INPUTS, **inputs)))


def factor(*options, kind=FactorKind.VALUE, **fields):
    made = Factor("f", NAME, kind, {option.code: option for option in options}, **fields)
    return replace(SMALL, factors={"f": made})


def bands(*ends):
    options = (Option(str(i), ONE, band=band) for i, band in enumerate(ends))
    return factor(*options, kind=FactorKind.BAND)


def allowed(*ranges):
    return factor(Option("", tuple(Range(D(low), D(high)) for low, high in ranges)))


def rule(*targets, subject=Ref("R"), kind=RuleKind.EXCLUDES):  # noqa: B008
    variants = {code: Variant(code, NAME) for code in "vw"}
    rules = (Rule(subject, kind, targets),)
    return replace(factor(Option("", ONE)), variants=variants, rules=rules)


def proposing(code):
    option = Option("", ONE, proposed_risks=frozenset({code}))
    risks = {"R": RISK, "Q": replace(RISK, code="Q")}
    return replace(factor(option, risks=frozenset("R")), risks=risks)


def scale(*steps):
    return replace(SMALL, term_scale=tuple(TermStep(TermUnit.MONTHS, n, D(p)) for n, p in steps))


@pytest.mark.parametrize("code", PRODUCTS + EXAMPLES)
def test_the_filings_are_sound(code):
    assert book_problems(book(code)) == []


CASES = [
    (replace(SMALL, load=D(100)), "tariffversion", None, "load"),
    (replace(SMALL, load_adjustable=True), "tariffversion", None, "load"),
    (replace(SMALL, currencies=()), "tariffversion", None, "currencies"),
    (replace(SMALL, currencies=("XXX",)), "tariffversion", None, "currencies"),
    (replace(SMALL, total_bounds=Range(D(5), D(1))), "tariffversion", None, "total_bounds"),
    (replace(SMALL, risks={"a.b": replace(RISK, code="a.b")}), "risk", None, "code"),
    (replace(SMALL, risks={"R": replace(RISK, name=Name())}), "risk", None, "name_ru"),
    (replace(SMALL, sections={}), "risk", None, "section"),
    (rates(BaseRate(D(0))), "baserate", 0, "rate"),
    (rates(BaseRate(D("100.1"))), "baserate", 0, "rate"),
    (rates(BaseRate(D(1), ("v", "other"))), "baserate", 0, "variants"),
    (rates(BaseRate(D(1), age_from=40, age_to=30)), "baserate", 0, "age_to"),
    (rates(BaseRate(D(1), age_from=121)), "baserate", 0, "age_from"),
    (rates(BaseRate(D(1)), BaseRate(D(2), sex="F")), "baserate", 1, "rate"),
    (rates(BaseRate(D(1)), BaseRate(D(2), ("v",))), "baserate", 1, "rate"),
    (rates(BaseRate(D(1), age_to=30), BaseRate(D(2), age_from=30)), "baserate", 1, "age_from"),
    (derived(claim_probability=D(0)), "baserate", 0, "claim_probability"),
    (derived(claim_probability=D(1)), "baserate", 0, "claim_probability"),
    (derived(load=D(100)), "baserate", 0, "load"),
    (derived(contracts=0), "baserate", 0, "contracts"),
    (derived(mean_claim=None), "baserate", 0, "mean_claim"),
    (allowed(("1.2", "0.8")), "option", 0, "allowed"),
    (allowed(("0", "1")), "option", 0, "allowed"),
    (allowed(("1", "2"), ("2", "3")), "option", 0, "allowed"),
    (allowed(), "option", 0, "allowed"),
    (factor(Option("a", ONE), Option("", ONE)), "option", 1, "code"),
    (factor(Option("", ONE), risks=frozenset({"other"})), "factor", None, "risks"),
    (factor(Option("", ONE), bounds=ONE[0]), "factor", None, "bounds"),
    (factor(Option("", ONE, band=Band(D(1), None))), "option", 0, "band_from"),
    (factor(Option("XXX", ONE), kind=FactorKind.CURRENCY), "option", 0, "code"),
    (
        factor(
            Option("USD", ONE, statistics=RateStatistics(D(0), None, D(60))),
            kind=FactorKind.CURRENCY,
        ),
        *("option", 0, "daily_variance"),
    ),
    (
        factor(kind=FactorKind.FORMULA, inputs=(FormulaInput("x", NAME, D(1), D(0), ONE[0]),)),
        *("formulainput", 0, "divisor"),
    ),
    (bands(None), "option", 0, "band_from"),
    (bands(Band(D(2), D(1))), "option", 0, "band_to"),
    (bands(Band(D(0), D(1)), Band(D(1), None)), "option", 1, "band_from"),
    (rule(), "rule", 0, "target_risks"),
    (rule(Ref("R")), "rule", 0, "target_risks"),
    (rule(Ref(factor="other")), "rule", 0, "target_factors"),
    (rule(Ref(variant="other")), "rule", 0, "target_variants"),
    (rule(Ref("R"), subject=Ref(variant="other")), "rule", 0, "variant"),
    (rule(Ref(variant="w"), subject=Ref(variant="v")), "rule", 0, "target_variants"),
    (
        rule(Ref(variant="v"), Ref(variant="w"), kind=RuleKind.NEEDS_ALL),
        *("rule", 0, "target_variants"),
    ),
    (rule(Ref(ages=Band(D(18), D(17)))), "rule", 0, "target_age_to"),
    (rule(Ref(ages=Band(D(121), None))), "rule", 0, "target_age_from"),
    (rule(Ref("R"), subject=Ref(ages=Band(D(1), None))), "rule", 0, "target_age_from"),
    (rule(Ref("R"), subject=Ref(variant="v"), kind=RuleKind.NOT_ON), "rule", 0, "kind"),
    (
        rule(Ref(ages=Band(None, D(17))), subject=Ref(factor="f"), kind=RuleKind.NOT_ON),
        *("rule", 0, "target_age_to"),
    ),
    (proposing("other"), "option", 0, "proposed_risks"),
    (proposing("Q"), "option", 0, "proposed_risks"),
    (scale((601, 100)), "termstep", 0, "up_to"),
    (scale((12, 101)), "termstep", 0, "percent"),
    (scale((13, 0)), "termstep", 0, "percent"),
    (derived(claim_deviation=D(-1)), "baserate", 0, "claim_deviation"),
    (scale((1, 20), (1, 30)), "termstep", 1, "up_to"),
    (scale((1, 0)), "termstep", 0, "percent"),
]


@pytest.mark.parametrize(("spoilt", "table", "index", "field"), CASES)
def test_a_fault_is_found_once_and_located(spoilt, table, index, field):
    (fault,) = book_problems(spoilt)
    assert (fault.table, fault.index, fault.field, fault.unfinished) == (table, index, field, False)
    assert "%(" not in show(fault.message)


@pytest.mark.parametrize(
    "unfinished", [replace(SMALL, risks={}), rates(), factor(), factor(kind=FactorKind.FORMULA)]
)
def test_what_is_only_missing_is_unfinished(unfinished):
    assert {fault.unfinished for fault in book_problems(unfinished)} == {True}


ENDS = st.none() | st.integers(0, 4).map(D)
BANDS = st.builds(Band, ENDS, ENDS, st.booleans(), st.booleans())


@given(BANDS, BANDS)
def test_bands_pass_exactly_when_each_holds_numbers_of_its_own(one, other):
    numbers = [D(n) / 2 for n in range(-1, 10)]
    first, second = ({n for n in numbers if band.holds(n)} for band in (one, other))
    assert (not book_problems(bands(one, other))) == bool(first and second and not first & second)
