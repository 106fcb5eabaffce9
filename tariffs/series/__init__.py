"""Read a currency's daily rates from a table or the Bank of Russia's XML, and report on them."""

from collections.abc import Sequence
from typing import IO

from django.utils.translation import gettext as _

from tariffs.actuarial.corridor import Observation, corridor, rounded, statistics
from tariffs.formats.display import show
from tariffs.formats.numbers import Unreadable
from tariffs.formats.sheets.limits import MEGABYTE
from tariffs.formats.sheets.reading import read_sheets
from tariffs.series import bank_xml, tables
from tariffs.series.records import checked

# Thirty years of one currency are about 1.5 MB as XML, and less as a table.
MAX_MEGABYTES = 10


def read_series(file: IO[bytes]) -> list[Observation]:
    """Return the series, oldest day first, or raise `Unreadable` with one line for each error."""
    content = file.read(MAX_MEGABYTES * MEGABYTE + 1)
    if len(content) > MAX_MEGABYTES * MEGABYTE:
        raise Unreadable(_("A rate series is at most %(limit)s MB.") % {"limit": MAX_MEGABYTES})
    if bank_xml.recognises(content):
        return checked(bank_xml.read_records(content))
    return checked(tables.read_records(read_sheets(content)))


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
