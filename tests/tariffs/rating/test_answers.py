"""Answers to a tariff's questions, and the rules that name them."""

from datetime import date
from decimal import Decimal

import pytest
from django.utils import translation

from tariffs.formats.display import show
from tariffs.formats.notation import load_condition
from tariffs.rating import limits
from tariffs.rating.answers import describe_answer, questions_in_use
from tariffs.rating.book import AnswerRef, Presence, Ref, Rule, RuleKind
from tests.books import book as example
from tests.tariffs.rating.made_up import (
    priced,
    question,
    refusals,
    table,
    table_book,
    table_factor,
)

EVERY_TYPE = table_book(
    [
        question("walls", "choice", "stone wood 1"),
        question("floors", "number", minimum=Decimal(1), maximum=Decimal(9), whole=True),
        question("value", "money"),
        question("alarm", "yes_no"),
        question("built", "date"),
        question("site", "text"),
        question("owners", "repeated", maximum=Decimal(2)),
        question("owners.share", "number"),
    ],
    [],
)


def test_answers_are_read_in_their_questions_types_and_shown_in_words():
    given = {"walls": 1, "floors": "9", "value": 10, "alarm": "no", "built": "2001-02-03"}
    rating = priced(EVERY_TYPE, answers=given | {"site": " Pier 4 ", "owners": [{"share": "0.5"}]})

    answers = rating.answers_of(0)

    assert answers == {
        **{"walls": "1", "floors": 9, "value": 10, "alarm": False, "built": date(2001, 2, 3)},
        **{"site": "Pier 4", "owners": ({"owners.share": Decimal("0.5")},)},
    }
    with translation.override("en"):
        words = [
            show(describe_answer(EVERY_TYPE, EVERY_TYPE.questions[code], answers[code]))
            for code in ("alarm", "owners")
        ]
    assert words == ["no", "owners.share: 0.5"]


@pytest.mark.parametrize(
    ("answers", "code", "field"),
    [
        ({"roof": "tile"}, "unknown", "roof"),
        ({"owners.share": "1"}, "unknown", "owners.share"),
        ({"walls": "straw"}, "unknown", "walls"),
        ({"walls": True}, "invalid", "walls"),
        ({"walls": [{}]}, "invalid", "walls"),
        ({"floors": "10"}, "out_of_range", "floors"),
        ({"floors": "1.5"}, "invalid", "floors"),
        ({"floors": "many"}, "invalid", "floors"),
        ({"floors": True}, "invalid", "floors"),
        ({"floors": 1.0}, "invalid", "floors"),
        ({"floors": {"typed": "x"}}, "invalid", "floors"),
        ({"value": "0.001"}, "invalid", "value"),
        ({"value": "-1"}, "invalid", "value"),
        ({"alarm": "1"}, "invalid", "alarm"),
        ({"alarm": [{"a": "1"}]}, "invalid", "alarm"),
        ({"built": "2001-02-30"}, "invalid", "built"),
        ({"site": "x" * (limits.MAX_ANSWER_TEXT + 1)}, "invalid", "site"),
        ({"owners": "2"}, "invalid", "owners"),
        ({"owners": [{}] * 3}, "out_of_range", "owners"),
        ({"owners": ["x"]}, "invalid", "owners.0"),
        ({"owners": [{}, {"age": "1"}]}, "unknown", "owners.1.age"),
        ({"owners": [{"share": [{}]}]}, "invalid", "owners.0.share"),
    ],
)
def test_a_bad_answer_is_refused_where_it_was_given(answers, code, field):
    for owner, path in [
        ({"answers": answers}, ""),
        ({"groups": [{"answers": answers}]}, "groups.0."),
        ({"insured": [{}, {"answers": answers}]}, "insured.1."),
    ]:
        assert refusals(priced(EVERY_TYPE, **owner)) == [(code, f"{path}answers.{field}")]


def test_an_empty_answer_is_no_answer():
    rating = priced(EVERY_TYPE, answers={"walls": "", "floors": None, "owners": []})
    assert rating.answers_of(0) == {}


WALLS = table_book(
    [question("walls", "choice", "stone mixed wood")],
    [table("A", "walls", "stone 1", "mixed 2", "wood 3")],
)


def test_an_entry_answers_before_its_group_and_the_group_before_the_policy():
    rating = priced(
        WALLS,
        answers={"walls": "stone"},
        groups=[{"category": "old", "answers": {"walls": "mixed"}}],
        insured=[{}, {"category": "old"}, {"category": "old", "answers": {"walls": "wood"}}],
    )
    assert [line.premium for line in rating.lines] == [1000, 2000, 3000]


def test_groups_that_answer_differently_conflict():
    groups = [{"answers": {"walls": "mixed"}}, {"answers": {"walls": "wood"}}]
    assert refusals(priced(WALLS, groups=groups)) == [("conflict", "groups.1.answers.walls")]


