"""A corridor's derivation, step by step, for the command and the admin alike."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from tariffs.actuarial.corridor import Observation, corridor, rounded, statistics
from tariffs.formats.display import show


def steps(series: Sequence[Observation]) -> list[tuple[str, str]]:
    """Return a (label, value) row for each step of the corridor's derivation."""
    exact = statistics(series)
    daily, yearly = rounded(exact), corridor(exact).rounded()
    return [
        (_("Period of the series"), f"{show(series[0].day)} – {show(series[-1].day)}"),
        (_("Days with a rate"), show(len(series))),
        (_("Rates are for a nominal of"), show(series[-1].nominal)),
        (_("Mean daily change, μ"), show(daily.daily_mean)),
        (_("Variance of daily change, σ²"), show(daily.daily_variance)),
        (_("Mean yearly change, 365μ"), show(yearly.yearly_mean)),
        (_("Variance of yearly change, 365σ²"), show(yearly.yearly_variance)),
        (_("Last rate, K₀"), show(daily.last_rate)),
        (_("Rate in a year, at a confidence of 0.95"), show(yearly.rates)),
        (_("Corridor"), show(yearly.coefficients)),
    ]
