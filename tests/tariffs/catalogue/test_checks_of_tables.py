"""The checks of questions, tables, sets, money and test quotes."""

from dataclasses import replace
from decimal import Decimal as D  # noqa: N817
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tariffs.catalogue.checks import book_problems, book_warnings
from tariffs.formats.display import show
from tariffs.formats.notation import load_condition, load_ranges, load_rows
from tariffs.rating.book import (
    AnswerRef,
    Band,
    BandSource,
    BaseRate,
    Derivation,
    FactorSet,
    NoRow,
    Option,
    Pick,
    RateUnit,
    Ref,
    Rule,
    RuleKind,
    TariffTest,
)
from tariffs.rating.overlaps import overlaps
from tariffs.rating.questions import ListedAnswer, Question, QuestionType
from tariffs.rating.tables import RateTable, overlap
from tariffs.rating.text import Name
from tests.books import book, with_items

pytestmark = pytest.mark.once

NAME = Name("Имя", "Name")
MOTOR = book("example-motor")
INPUTS = Derivation(100, D("0.01"), D(10), D(5), D(1), D(30))


def asking(code="q", kind=QuestionType.NUMBER, **fields):
    return with_items(MOTOR, questions=[Question(code, NAME, kind, **fields)])


def table(keys, *rows, code="t", source=MOTOR):
    return with_items(source, tables=[RateTable(code, NAME, tuple(keys.split()), load_rows(rows))])


def risk(code, **fields):
    return with_items(MOTOR, risks=[replace(MOTOR.risks[code], **fields)])


def factor(code="guarded", **fields):
    sets = [FactorSet("set", NAME, Pick.LOWEST)]
    return with_items(MOTOR, factors=[replace(MOTOR.factors[code], **fields)], factor_sets=sets)


def answer(question, condition):
    return Ref(answer=AnswerRef(question, load_condition(condition)))


def rule(*targets, subject=Ref("HULL"), kind=RuleKind.EXCLUDES):  # noqa: B008
    return replace(MOTOR, rules=(Rule(subject, kind, targets),))


def quote(application="{}", premium=None, error=""):
    return replace(MOTOR, tests=(TariffTest("a name", application, premium, error),))


DATED = asking("day", QuestionType.DATE)
OWNERS = with_items(
    asking("owners", QuestionType.REPEATED),
    questions=[Question("owners.age", NAME, QuestionType.NUMBER)],
)
BY_AGE = {"": Option("", load_ranges("1"), band=Band(D(1), None))}
CASES = [
    (asking("a b"), "question.a b.code"),
    (asking(".a"), "question..a.code"),
    (asking("power.kw"), "question.power.kw.code"),
    (asking("drivers.age.years"), "question.drivers.age.years.code"),
    (asking("drivers."), "question.drivers..code"),
    (asking(risks=frozenset({"other"})), "question.q.risks"),
    (asking(minimum=D(2), maximum=D(1)), "question.q.maximum"),
    (asking(minimum=D("1.2"), maximum=D("1.8"), whole=True), "question.q.maximum"),
    (asking(kind=QuestionType.MONEY, minimum=D(-1)), "question.q.minimum"),
    (asking(kind=QuestionType.TEXT, maximum=D(10)), "question.q.maximum"),
    (asking(kind=QuestionType.DATE, whole=True), "question.q.whole"),
    (asking("drivers", QuestionType.REPEATED, maximum=D(101)), "question.drivers.maximum"),
    (asking(listed={"a": ListedAnswer("a", NAME)}), "question.q.type"),
    (
        asking(kind=QuestionType.CHOICE, listed={"a|b": ListedAnswer("a|b", NAME)}),
        "listedanswer.q.0.code",
    ),
    (table("other", ["*", "1"]), "ratetable.t.keys"),
    (table("drivers", ["*", "1"]), "ratetable.t.keys"),
    (table("type type", ["*", "*", "1"]), "ratetable.t.keys"),
    (table("@age", ["*", "1"]), "ratetable.t.keys"),
    (table("drivers.age owners.age", ["*", "*", "1"], source=OWNERS), "ratetable.t.keys"),
    (table("type power", ["car", "1"]), "ratetable.t.rows"),
    (table("type", ["car", "1"], ["tram", "1"]), "ratetable.t.1.rows"),
    (table("type", ["[1]", "1"]), "ratetable.t.0.rows"),
    (table("power", ["car", "1"]), "ratetable.t.0.rows"),
    (table("power", ["[5,1]", "1"]), "ratetable.t.0.rows"),
    (table("power", ["(,)", "1"]), "ratetable.t.0.rows"),
    (table("drivers.age", ["(20,21)", "1"]), "ratetable.t.0.rows"),
    (table("day", ["[20270230]", "1"], source=DATED), "ratetable.t.0.rows"),
    (table("power", ["(,70]", "1"], ["[70,)", "2"]), "ratetable.t.1.rows"),
    (table("type power", ["car", "*", "1"], ["*", "[9]", "2"]), "ratetable.t.1.rows"),
    (table("", ["1"], ["2"]), "ratetable.t.1.rows"),
    (table("", ["0"]), "ratetable.t.0.rows"),
    (table("", ["NaN"]), "ratetable.t.0.rows"),
    (table("", ["2..1"]), "ratetable.t.0.rows"),
    (table("", ["100.5"], code="hull"), "ratetable.hull.0.rows"),
    (risk("HULL", rates=(BaseRate(D(1)),)), "risk.HULL.table"),
    (risk("HULL", table="other"), "risk.HULL.table"),
    (risk("HULL", table="drivers"), "risk.HULL.table"),
    (risk("HULL", sums=load_ranges("0..5")), "risk.HULL.sums"),
    (risk("HULL", sums=load_ranges("1.001")), "risk.HULL.sums"),
    (risk("HULL", sum_currency="EUR"), "risk.HULL.sum_currency"),
    (risk("TPL", sum_currency="XXX"), "risk.TPL.sum_currency"),
    (risk("TPL", table="", rates=(BaseRate(D(5), derivation=INPUTS),)), "baserate.TPL.0.rate"),
    (risk("TPL", table="", rates=(BaseRate(D(500), sex="F"),)), "baserate.TPL.0.sex"),
    (factor(table="power"), "factor.guarded.table"),
    (factor(no_row=NoRow.NOT_APPLIED), "factor.guarded.no_row"),
    (factor("power", table="other"), "factor.power.table"),
    (factor(factor_set="other"), "factor.guarded.factor_set"),
    (factor(kind="addition", factor_set="set"), "factor.guarded.factor_set"),
    (factor(kind="band", options=BY_AGE, band_source=BandSource.AGE), "factor.guarded.band_source"),
    (rule(Ref(ages=Band(D(18), None))), "rule.0.target_age_from"),
    (rule(answer("other", "a")), "rule.0.target_question"),
    (rule(answer("drivers", "[1]")), "rule.0.target_question"),
    (rule(answer("type", "tram")), "rule.0.target_answer"),
    (rule(Ref("TPL"), subject=answer("type", "*")), "rule.0.answer"),
    (rule(answer("drivers.age", "[25,)"), kind=RuleKind.NEEDS_ALL), "rule.0.target_question"),
    (replace(MOTOR, last_start=MOTOR.effective_from.replace(2025)), "tariffversion.last_start"),
    (quote("[1]", D(1)), "tarifftest.0.application"),
    (quote('{"a": NaN}', D(1)), "tarifftest.0.application"),
    (quote(), "tarifftest.0.premium"),
    (quote(premium=D(1), error="no_rate"), "tarifftest.0.premium"),
    (quote(error="entry_age"), "tarifftest.0.error"),
]


