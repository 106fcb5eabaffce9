"""The Russian tax number, ИНН: ten digits for an organisation, twelve for a person."""

import re

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

_WEIGHTS = (3, 7, 2, 4, 10, 3, 5, 9, 4, 6, 8)
_CONTROL_POSITIONS = {10: (9,), 12: (10, 11)}


def validate_tax_number(number: str) -> None:
    if not re.fullmatch(r"[0-9]{10}|[0-9]{12}", number):
        raise ValidationError(_("A tax number (INN) has 10 digits, or 12 for a person."))
    digits = [int(digit) for digit in number]
    for position in _CONTROL_POSITIONS[len(digits)]:
        weighted = zip(_WEIGHTS[-position:], digits[:position], strict=True)
        if sum(weight * digit for weight, digit in weighted) % 11 % 10 != digits[position]:
            raise ValidationError(_("The control digit does not match: check for a typo."))
