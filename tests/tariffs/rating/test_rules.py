import json
from dataclasses import replace
from decimal import Decimal

import pytest
from django.utils import translation

from tariffs.catalogue.filings import _ref
from tariffs.formats.display import show
from tariffs.rating import rate, read_application
from tariffs.rating.book import Band, Ref, Rule, RuleKind, Variant
from tariffs.rating.text import Name
from tests import books
from tests.tariffs.rating.made_up import factor, priced, refusals, small_book

CHILDREN = Ref(ages=Band(None, Decimal(17)))
ADULTS = Ref(ages=Band(Decimal(18), None))
A, B, K = Ref(risk="A"), Ref(risk="B"), Ref(factor="k")
HOME, AWAY = Ref(variant="home"), Ref(variant="away")


def rated(subject, kind, *targets, advisory=False, variant="home", **fields):
    rule = Rule(subject, RuleKind(kind), targets, advisory=advisory)
    book = small_book({"A": "1", "B": "2"}, factor("k", "1.5"), rules=(rule,))
    variants = {code: Variant(code, Name(en=code)) for code in ("home", "away")}
    return priced(replace(book, variants=variants), variant=variant, **fields)


def warnings(rating):
    return [(str(problem.code), problem.field) for problem in rating.warnings]


def test_an_advisory_rule_warns_and_leaves_the_price_alone():
    rating = rated(A, "excludes", B, advisory=True)

    assert (rating.premium, warnings(rating)) == (3000, [("advisory_rule", "covers.0.risk")])
    with translation.override("en"):
        assert show(rating.warnings[0].message) == "“A” is not meant to be combined with: B."


@pytest.mark.parametrize("rule", [("needs_any", CHILDREN), ("excludes", ADULTS)])
@pytest.mark.parametrize(
    ("person", "warned"),
    [
        ({"age": 17}, False),
        ({"age": 18}, True),
        ({"birth_date": "2009-01-02"}, False),
        ({"birth_date": "2009-01-01"}, True),
        ({}, False),
        ({"age": 40, "sums": {"A": "0"}}, False),
    ],
)
def test_advice_on_ages_is_given_only_of_a_covered_person_known_to_differ(rule, person, warned):
    rating = rated(A, *rule, advisory=True, insured=[{"age": 5}, person])

    assert rating.errors == ()
    assert bool(rating.warnings) is warned


@pytest.mark.parametrize(
    "fields",
    [
        {"factors": [{"code": "k"}], "insured": [{"age": 30}]},
        {
            "groups": [{"sex": "F", "factors": [{"code": "k"}]}],
            "insured": [{"age": 30, "sex": "F"}],
        },
        {"insured": [{"age": 3}, {"age": 30, "factors": [{"code": "k"}]}]},
    ],
)
def test_a_rule_on_ages_sees_a_factor_wherever_it_is_chosen(fields):
    rating = rated(K, "needs_all", CHILDREN, advisory=True, **fields)

    assert [code for code, _field in warnings(rating)] == ["advisory_rule"]


def test_a_strict_rule_on_ages_names_the_person_and_asks_for_a_missing_age():
    rating = rated(A, "needs_any", CHILDREN, insured=[{"age": 5}, {"age": 30}, {}])

    assert refusals(rating) == [("required", "insured.1"), ("required", "insured.2.birth_date")]
    with translation.override("en"):
        assert show(rating.errors[0].message) == "“A” is allowed only for: age ≤\u00a017."


def test_an_age_is_not_asked_for_when_it_cannot_change_the_outcome():
    assert refusals(rated(A, "needs_any", CHILDREN, B)) == []
    assert refusals(rated(A, "excludes", CHILDREN, B)) == [("conflict", "covers.0.risk")]


def test_a_variant_can_be_a_target_or_the_subject():
    assert refusals(rated(A, "needs_any", AWAY)) == [("required", "covers.0.risk")]
    assert refusals(rated(A, "needs_any", HOME)) == []
    assert refusals(rated(AWAY, "excludes", B, variant="away")) == [("conflict", "variant")]
    assert refusals(rated(AWAY, "excludes", B)) == []
    assert refusals(rated(HOME, "excludes", ADULTS, insured=[{"age": 18}])) == [
        ("conflict", "insured.0")
    ]


def test_a_factor_is_refused_only_on_the_lines_that_a_rule_keeps_it_from():
    on_a, on_b = ({"code": "k", "risks": [risk]} for risk in "AB")

    assert rated(K, "not_on", B, factors=[on_a]).premium == 3500
    assert refusals(rated(K, "not_on", B, factors=[{"code": "k"}])) == [
        ("not_applicable", "factors.0.code")
    ]
    assert refusals(rated(K, "not_on", A, factors=[on_a, on_b])) == [
        ("not_applicable", "factors.0.code")
    ]


def test_a_warning_about_a_persons_own_choice_names_the_first_such_person():
    own = {"code": "risk_factor", "option": "age_sex", "value": "1.5"}
    other = {"code": "risk_factor", "option": "deductible", "value": "0.9"}
    lists = [[own], [], [other, own], [own]]
    rating = books.rated(
        {
            "product": "group-2018",
            "start": "2027-01-01",
            "end": "2028-06-30",
            "covers": [{"risk": "G1", "sum_insured": "500000"}],
            "insured": [{"sex": "M", "age": 30, "factors": factors} for factors in lists],
        }
    )
    assert [(warning.code, warning.field) for warning in rating.warnings] == [
        ("entry_age", "covers.0.risk"),
        ("advisory_rule", "insured.0.factors.0.code"),
        ("advisory_rule", "insured.2.factors.1.code"),
    ]


@pytest.mark.parametrize("subject", ["answer:zone=world", "factor:zone"])
@pytest.mark.parametrize(("age", "errors"), [(40, []), (70, ["conflict"])])
def test_an_answer_or_a_tables_factor_can_exclude_ages(subject, age, errors):
    rule = Rule(_ref(subject), RuleKind.EXCLUDES, (_ref("age:65.."),))
    source = replace(books.book("example-travel"), rules=(rule,))
    application = json.loads(source.tests[0].application) | {"insured": [{"age": age}]}
    assert [error.code for error in rate(source, read_application(application)).errors] == errors