@pytest.mark.parametrize(("spoilt", "place"), CASES, ids=[place for _book, place in CASES])
def test_an_error_is_found_once_and_located(spoilt, place):
    (problem,) = book_problems(spoilt)
    assert (problem.place, problem.unfinished, problem.is_warning) == (place, False, False)
    assert "@" not in show(problem.message)
    assert book_warnings(spoilt) == []


@pytest.mark.parametrize(
    "draft",
    [
        asking(kind=QuestionType.CHOICE),
        asking(kind=QuestionType.REPEATED),
        table("type", code="hull"),
        factor("power", table=""),
        factor(kind="addition", risks=frozenset()),
    ],
)
def test_a_tariff_can_be_saved_half_built(draft):
    assert [(problem.unfinished, problem.field) for problem in book_problems(draft)] == [(True, "")]
    assert all(problem.is_warning for problem in book_warnings(draft))


@pytest.mark.parametrize(
    "sound",
    [
        risk("TPL", table="", rates=(BaseRate(D(5000)),), sum_currency="EUR"),
        risk("HULL", rate_unit=RateUnit.MONEY, table="liability"),
        table("drivers.age", ["(,21)", "2"], ["(20,)", "1"]),
        rule(answer("drivers.age", "(,25)")),
    ],
)
def test_what_is_unusual_but_sound_passes(sound):
    assert book_problems(sound) == []


def test_the_largest_table_is_checked_and_one_more_row_is_refused():
    rows = [[f"({n},{n + 1}]", f"[{m}]", "1"] for n in range(500) for m in range(1, 101)]
    assert book_problems(table("power @days", *rows)) == []
    (problem,) = book_problems(table("power @days", *rows, ["[900]", "[1]", "1"]))
    assert "50,000" in show(problem.message)
    assert len(book_problems(table("power @days", ["*", "*", "1"], *rows[1:]))) == 20


BANDS = st.sampled_from(["*", "(,2]", "(2,4]", "[4]", "(4,)", "[1,5)", "[5,9]"])
CODES = st.sampled_from(["*", "car", "bus", "lorry", "bus|lorry", "bus|car"])


@given(st.lists(st.tuples(BANDS, CODES, st.just("1")), min_size=1, max_size=7))
def test_overlaps_are_those_that_comparing_every_pair_finds(rows):
    made = table("power type", *rows).tables["t"]
    pairs = {
        (later, earlier)
        for (earlier, one), (later, other) in combinations(enumerate(made.rows), 2)
        if all(map(overlap, one.conditions, other.conditions))
    }
    found = set(overlaps(made.rows, [MOTOR.table_keys[code] for code in made.keys]))
    assert found <= pairs
    assert {later for later, _earlier in found} == {later for later, _earlier in pairs}