def test_a_wrong_answer_is_not_also_missing_or_without_a_rate():
    rating = priced(WALLS, answers={"walls": "straw"}, insured=[{}, {}])
    assert refusals(rating) == [("unknown", "answers.walls")]


def test_a_compulsory_answer_is_required_and_an_expected_one_warns_once():
    questions = [
        question("site", "text", of="policy", presence=Presence.COMPULSORY),
        question("owners", "repeated", presence=Presence.EXPECTED),
        question("owners.name", "text", presence=Presence.COMPULSORY),
        question("sport", "text", presence=Presence.COMPULSORY, risks=frozenset("B")),
    ]
    rating = priced(table_book(questions, []), insured=[{"answers": {"owners": [{}]}}, {}, {}])

    assert refusals(rating) == [
        ("required", "answers.site"),
        ("required", "insured.0.answers.owners.0.name"),
    ]
    assert [(str(w.code), w.field) for w in rating.warnings] == [
        ("expected_answer", "insured.1.answers.owners")
    ]


def test_ids_are_unique():
    rating = priced(EVERY_TYPE, insured=[{"id": "a"}, {}, {}, {"id": "b"}, {"id": "a"}])
    assert refusals(rating) == [("invalid", "insured.4.id")]


def answer(code, condition):
    return Ref(answer=AnswerRef(code, load_condition(condition)))


WOOD, ALARM, RISK = answer("walls", "wood"), answer("alarm", "yes"), Ref(risk="A")


@pytest.mark.parametrize(
    ("rule", "answers", "errors"),
    [
        ((RISK, "excludes", WOOD), {"walls": "stone"}, []),
        ((RISK, "excludes", WOOD), {"walls": "wood"}, [("conflict", "insured.0")]),
        ((RISK, "excludes", WOOD), {}, [("required", "insured.0.answers.walls")]),
        ((WOOD, "excludes", RISK), {}, [("required", "insured.0.answers.walls")]),
        ((WOOD, "excludes", RISK), {"walls": "wood"}, [("conflict", "insured.0.answers.walls")]),
        ((WOOD, "needs_all", ALARM), {"walls": "stone"}, []),
        ((WOOD, "needs_all", ALARM), {"alarm": True}, []),
        ((WOOD, "needs_all", ALARM), {"walls": "wood", "alarm": True}, []),
        ((WOOD, "needs_all", ALARM), {"walls": "wood"}, [("required", "insured.0.answers.alarm")]),
        (
            (WOOD, "needs_all", ALARM),
            {"walls": "wood", "alarm": False},
            [("required", "insured.0")],
        ),
        ((RISK, "needs_any", answer("floors", "(,5]")), {"floors": 5}, []),
        ((RISK, "needs_any", answer("floors", "(,5]")), {"floors": 6}, [("required", "insured.0")]),
        (
            (RISK, "excludes", answer("owners.share", "(,10)")),
            {"owners": [{"share": 95}, {"share": 5}]},
            [("conflict", "insured.0")],
        ),
        (
            (RISK, "excludes", answer("owners.share", "(,10)")),
            {"owners": [{"share": 95}, {}]},
            [("required", "insured.0.answers.owners")],
        ),
    ],
)
def test_a_rule_can_name_answers_and_asks_for_those_that_decide_it(rule, answers, errors):
    subject, kind, target = rule
    questions = EVERY_TYPE.questions.values()
    strict, advisory = (
        priced(
            table_book(
                questions, [], rules=(Rule(subject, RuleKind(kind), (target,), advisory=a),)
            ),
            insured=[{"answers": answers}],
        )
        for a in (False, True)
    )

    assert refusals(strict) == errors
    only_asks = all(code == "required" and ".answers." in field for code, field in errors)
    assert refusals(advisory) == []
    assert [str(w.code) for w in advisory.warnings] == ([] if only_asks else ["advisory_rule"])


def asked(book, risks, **answers):
    return [item.code for item in questions_in_use(book, risks, answers)]


def test_only_the_questions_that_matter_are_asked():
    drivers = ["drivers", "drivers.age", "drivers.experience"]
    assert asked(example("example-motor"), ["HULL"]) == ["type", *drivers]
    assert asked(example("example-motor"), ["TPL"]) == ["type", "power", *drivers]


def test_a_question_is_not_asked_where_every_row_that_fits_takes_any_answer():
    book = table_book(
        [question("type", "choice", "car lorry bus"), question("power", "number")],
        [table("power", "type power", "car (,100] 1", "car (100,) 2", "lorry * 3")],
        table_factor("power"),
    )
    assert asked(book, ["A"]) == asked(book, ["A"], type="car") == ["type", "power"]
    assert asked(book, ["A"], type="lorry") == ["type"]
    assert priced(book, answers={"type": "lorry"}).premium == 3000
    assert refusals(priced(book, answers={"type": "car"})) == [
        ("required", "insured.0.answers.power")
    ]
