"""How far an exchange rate may move in a year, as a range of coefficients.

h = (K₀ + 365μ ± c · √(365σ²)) / K₀, where μ and σ² describe the day-to-day differences.
"""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal, localcontext
from itertools import pairwise
from typing import NamedTuple

from tariffs.actuarial.digits import WORKING, to_places
from tariffs.rating.book import Range, RateStatistics

DAYS_IN_YEAR = 365
# The two-sided quantile of the normal distribution at 95%.
QUANTILE = Decimal("1.96")
PLACES = 2
# A sample variance needs two differences.
MIN_OBSERVATIONS = 3


class Observation(NamedTuple):
    """On this day `nominal` units of the currency cost `rate`."""

    day: date
    nominal: Decimal
    rate: Decimal


class Corridor(NamedTuple):
    """A year's change in the rate, the interval the rate ends in, and that interval over K₀."""

    yearly_mean: Decimal
    yearly_variance: Decimal
    rates: Range
    coefficients: Range


def comparable_rates(series: Sequence[Observation]) -> list[Decimal]:
    """Every rate for the last day's nominal, so that a change of nominal is no jump in price."""
    with localcontext(WORKING):
        return [rate * series[-1].nominal / nominal for _day, nominal, rate in series]


def statistics(series: Sequence[Observation]) -> RateStatistics:
    """μ, σ² (divisor n − 1) and K₀ of at least `MIN_OBSERVATIONS` days, oldest first."""
    rates = comparable_rates(series)
    with localcontext(WORKING):
        changes = [later - earlier for earlier, later in pairwise(rates)]
        mean = sum(changes, Decimal(0)) / len(changes)
        squares = sum(((change - mean) ** 2 for change in changes), Decimal(0))
        return RateStatistics(mean, squares / (len(changes) - 1), series[-1].rate)


def corridor(of: RateStatistics) -> Corridor:
    with localcontext(WORKING):
        mean, variance = DAYS_IN_YEAR * of.daily_mean, DAYS_IN_YEAR * of.daily_variance
        centre, reach = of.last_rate + mean, QUANTILE * variance.sqrt()
        rates = Range(centre - reach, centre + reach)
        coefficients = Range(*(to_places(rate / of.last_rate, PLACES) for rate in rates))
    return Corridor(mean, variance, rates, coefficients)
