import pytest
from django.core.exceptions import ValidationError

from underwriting.office.tax_numbers import (
    has_valid_check_digits,
    is_organisation,
    validate_tax_number,
)

# Made up. 1234567894: 2+8+30+12+25+54+28+48+72 = 279, and 279 mod 11 = 4.
VALID = ["1234567894", "123456789047"]


@pytest.mark.parametrize("number", VALID)
def test_a_typo_in_a_control_digit_or_before_it_is_caught(number):
    validate_tax_number(number)
    for place in (0, 5, len(number) - 2, len(number) - 1):
        typo = f"{number[:place]}{(int(number[place]) + 1) % 10}{number[place + 1 :]}"
        with pytest.raises(ValidationError, match="control digit"):
            validate_tax_number(typo)


@pytest.mark.parametrize(
    "number",
    [
        "123456789",
        "12345678940",
        "123456789٤",
        "１２３４５６７８９４",
        "1234567894\n",
        "12345 67894",
    ],
)
def test_other_lengths_and_characters_are_refused(number):
    with pytest.raises(ValidationError, match="10 digits"):
        validate_tax_number(number)
    assert not has_valid_check_digits(number)


@pytest.mark.parametrize("number", ["0000000000", "000000000000", "0000000018"])
def test_there_is_no_region_00_although_the_control_digits_match(number):
    assert has_valid_check_digits(number)
    with pytest.raises(ValidationError, match="cannot start with 00"):
        validate_tax_number(number)


def test_only_a_valid_number_of_ten_digits_is_an_organisations():
    numbers = [*VALID, "0100000004", "0000000000", "1234567890", "нет данных", ""]
    assert list(filter(is_organisation, numbers)) == ["1234567894", "0100000004"]
