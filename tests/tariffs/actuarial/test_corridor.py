from datetime import date, timedelta
from decimal import Decimal

import pytest

from tariffs.actuarial.corridor import Observation, corridor, series_warnings, statistics
from tariffs.formats.display import show
from tariffs.rating.book import RateStatistics
from tests.books import book


def series(*days):
    return [
        Observation(date(2030, 1, 1) + timedelta(index), Decimal(nominal), Decimal(rate))
        for index, (nominal, rate) in enumerate(days)
    ]


def test_statistics_by_hand():
    # The changes are 1, −2 and 4: their mean is 1, and (0 + 9 + 9) / 2 is 9.
    assert statistics(series((1, 100), (1, 101), (1, 99), (1, 103))) == RateStatistics(1, 9, 103)


def test_a_change_of_nominal_is_no_jump():
    mixed = series((10, 1000), (10, 1010), (100, 9900), (1, 103))
    assert statistics(mixed) == RateStatistics(1, 9, 103)


def test_corridor_by_hand():
    # A year's variance is 365², so the interval is 1000 + 73 ± 1.96 × 365.
    found = corridor(RateStatistics(Decimal("0.2"), Decimal(365), Decimal(1000)))
    assert found.rates == (Decimal("357.6"), Decimal("1788.4"))
    assert found.coefficients == (Decimal("0.36"), Decimal("1.79"))


def test_the_travel_filings_own_inputs_give_its_seven_corridors():
    options = book("travel-2019").factors["currency"].options.values()
    assert len(options) == 7
    for option in options:
        assert (corridor(option.statistics).coefficients,) == option.ranges, option.code


@pytest.mark.parametrize(
    ("offsets", "swing", "caution"),
    [
        (range(400), "0.1", ""),
        (range(100), "0.1", "The series covers less than a year"),
        (range(0, 800, 7), "0.1", "The rates are not daily"),
        ([*range(31), *range(90, 400)], "0.1", "There are no rates between 31"),
        (range(400), "30", "The lower end is not above zero"),
    ],
)
def test_cautions(offsets, swing, caution):
    seesaw = [
        Observation(
            date(2030, 1, 1) + timedelta(days), Decimal(1), 100 + Decimal(swing) * (days % 2)
        )
        for days in offsets
    ]
    found = [show(message)[: len(caution)] for message in series_warnings(seesaw)]
    assert found == ([caution] if caution else [])
