"""Rates as the pages show them."""

from typing import NamedTuple

from tariffs import display
from tariffs.models.choices import BASES
from tariffs.rating.book import Range, Risk
from tariffs.rating.policy import variant_rates
from tariffs.rating.summary import Total

# A long list can be priced at hundreds of rates for one risk; the annex has them all.
RATES_SHOWN = 3


def rate_span(risk: Risk, variant: str) -> str:
    """`0.382% a year`, or the lowest and highest where the rate depends on the person."""
    rates = [base.rate for base in variant_rates(risk, variant)]
    if not rates:
        return ""
    return f"{display.allowed(Range(min(rates), max(rates)))}% {BASES[risk.basis]}"


class RiskLines(NamedTuple):
    """All lines of one risk."""

    total: Total

    @property
    def risk(self) -> Risk:
        return self.total.risk

    def by_rate(self) -> tuple[list[Total], int]:
        """The rates that bring in the most premium, and how many more there are."""
        found = sorted(self.total.by_rate(), key=lambda t: -t.premium)
        return found[:RATES_SHOWN], len(found[RATES_SHOWN:])
