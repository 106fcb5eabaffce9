import pytest

from tariffs.formats.cells import CellError
from tariffs.formats.fields import MoneyRangesField
from tariffs.formats.numbers import (
    Unreadable,
    cell_decimal,
    parse_decimal,
    parse_money,
    parse_unambiguous,
)


@pytest.mark.parametrize(
    ("text", "digits"),
    [
        ("1 000 000,50", "1000000.50"),
        ("1\xa0000\u202f000.5", "1000000.5"),
        ("1,000,000.50", "1000000.50"),
        ("1.000.000,50", "1000000.50"),
        ("1'000", "1000"),
        ("1,005", "1.005"),
        ("−,5", "-0.5"),
    ],
)
def test_numbers_keep_their_digits(text, digits):
    assert str(parse_decimal(text)) == digits


@pytest.mark.parametrize("text", ["", "NaN", "1e5", "1 5", "1,2,3", "12 руб", "1" * 61])
def test_what_is_not_a_number(text):
    with pytest.raises(Unreadable):
        parse_decimal(text)


@pytest.mark.parametrize("text", ["1,500", "1,500 млн", "1.250m"])
def test_money_with_three_decimals_is_ambiguous(text):
    with pytest.raises(Unreadable, match="two ways"):
        parse_money(text)


@pytest.mark.parametrize(
    ("text", "digits"),
    [
        ("450 млн", "450000000"),
        ("1,5 млрд", "1500000000"),
        ("300 тыс.", "300000"),
        ("1 200\xa0ТЫС", "1200000"),
        ("2 миллиона", "2000000"),
        ("2m", "2000000"),
        ("4.35 M", "4350000"),
        ("0,125 млн", "125000"),
        ("1.1bn", "1100000000"),
        ("50k", "50000"),
        ("50к", "50000"),
        ("1,23456 тыс", "1234.56"),
        ("1 000,50", "1000.50"),
    ],
)
def test_money_is_scaled_exactly(text, digits):
    assert str(parse_money(text)) == digits


@pytest.mark.parametrize(
    "text",
    [
        *("2м", "50 к.", "50к.", "300 т", "2mm", "5kk", "млн", "1e6", "5%", "1 5 млн"),
        *("1 млн 200 тыс", "2 тыс. млн", "1-2 млн", "5 млн руб.", "$5m", "5m €", "9" * 61 + "k"),
    ],
)
def test_money_is_never_guessed(text):
    with pytest.raises(Unreadable, match="is not a"):
        parse_money(text)


def test_only_money_takes_a_scale():
    assert MoneyRangesField().clean("50к – 2m") == ((50_000, 2_000_000),)
    with pytest.raises(Unreadable):
        parse_unambiguous("5m")


def test_cells():
    assert str(cell_decimal("1,5E+06")) == "1500000"
    with pytest.raises(Unreadable, match="#REF!"):
        cell_decimal(CellError("#REF!"))
