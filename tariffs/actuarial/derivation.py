"""Derive a gross rate from claim statistics, for one risk or a pool. Rates are in percent.

To = 100 · (Sb / S) · q,  Tr = To · α · μ,  Tn = To + Tr,  Tb = 100 · Tn / (100 − f)
"""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal, localcontext
from typing import NamedTuple

from tariffs.actuarial.digits import WORKING, to_significant
from tariffs.rating.book import Derivation, RateBook

# The method's allowance for claims varying in size as well as in number.
CLAIM_SIZE_ALLOWANCE = Decimal("1.2")
SHOWN_DIGITS = 5


class SafetyLevel(NamedTuple):
    """γ, the probability that premiums cover claims, and the α that gives it."""

    confidence: Decimal
    coefficient: Decimal


def _levels(*pairs: tuple[str, str]) -> tuple[SafetyLevel, ...]:
    return tuple(SafetyLevel(Decimal(gamma), Decimal(alpha)) for gamma, alpha in pairs)


# Filings take α either from the supervisor's rounded table or from the normal distribution.
STANDARD_LEVELS = _levels(
    ("0.84", "1"), ("0.9", "1.3"), ("0.95", "1.645"), ("0.98", "2"), ("0.9986", "3")
)
NORMAL_LEVELS = _levels(
    ("0.85", "1.0364"), ("0.9", "1.2816"), ("0.95", "1.6449"), ("0.98", "2.0537")
)


class Derived(NamedTuple):
    """To, Tr, Tn, Tb and the coefficient of variation μ."""

    pure_rate: Decimal
    risk_margin: Decimal
    net_rate: Decimal
    gross_rate: Decimal
    variation: Decimal

    def rounded(self, digits: int = SHOWN_DIGITS) -> "Derived":
        """Return a copy rounded for display, to `digits` significant digits."""
        return Derived(*(to_significant(figure, digits) for figure in self))


def confidence_of(safety_coefficient: Decimal) -> Decimal | None:
    """Return the γ that corresponds to an α, or None if neither table has that α."""
    levels = STANDARD_LEVELS + NORMAL_LEVELS
    return next((gamma for gamma, alpha in levels if alpha == safety_coefficient), None)


def variation(risks: Iterable[Derivation]) -> Decimal:
    """μ = 1.2 · √(Σ Sb² · n · q · (1 − q)) / Σ Sb · n · q.

    For one risk this is the familiar 1.2 · √((1 − q) / (n · q)).
    """
    with localcontext(WORKING):
        expected = variance = Decimal(0)
        for risk in risks:
            claims = risk.mean_claim * risk.contracts * risk.claim_probability
            expected += claims
            variance += claims * risk.mean_claim * (1 - risk.claim_probability)
        return CLAIM_SIZE_ALLOWANCE * variance.sqrt() / expected


def derive(inputs: Derivation, pool_variation: Decimal | None = None) -> Derived:
    """Derive a risk's rates. Pass `pool_variation` (μ) if the risk belongs to a pool."""
    spread = variation([inputs]) if pool_variation is None else pool_variation
    with localcontext(WORKING):
        pure = 100 * inputs.mean_claim * inputs.claim_probability / inputs.mean_sum_insured
        margin = pure * inputs.safety_coefficient * spread
        net = pure + margin
        return Derived(pure, margin, net, 100 * net / (100 - inputs.load), spread)


def pool_variations(book: RateBook) -> dict[str, Decimal]:
    """Return μ for each pool. A pool is the base rates that have the same pool name."""
    pools = defaultdict(list)
    for risk in book.risks.values():
        for rate in risk.rates:
            if rate.derivation and rate.derivation.pool:
                pools[rate.derivation.pool].append(rate.derivation)
    return {name: variation(members) for name, members in pools.items()}
