"""The currency corridor: how far an exchange rate may move in a year, as a range of coefficients.

h = (K₀ + 365μ ± c · √(365σ²)) / K₀, where μ and σ² describe the day-to-day differences.
"""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal, localcontext
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from tariffs.actuarial.digits import WORKING, to_places, to_significant
from tariffs.rating.book import Range, RateStatistics
from tariffs.rating.term import YEAR_DAYS
from tariffs.rating.text import Message
from tariffs.rating.text import message as _

# The two-sided quantile of the normal distribution at 95%.
QUANTILE = Decimal("1.96")
PLACES = 2
# A sample variance needs two differences.
MIN_OBSERVATIONS = 3
SHOWN_DIGITS = 6
# From Friday to Monday.
LONGEST_USUAL_GAP_DAYS = 3
# No rates are published over the New Year holidays, which last under two weeks.
LONGEST_HOLIDAY_DAYS = 21


class Observation(NamedTuple):
    """On this day `nominal` units of the currency cost `rate`."""

    day: date
    nominal: Decimal
    rate: Decimal


class Corridor(NamedTuple):
    """The yearly change, the interval for the rate in a year, and that interval divided by K₀."""

    yearly_mean: Decimal
    yearly_variance: Decimal
    rates: Range
    coefficients: Range

    def rounded(self) -> "Corridor":
        """Return a copy rounded for display."""
        mean, variance, *rates = map(_shown, (self.yearly_mean, self.yearly_variance, *self.rates))
        return Corridor(mean, variance, Range(*rates), self.coefficients)


def comparable_rates(series: Sequence[Observation]) -> list[Decimal]:
    """Restate every rate for the last day's nominal, so that a new nominal causes no jump."""
    with localcontext(WORKING):
        return [rate * series[-1].nominal / nominal for _day, nominal, rate in series]


def statistics(series: Sequence[Observation]) -> RateStatistics:
    """Return μ, σ² (divisor n − 1) and K₀ for at least `MIN_OBSERVATIONS` days, oldest first."""
    rates = comparable_rates(series)
    with localcontext(WORKING):
        changes = [later - earlier for earlier, later in pairwise(rates)]
        mean = sum(changes, Decimal(0)) / len(changes)
        squares = sum(((change - mean) ** 2 for change in changes), Decimal(0))
        return RateStatistics(mean, squares / (len(changes) - 1), series[-1].rate)


def corridor(of: RateStatistics) -> Corridor:
    with localcontext(WORKING):
        mean, variance = YEAR_DAYS * of.daily_mean, YEAR_DAYS * of.daily_variance
        centre, margin = of.last_rate + mean, QUANTILE * variance.sqrt()
        rates = Range(centre - margin, centre + margin)
        coefficients = Range(*(to_places(rate / of.last_rate, PLACES) for rate in rates))
    return Corridor(mean, variance, rates, coefficients)


def rounded(exact: RateStatistics) -> RateStatistics:
    """Round the statistics as a filing would print them."""
    return RateStatistics(_shown(exact.daily_mean), _shown(exact.daily_variance), exact.last_rate)


def series_warnings(series: Sequence[Observation]) -> Iterator[Message]:
    """Yield the reasons why the corridor of this series may be misleading."""
    days = [observation.day for observation in series]
    gaps = [(later - earlier).days for earlier, later in pairwise(days)]
    if median(gaps) > LONGEST_USUAL_GAP_DAYS:
        yield _("The rates are not daily, but the method treats each step as one day.")
    elif max(gaps) > LONGEST_HOLIDAY_DAYS:
        start = gaps.index(max(gaps))
        yield _(
            "There are no rates between %(start)s and %(end)s; that counts as one day’s change.",
            start=days[start],
            end=days[start + 1],
        )
    if sum(gaps) < YEAR_DAYS:
        yield _("The series covers less than a year, so the yearly estimate is unreliable.")
    if corridor(statistics(series)).coefficients.low <= 0:
        yield _("The lower end is not above zero: the rate moves too much for this method.")


def _shown(figure: Decimal) -> Decimal:
    return to_significant(figure, SHOWN_DIGITS)
