"""What must hold for every application."""

import random
from fractions import Fraction

import pytest

from tests.books import book, rated
from tests.tariffs.rating import generated
from tests.tariffs.rating.oracle import Oracle, Refused

pytestmark = pytest.mark.once

SEEDS = range(1000)


@pytest.fixture(scope="module")
def ratings():
    return [(asked, rated(asked)) for asked in map(generated.application, SEEDS)]


@pytest.fixture(scope="module")
def accepted(ratings):
    found = [(asked, rating) for asked, rating in ratings if not rating.errors]
    assert len(found) > len(ratings) / 3
    return found


def premiums(rating):
    return [(line.insured, line.risk.code, Fraction(line.premium)) for line in rating.lines]


def test_the_engine_agrees_with_a_plain_recomputation(ratings):
    refusals = set()
    for asked, rating in ratings:
        try:
            expected = Oracle(book(asked["product"]), asked).lines()
        except Refused as refusal:
            refusals.add(str(refusal))
            assert str(refusal) in [error.code for error in rating.errors], asked
        else:
            assert premiums(rating) == expected, asked
    assert len(refusals) == 9


def test_lines_sum_to_the_total(accepted):
    for _asked, rating in accepted:
        assert sum(line.premium for line in rating.lines) == rating.premium


def test_a_count_of_n_equals_n_equal_persons(accepted):
    for asked, _rating in accepted[:200]:
        persons = asked.get("insured", [{}])
        counted = rated(asked | {"insured": [person | {"count": 3} for person in persons]})
        listed = rated(asked | {"insured": [person | {"count": 1} for person in persons] * 3})
        assert counted.premium is not None
        assert counted.premium == listed.premium


def test_the_order_of_factors_is_irrelevant(ratings):
    pick = random.Random(1)

    def shuffled(owner):
        factors = owner.get("factors", [])
        return owner | {"factors": pick.sample(factors, len(factors))}

    for asked, rating in ratings[:400]:
        other = rated(
            shuffled(asked) | {"insured": list(map(shuffled, asked.get("insured", [{}])))}
        )
        assert premiums(other) == premiums(rating)
        assert bool(other.errors) == bool(rating.errors)


def test_no_accepted_quote_lies_outside_a_filed_range(accepted):
    for asked, rating in accepted:
        filing = book(asked["product"])
        for line in rating.lines:
            assert 0 <= line.rate <= 100
            assert line.premium <= (line.sum_insured + 1) * line.persons
            assert not filing.total_bounds or filing.total_bounds.holds(
                line.pricing.total_coefficient
            )
        for item in rating.coefficients:
            if item.factor.kind not in ("formula", "currency"):
                filed = filing.factors[item.factor.code].options[item.option.code].ranges
                assert any(low <= item.value <= high for low, high in filed)


def test_the_steps_of_a_line_multiply_out_to_its_premium(accepted):
    for _asked, rating in accepted:
        for line in rating.lines:
            rate = Fraction(0)
            for step in line.steps:
                value = Fraction(step.value) / Fraction(step.divisor or 1)
                rate = rate + value if step.kind in ("base_rate", "addition") else rate * value
            exact = Fraction(line.sum_insured) * rate / 100
            error = Fraction(line.premium) / line.persons - exact
            assert -rating.policy.minor_unit / 2 < error <= rating.policy.minor_unit / 2
