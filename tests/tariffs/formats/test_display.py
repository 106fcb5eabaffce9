from datetime import UTC, date, datetime
from decimal import Decimal
from fractions import Fraction

import pytest
from django.utils import translation

from tariffs.formats import display
from tariffs.rating.book import Band, Range
from tariffs.rating.text import Name, message

D = Decimal


@pytest.mark.parametrize(
    ("value", "english", "russian"),
    [
        (D("1234567.50"), "1,234,567.50", "1 234 567,50"),
        (D("1E+3"), "1,000", "1 000"),
        (D("3E-7"), "0.0000003", "0,0000003"),
        (Fraction(1, 8), "0.125", "0,125"),
        (Fraction(13, 12), "≈1.0833333333", "≈1,0833333333"),
        (Range(D(1), D(1)), "1", "1"),
        ((Range(D("0.8"), D("0.9")), Range(D(2), D(3))), "0.8–0.9 or 2–3", "0,8–0,9 или 2–3"),
        (Range(D("0.8611501"), D("1.2529049")), "0.861151–1.252904", "0,861151–1,252904"),
        (Band(D(0), D(1), True, False), "≥ 0, < 1", "≥ 0, < 1"),
        (Band(D(3), None, False), "> 3", "> 3"),
        (date(2027, 3, 4), "4 Mar 2027", "04.03.2027"),
        (datetime(2027, 3, 4, 22, 5, tzinfo=UTC), "5 Mar 2027 01:05", "05.03.2027 01:05"),
        (Name("Смерть", "Death"), "Death", "Смерть"),
        (Name("Смерть", ""), "Смерть", "Смерть"),
        (message("Group %(number)s", number=2), "Group 2", "Группа 2"),
        (None, "", ""),
    ],
)
def test_a_value_reads_in_each_language(value, english, russian, settings):
    settings.TIME_ZONE = "Europe/Moscow"
    for language, expected in (("en", english), ("ru", russian)):
        with translation.override(language):
            assert display.show(value).replace(display.NBSP, " ") == expected


@pytest.mark.parametrize(
    ("value", "currency", "expected"),
    [
        (D(1620), "RUB", "1,620.00 ₽"),
        (D(1620), "JPY", "1,620 JPY"),
        (D("1620.50"), "JPY", "1,620.50 JPY"),
        (Fraction(1, 200), "USD", "0.01 $"),
    ],
)
def test_money_has_its_currencys_digits_and_loses_none(value, currency, expected):
    with translation.override("en"):
        assert display.money(value, currency).replace(display.NBSP, " ") == expected


def test_the_ends_of_a_narrow_range_never_cross():
    with translation.override("en"):
        assert display.allowed(Range(D("1.1487671"), D("1.1487679"))) == "1.1487671–1.1487679"
