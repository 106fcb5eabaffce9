from decimal import ROUND_DOWN, ROUND_UP, Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tariffs.actuarial.derivation import confidence_of, derive, variation
from tariffs.actuarial.digits import half_unit, to_significant
from tests.tariffs.actuarial.inputs import inputs

risks = st.builds(
    inputs,
    n=st.integers(1, 10**6),
    q=st.decimals("0.0000001", "0.99", places=7),
    claim=st.integers(1, 1000),
)


def test_one_risk_by_hand():
    assert derive(inputs()) == tuple(map(Decimal, ["10", "2.4", "12.4", "15.5", "0.24"]))


def test_a_known_deviation_of_claims_replaces_the_allowance():
    known = inputs(6250, "0.03", "80", "35", "1.645", claim_deviation="7")
    assert to_significant(derive(known).risk_margin, 3) == Decimal("0.158")
    # Claims of one size: μ = √(0.8 / 20).
    assert derive(inputs(claim_deviation="0")).variation == Decimal("0.2")


def test_each_risk_of_a_pool_brings_its_own_variance():
    # 20 · (500² · 0.8 + 250²) = 5,250,000 and 1.44 · 20 · 500² · 0.8 = 5,760,000.
    shared = variation([inputs(claim_deviation="250"), inputs()])
    assert to_significant((shared * 20_000) ** 2, 20) == 11_010_000


def test_four_equal_risks_in_a_pool_halve_the_margin():
    shared = variation([inputs()] * 4)
    assert derive(inputs(), shared) == tuple(map(Decimal, ["10", "1.2", "11.2", "14", "0.12"]))


@given(st.lists(risks, min_size=2, max_size=6))
def test_a_pool_varies_less_than_its_most_variable_risk(pool):
    assert variation(pool) < max(variation([risk]) for risk in pool)


@pytest.mark.parametrize(
    ("alpha", "gamma"), [("1.0", Decimal("0.84")), ("1.6449", Decimal("0.95")), ("1.5", None)]
)
def test_the_confidence_behind_a_safety_coefficient(alpha, gamma):
    assert confidence_of(Decimal(alpha)) == gamma


@pytest.mark.parametrize(
    ("printed", "half"), [("0.29", "0.005"), ("0.290", "0.0005"), ("3", "0.5")]
)
def test_trailing_zeros_narrow_the_tolerance(printed, half):
    assert half_unit(Decimal(printed)) == Decimal(half)


@pytest.mark.parametrize(
    ("value", "shown"),
    [("0.00027901", "0.000279"), ("0.09996", "0.100"), ("12345.6", "12346"), ("0", "0")],
)
def test_three_significant_digits(value, shown):
    assert f"{to_significant(Decimal(value), 3):f}" == shown


def test_significant_digits_in_a_chosen_direction():
    assert to_significant(Decimal("1.111"), 2, ROUND_UP) == Decimal("1.2")
    assert to_significant(Decimal("0.0999"), 2, ROUND_DOWN) == Decimal("0.099")
