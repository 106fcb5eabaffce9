"""Derive a gross rate from claim statistics, for one risk or a pool. Rates are in percent.

To = 100 · (Sb / S) · q,  Tr = To · α · μ,  Tn = To + Tr,  Tb = 100 · Tn / (100 − f)
"""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal, localcontext
from itertools import product
from typing import NamedTuple

from tariffs.actuarial.digits import WORKING, to_significant
from tariffs.rating.book import Derivation, RateBook

# The method's allowance for claims varying in size as well as in number, where Rb is not known.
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


class MarginFormulas(NamedTuple):
    """Which formulas of the risk margin a document has to state."""

    single: bool
    single_with_deviation: bool
    pooled: bool
    pooled_with_deviation: bool

    @property
    def has_pool(self) -> bool:
        return self.pooled or self.pooled_with_deviation

    @property
    def has_deviation(self) -> bool:
        return self.single_with_deviation or self.pooled_with_deviation


def margin_formulas(book: RateBook, used: Iterable[Derivation]) -> MarginFormulas:
    """Return the formulas behind some of a book's rates. One Rb in a pool changes its formula."""
    pools = _pools(book)
    found = {
        (
            bool(inputs.pool),
            any(mate.claim_deviation is not None for mate in pools.get(inputs.pool, [inputs])),
        )
        for inputs in used
    }
    return MarginFormulas(*(case in found for case in product((False, True), repeat=2)))


def confidence_of(safety_coefficient: Decimal) -> Decimal | None:
    """Return the γ that corresponds to an α, or None if neither table has that α."""
    levels = STANDARD_LEVELS + NORMAL_LEVELS
    return next((gamma for gamma, alpha in levels if alpha == safety_coefficient), None)


def variation(risks: Iterable[Derivation]) -> Decimal:
    """μ = √(Σ D) / Σ Sb · n · q, where D is the variance of a risk's total claims.

    For one risk this is the familiar 1.2 · √((1 − q) / (n · q)) or, if Rb is known,
    √((1 − q + (Rb / Sb)²) / (n · q)).
    """
    with localcontext(WORKING):
        expected = variance = Decimal(0)
        for risk in risks:
            expected += risk.mean_claim * risk.contracts * risk.claim_probability
            variance += _variance(risk)
        return variance.sqrt() / expected


def _variance(risk: Derivation) -> Decimal:
    """D = n · q · (Sb² · (1 − q) + Rb²), or 1.2² · n · q · Sb² · (1 − q) if Rb is not known."""
    claims = risk.contracts * risk.claim_probability
    from_number = risk.mean_claim**2 * (1 - risk.claim_probability)
    if risk.claim_deviation is None:
        return claims * from_number * CLAIM_SIZE_ALLOWANCE**2
    return claims * (from_number + risk.claim_deviation**2)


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
    return {name: variation(members) for name, members in _pools(book).items()}


def _pools(book: RateBook) -> dict[str, list[Derivation]]:
    pools = defaultdict(list)
    for risk in book.risks.values():
        for rate in risk.rates:
            if rate.derivation and rate.derivation.pool:
                pools[rate.derivation.pool].append(rate.derivation)
    return pools
