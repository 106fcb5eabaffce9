import pytest

from tariffs.formats.cells import CellError
from tariffs.formats.numbers import Unreadable, cell_decimal, parse_decimal, parse_money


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


def test_money_with_three_decimals_is_ambiguous():
    with pytest.raises(Unreadable, match="two ways"):
        parse_money("1,500")


def test_cells():
    assert str(cell_decimal("1,5E+06")) == "1500000"
    with pytest.raises(Unreadable, match="#REF!"):
        cell_decimal(CellError("#REF!"))
