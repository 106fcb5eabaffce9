"""Form fields that read figures as people type them, in either language."""

import re
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from tariffs.formats import display
from tariffs.formats.amounts import check_digits, parse_amounts, type_amounts, type_one_way
from tariffs.formats.numbers import (
    Unreadable,
    parse_decimal,
    parse_money,
    parse_ranges,
    spell_out_scales,
    type_ranges,
)
from tariffs.rating.book import Range

DATE_INPUT = forms.DateInput(format="%Y-%m-%d", attrs={"type": "date", "max": "9999-12-31"})


def listed(text: str) -> list[str]:
    """Split a text into codes, dropping repeats."""
    return list(dict.fromkeys(re.findall(r"[^\s,;]+", text)))


class CodesInput(forms.TextInput):
    """A multiple choice, typed as a list of codes."""

    def format_value(self, value: Any) -> str:
        return ", ".join(value or ())

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[str]:
        return listed(data.get(name, ""))


class _FiguresField(forms.Field):
    """A field that treats `0.30` and `0.3` as different, since the audit uses printed digits."""

    def has_changed(self, initial: Any, data: Any) -> bool:
        try:
            return not self.disabled and str(self.to_python(initial)) != str(self.to_python(data))
        except ValidationError:
            return True


class NumberField(_FiguresField):
    """An exact decimal."""

    widget = forms.TextInput(attrs={"inputmode": "decimal", "autocomplete": "off", "size": 12})

    def parse(self, text: str) -> Decimal:
        return parse_decimal(text)

    def to_python(self, value: Any) -> Decimal | None:
        if value is None or not str(value).strip():
            return None
        try:
            number = value if isinstance(value, Decimal) else self.parse(str(value))
            check_digits(number)
        except Unreadable as error:
            raise ValidationError(str(error), code="invalid") from None
        return number

    def prepare_value(self, value: Any) -> Any:
        return display.typed(value) if isinstance(value, Decimal) else value


class MoneyField(NumberField):
    def parse(self, text: str) -> Decimal:
        return parse_money(text)


class RangesField(_FiguresField):
    """A fixed value, a range, or ranges with a gap."""

    widget = forms.TextInput(attrs={"autocomplete": "off", "size": 22})

    def parse(self, text: str) -> tuple[Range, ...]:
        return parse_ranges(text)

    def to_python(self, value: Any) -> tuple[Range, ...]:
        if isinstance(value, tuple):
            return value
        try:
            return self.parse(value) if value and value.strip() else ()
        except Unreadable as error:
            raise ValidationError(str(error), code="invalid") from None

    def prepare_value(self, value: Any) -> Any:
        return type_ranges(value) if isinstance(value, tuple) else value


class MoneyRangesField(RangesField):
    """Amounts and ranges of money: `100 000 – 20 000 000`, or `30 000; 50 000`."""

    widget = forms.TextInput(attrs={"autocomplete": "off", "size": 40})

    def parse(self, text: str) -> tuple[Range, ...]:
        return parse_amounts(spell_out_scales(text))

    def prepare_value(self, value: Any) -> Any:
        return type_amounts(value, type_one_way) if isinstance(value, tuple) else value
