"""The Russian tax number, ИНН: ten digits for an organisation, twelve for a person."""

import re

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

_DIGITS = re.compile(r"[0-9]{10}|[0-9]{12}")
_WEIGHTS = (3, 7, 2, 4, 10, 3, 5, 9, 4, 6, 8)
_CONTROL_POSITIONS = {10: (9,), 12: (10, 11)}
ORGANISATION_LENGTH = 10
# The first two digits are the region. The tax service's XML schemas allow any pair but this one.
_NO_REGION = "00"


def validate_tax_number(number: str) -> None:
    if not _DIGITS.fullmatch(number):
        raise ValidationError(_("A tax number (INN) has 10 digits, or 12 for a person."))
    if not has_valid_check_digits(number):
        raise ValidationError(_("The control digit does not match: check for a typo."))
    if number.startswith(_NO_REGION):
        raise ValidationError(
            _("A tax number (INN) cannot start with 00. Leave it empty if it is not known.")
        )


def has_valid_check_digits(number: str) -> bool:
    """Return whether the length and the control digits are valid. 0000000000 passes this check."""
    if not _DIGITS.fullmatch(number):
        return False
    digits = [int(digit) for digit in number]
    return all(digits[at] == _control_digit(digits[:at]) for at in _CONTROL_POSITIONS[len(digits)])


def is_valid(number: str) -> bool:
    return has_valid_check_digits(number) and not number.startswith(_NO_REGION)


def is_organisation(number: str) -> bool:
    """Return whether this is an organisation's valid number. A sole trader has a person's."""
    return len(number) == ORGANISATION_LENGTH and is_valid(number)


def _control_digit(digits: list[int]) -> int:
    weighted = zip(_WEIGHTS[-len(digits) :], digits, strict=True)
    return sum(weight * digit for weight, digit in weighted) % 11 % 10
