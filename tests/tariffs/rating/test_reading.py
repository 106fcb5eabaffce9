import json
from copy import deepcopy
from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tariffs.formats.display import show
from tariffs.formats.results import rating_json
from tariffs.rating import limits, rate, read_application
from tariffs.rating.application import Cover
from tests.books import book
from tests.quoting import MOTOR
from tests.tariffs.rating.made_up import refusals

GOOD = {
    "product": "group-2018",
    "start": "2027-01-01",
    "end": "2027-12-31",
    "currency": "RUB",
    "trips": 1,
    "days": 365,
    "covers": [{"risk": "A1", "sum_insured": "1000000"}],
    "factors": [{"code": "risk_factor", "option": "deductible", "value": "0.9", "risks": ["A1"]}],
    "groups": [{"age_from": 18, "sums": {"A1": "5"}}],
    "insured": [{"name": "Anna", "sex": "F", "birth_date": "1985-03-04", "sums": {"A1": "1000"}}],
}


def changed(path, value):
    data = owner = deepcopy(GOOD)
    *parents, last = (int(part) if part.isdigit() else part for part in path.split("."))
    for part in parents:
        owner = owner[part]
    owner[last] = value
    return data


def judged(data):
    return rate(book("group-2018"), read_application(data))


def paths(value, prefix=""):
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield f"{prefix}{key}"
            yield from paths(item, f"{prefix}{key}.")


@pytest.mark.parametrize(
    ("path", "values"),
    [
        ("start", ["2027-02-30", "01.01.2027", "20270101", "2027-W01-1", "0001-01-01", 20270101]),
        ("end", [None, "9999-12-31", "2078-01-01"]),
        ("trips", [0, -1, "1.5", True, limits.MAX_TRIPS + 1]),
        ("days", [0, "many"]),
        ("covers", [None, [], {}, "A1", [{}] * (limits.MAX_COVERS + 1)]),
        ("covers.0", ["A1", None, []]),
        ("covers.0.risk", [1, "", "A\x00"]),
        ("covers.0.sum_insured", [None, "0", "-1", "1.005", "1e14", "1 000", "1,5", "1_0", "१"]),
        ("covers.0.sum_insured", ["NaN", "Infinity", Decimal("NaN"), 1.5, True, "1\n", [], ""]),
        ("factors.0", [7]),
        ("factors.0.value", ["0." + "9" * 21, "1e999", "0x1"]),
        ("factors.0.input", ["3"]),
        ("factors.0.reason", ["x" * (limits.MAX_REASON + 1), "\ud800"]),
        ("factors.0.colour", ["red"]),
        ("groups.0.age_to", [17, 121]),
        ("insured.0.sex", ["f", "Ж", 1]),
        ("insured.0.birth_date", ["2027-01-02", "1900-01-01", "1985-3-4"]),
        ("insured.0.count", [0, limits.MAX_PERSONS + 1, "2.5"]),
        ("insured.0.sums.A1", ["-1", "x"]),
        ("insured.0.sums.A2a", ["1"]),
    ],
)
def test_a_malformed_field_is_named_and_nothing_else_is_blamed(path, values):
    for value in values:
        data = changed(path, value)
        if path.startswith("covers"):
            data |= {"factors": [], "groups": [], "insured": [{}]}
        if path in ("start", "insured.0.birth_date"):
            data |= {"groups": []}
        assert refusals(judged(data)) == [("invalid", path)], value


@pytest.mark.parametrize("spelling", ["1000", "1000.00", "1e3", "+1000", 1000, Decimal("1000.000")])
def test_a_decimal_may_be_spelt_in_any_of_json_ways(spelling):
    assert str(judged(changed("insured.0.sums.A1", spelling)).premium) == "2.34"


@pytest.mark.parametrize("data", [None, [], "text", 7])
def test_what_is_not_an_object_gets_one_error(data):
    assert refusals(judged(data)) == [("invalid", "")]


def test_an_unknown_key_cannot_pass_for_a_persons_field():
    errors = rating_json(judged(GOOD | {"insured.5": 1, "insured.²": 1}))["errors"]
    assert [error["field"] for error in errors] == ['"insured.5"', '"insured.²"']


def test_a_fraction_of_a_kopeck_is_refused_in_an_application_built_by_hand_too():
    asked = replace(read_application(GOOD), covers=(Cover("A1", Decimal("1000.5555")),))
    assert refusals(rate(book("group-2018"), asked)) == [("invalid", "covers.0.sum_insured")]


def test_more_days_than_any_term_has_is_a_fault_of_the_term():
    assert refusals(judged(GOOD | {"days": 999_999})) == [("term", "days")]


def test_the_limit_of_persons_counts_heads():
    half = {"age": 30, "count": limits.MAX_PERSONS // 2}
    assert judged(GOOD | {"insured": [half, half]}).premium == 2000
    assert refusals(judged(GOOD | {"insured": [half, half, {}]})) == [("invalid", "insured")]


def test_too_many_lines_are_refused_before_they_are_priced(monkeypatch):
    monkeypatch.setattr(limits, "MAX_LINES", 2)
    assert judged(GOOD | {"insured": [{"age": 30}] * 2}).premium is not None
    assert refusals(judged(GOOD | {"insured": [{}] * 3})) == [("invalid", "insured")]


def test_the_largest_sum_on_the_longest_list_is_exact():
    person = {"age": 30, "count": limits.MAX_PERSONS, "sums": {"A1": "9999999999997.86"}}
    assert str(judged(GOOD | {"insured": [person]}).premium) == "4679999999998000.00"


ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.decimals() | st.text(max_size=8),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=8), inner),
    max_leaves=5,
)


@pytest.mark.once
@settings(max_examples=30)
@given(ANY_JSON)
def test_any_json_in_any_place_gets_an_answer(value):
    for path in paths(GOOD):
        answer = json.loads(json.dumps(rating_json(judged(changed(path, value)))))
        assert answer.get("premium") or answer["errors"]


@pytest.mark.parametrize("limit", ["MAX_PERSONS", "MAX_LINES"])
def test_the_limits_call_objects_objects(monkeypatch, limit):
    application = read_application(MOTOR | {"insured": [{}, {}]})
    monkeypatch.setattr(limits, limit, 1)
    message = show(rate(book("example-motor"), application).errors[0].message)
    assert ("objects" in message, "persons" in message) == (True, False)
