from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from django.utils import translation
from hypothesis import given
from hypothesis import strategies as st

from tariffs.formats.display import show
from tariffs.rating.instalments import PaymentPlan, plan_errors, planned_instalments, read_plan
from tests.books import rated
from tests.quoting import APPLICATION


def priced(premium, **changes):
    return replace(rated(APPLICATION | changes), premium=Decimal(premium))


def parts(rating, *plan, **more):
    found = planned_instalments(PaymentPlan(*plan, **more), rating)
    return [(str(part.due), str(part.amount)) for part in found]


def test_the_earliest_instalments_take_the_odd_kopecks():
    assert parts(priced("100.01"), 3) == [
        ("2027-01-01", "33.34"),
        ("2027-05-01", "33.34"),
        ("2027-09-01", "33.33"),
    ]


def test_the_first_instalment_has_its_own_share_and_date():
    assert parts(priced("1000.03"), 3, 2, Decimal("50"), date(2026, 12, 28)) == [
        ("2026-12-28", "500.02"),
        ("2027-03-01", "250.01"),
        ("2027-05-01", "250.00"),
    ]


def test_one_payment_is_the_whole_premium_even_if_that_is_zero():
    assert parts(priced("0.00")) == [("2027-01-01", "0.00")]


def test_an_instalment_falls_due_as_a_month_of_cover_begins():
    rating = priced("300.00", start="2027-01-31", end="2027-04-30")
    assert [due for due, _amount in parts(rating, 3)] == ["2027-01-31", "2027-03-01", "2027-03-31"]


def test_yen_are_divided_in_whole_yen():
    factors = [{"code": "currency", "value": "1", "reason": "Stable"}]
    covers = [{"risk": "DEATH_A", "sum_insured": "1000000"}]
    terms = {"product": "accident-2021", "variant": "collective", "currency": "JPY"}
    rating = priced("100", **terms, covers=covers, factors=factors)
    assert [amount for _due, amount in parts(rating, 3)] == ["34", "33", "33"]


YEAR = priced("1")


@given(
    st.integers(10**6, 10**16),
    st.integers(2, 12),
    st.none() | st.decimals("0.01", "99.99", places=2),
)
def test_instalments_add_up_to_the_premium(kopecks, count, percent):
    premium = Decimal(kopecks).scaleb(-2)
    found = planned_instalments(PaymentPlan(count, None, percent), replace(YEAR, premium=premium))
    first, *later = (part.amount for part in found)
    assert (first + sum(later), len(found)) == (premium, count)
    assert max(later) - min(later) <= Decimal("0.01")


@pytest.mark.parametrize(
    ("plan", "premium", "code", "key"),
    [
        ({"instalments": 0}, "100", "invalid", "instalments"),
        ({"instalments": "2.5"}, "100", "invalid", "instalments"),
        ({"instalments": 2, "first_due": "soon"}, "100", "invalid", "first_due"),
        ({"parts": 2}, "100", "invalid", "parts"),
        ({"instalments": 13}, "100", "term", "instalments"),
        ({"instalments": 2, "interval_months": 12}, "100", "term", "instalments"),
        ({"first_due": "2028-01-01"}, "100", "term", "first_due"),
        ({"instalments": 2, "first_due": "2027-07-01"}, "100", "conflict", "first_due"),
        ({"first_percent": "50"}, "100", "conflict", "first_percent"),
        ({"interval_months": 3}, "100", "conflict", "interval_months"),
        ({"instalments": 2, "first_percent": "100"}, "100", "out_of_range", "first_percent"),
        ({"instalments": 2, "first_percent": "0.001"}, "100", "out_of_range", "first_percent"),
        ({"instalments": 4}, "0.03", "out_of_range", "instalments"),
    ],
)
def test_a_plan_that_cannot_be_kept_is_refused_at_its_field(plan, premium, code, key):
    read, problems = read_plan(plan)
    if not problems:
        problems = plan_errors(read, priced(premium))
        assert planned_instalments(read, priced(premium)) == []
    assert [(each.code, each.field) for each in problems] == [(code, f"payment_plan.{key}")]
    with translation.override("ru"):
        assert not show(problems[0].message).isascii()
