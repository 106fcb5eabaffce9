from decimal import Decimal

import pytest
from django.utils import translation

from tariffs.rating.money import MINOR_UNITS
from underwriting.documents.words import UNITS, in_words


@pytest.mark.parametrize(
    ("amount", "currency", "russian"),
    [
        ("1500", "RUB", "Одна тысяча пятьсот рублей 00 копеек"),
        ("0.01", "RUB", "Ноль рублей 01 копейка"),
        ("21.22", "RUB", "Двадцать один рубль 22 копейки"),
        ("112.11", "RUB", "Сто двенадцать рублей 11 копеек"),
        ("2002002.50", "RUB", "Два миллиона две тысячи два рубля 50 копеек"),
        ("1000000", "USD", "Один миллион долларов США 00 центов"),
        ("31.04", "EUR", "Тридцать один евро 04 цента"),
        ("3.21", "GBP", "Три фунта стерлингов 21 пенс"),
        ("1.05", "CNY", "Один китайский юань 05 фэней"),
        ("44.00", "CHF", "Сорок четыре швейцарских франка 00 сантимов"),
        ("1001001", "JPY", "Один миллион одна тысяча одна японская иена"),
        ("22", "JPY", "Двадцать две японские иены"),
    ],
)
def test_russian_words_agree_in_number_and_gender(amount, currency, russian):
    with translation.override("ru"):
        assert in_words(Decimal(amount), currency) == russian


@pytest.mark.parametrize(
    ("amount", "currency", "english"),
    [
        ("1620.00", "RUB", "One thousand six hundred and twenty roubles 00 kopecks"),
        ("1.01", "GBP", "One pound sterling 01 penny"),
        ("21.02", "USD", "Twenty-one US dollars 02 cents"),
        ("1500", "JPY", "One thousand five hundred Japanese yen"),
    ],
)
def test_english_words(amount, currency, english):
    with translation.override("en"):
        assert in_words(Decimal(amount), currency) == english


def test_every_currency_has_words_and_a_minor_unit_only_if_it_has_decimals():
    assert {code: minor is not None for code, (_major, minor) in UNITS.items()} == {
        code: places > 0 for code, places in MINOR_UNITS.items()
    }
