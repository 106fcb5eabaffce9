from collections import Counter
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal

import pytest

from tariffs.actuarial.audit import Check, audit
from tariffs.actuarial.derivation import derive
from tariffs.actuarial.reconciliation import reconcile
from tests.books import PRODUCTS, book
from tests.tariffs.actuarial.inputs import inputs

FINDINGS = [found for product in PRODUCTS for found in audit(book(product)).values()]


def rounded_like(value, printed):
    return value.quantize(printed, ROUND_HALF_UP)


def test_a_rate_a_quarter_below_its_derivation_is_within_the_rounding_of_q():
    (found,) = (f for f in audit(book("travel-2019")).values() if f.risk.code == "R6")
    assert reconcile(found) == (
        Decimal("-23.73"),
        (Decimal("0.0000015"), Decimal("0.00015733")),
        False,
    )


def test_every_explanation_can_be_recomputed_and_no_disputed_rate_gets_one():
    for found in FINDINGS:
        result, filed_q = reconcile(found), found.inputs.claim_probability
        if result.unrounded:
            q = result.unrounded.claim_probability
            gross = derive(replace(found.inputs, claim_probability=q), found.pool_variation)
            assert rounded_like(q, filed_q) == filed_q
            assert rounded_like(gross.gross_rate, found.filed) == found.filed
        elif not result.mark:
            unit = Decimal(1).scaleb(found.filed_digits.as_tuple().exponent)
            assert abs(found.filed - found.derived.gross_rate) < unit
        assert result.mark == "*" or not found.material
    assert Counter(reconcile(found).mark for found in FINDINGS) == {"": 252, "†": 51, "*": 12}


@pytest.mark.parametrize(
    ("q", "filed", "mark"),
    [
        ("0.2", "15.5", ""),
        ("0.2", "17.0", "†"),
        # The same gap, but q has too many digits to account for it.
        ("0.200", "17.0", "*"),
        ("0.2", "19.5", "*"),
    ],
)
def test_rounding_is_blamed_only_for_a_gap_that_it_can_make(q, filed, mark):
    example = replace(inputs(), claim_probability=Decimal(q))
    assert reconcile(Check(Decimal(filed), example, None)).mark == mark
