"""Explain how a base rate relates to the gross rate that its inputs give."""

from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from tariffs.actuarial.audit import GAP_PLACES, MATERIAL_GAP_PERCENT, AuditStatus, Check
from tariffs.actuarial.derivation import SHOWN_DIGITS, derive
from tariffs.actuarial.digits import half_unit, places_of, to_places, to_significant

# The most decimal places that the search adds to q.
EXTRA_PLACES = 8


class Unrounded(NamedTuple):
    """A q that rounds to the filed q, and the Tb that it gives, which rounds to the base rate."""

    claim_probability: Decimal
    gross_rate: Decimal


class Reconciliation(NamedTuple):
    # The percentage by which the base rate is above (+) or below (−) the derived Tb.
    gap: Decimal
    # Set if the rounding of q explains the gap.
    unrounded: Unrounded | None = None
    # Whether the base rate is neither the derived Tb rounded nor explained by the rounding of q.
    unexplained: bool = False

    @property
    def is_large(self) -> bool:
        return abs(self.gap) > MATERIAL_GAP_PERCENT

    @property
    def mark(self) -> str:
        """The sign after the base rate in a document. It is empty if the rate is Tb rounded."""
        return "†" if self.unrounded else "*" if self.unexplained else ""


def reconcile(check: Check) -> Reconciliation:
    """Compare the rate that prices policies, rather than the printed Tb, with the derived Tb."""
    rate, derived = check.filed_digits, check.derived.gross_rate
    gap = to_places(100 * (rate / derived - 1), GAP_PLACES)
    gap = gap or abs(gap)
    if check.material:
        return Reconciliation(gap, unexplained=True)
    if abs(rate - derived) <= half_unit(rate):
        return Reconciliation(gap)
    if check.status is AuditStatus.ROUNDING and (unrounded := _unrounded(check)):
        return Reconciliation(gap, unrounded)
    # An editor may round a rate up or down.
    return Reconciliation(gap, unexplained=abs(rate - derived) >= 2 * half_unit(rate))


def _unrounded(check: Check) -> Unrounded | None:
    """Add digits to q, one at a time, until it gives the base rate. A pool's μ stays fixed."""
    rate, filed_q = check.filed_digits, check.inputs.claim_probability
    lowest, beyond = filed_q - half_unit(filed_q), filed_q + half_unit(filed_q)

    def gross_rate(q: Decimal) -> Decimal:
        return derive(replace(check.inputs, claim_probability=q), check.pool_variation).gross_rate

    best = filed_q
    for extra in range(1, EXTRA_PLACES + 1):
        step = Decimal(1).scaleb(-places_of(filed_q) - extra)
        nearby = (best + step * count for count in range(-9, 10))
        candidates = (q for q in nearby if lowest <= q < beyond)
        best = min(candidates, key=lambda q: abs(gross_rate(q) - rate))
        shown = to_significant(gross_rate(best), max(SHOWN_DIGITS, len(rate.as_tuple().digits)))
        if to_places(shown, places_of(rate)) == rate:
            return Unrounded(best, shown)
    return None
