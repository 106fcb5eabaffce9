"""The columns that hold a version's settings, made from the declarations in `RateBook`."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import Any

from django.db import models
from django.utils.functional import lazy
from django.utils.translation import gettext, gettext_lazy
from django_stubs_ext import StrOrPromise

from tariffs.models.fields import ExactDecimalField, RangesField, one_range
from tariffs.rating.book import SETTINGS, Range, RateBook
from tariffs.rating.money import HOME_CURRENCY
from tariffs.rating.settings import Setting
from tariffs.rating.text import Name


def home_currency() -> list[str]:
    return [HOME_CURRENCY]


def choice_labels(setting: Setting) -> dict[str, StrOrPromise]:
    return {item.value: gettext_lazy(label.template) for item, label in setting.choices.items()}


def _text_label(label: StrOrPromise, language: str) -> str:
    labels = Name(gettext("%(label)s in Russian"), gettext("%(label)s in English"))
    return str(getattr(labels, language) % {"label": label})


def _model_fields(setting: Setting) -> list["models.Field[Any, Any]"]:
    """Return a field for each of the setting's columns."""
    kind, label = setting.value_type, gettext_lazy(setting.label.template)
    options: dict[str, Any] = {}
    if setting.help:
        options["help_text"] = gettext_lazy(setting.help.template)

    if kind is Name:
        labels = (lazy(_text_label, str)(label, language) for language in Name._fields)
        options |= {"max_length": setting.max_length, "blank": True}
        field_class = models.TextField if setting.multiline else models.CharField
        return [field_class(text, **options) for text in labels]
    if kind is Range:
        return [RangesField(label, blank=True, validators=[one_range], **options)]
    if kind is tuple:
        return [models.JSONField(label, default=home_currency, **options)]
    if issubclass(kind, StrEnum):
        options |= {"choices": choice_labels(setting), "default": setting.default.value}
        return [models.CharField(label, max_length=20, **options)]

    options |= {"null": True, "blank": True} if setting.optional else {}
    options |= {} if setting.default is None else {"default": setting.default}
    field_classes: dict[type, Any] = {
        bool: models.BooleanField,
        int: models.PositiveIntegerField,
        Decimal: ExactDecimalField,
        date: models.DateField,
    }
    return [field_classes[kind](label, **options)]


COLUMNS = {
    column: field
    for setting in SETTINGS.values()
    for column, field in zip(setting.columns, _model_fields(setting), strict=True)
}


class WithSettings(models.Model):
    """A model that has a column for each setting."""

    # For mypy. A setting needs a line here only if code reads it from a version, not from a book.
    filing_ru: str
    filing_en: str
    currencies: list[str]
    load: Decimal | None
    load_adjustable: bool

    class Meta:
        abstract = True


for _column, _field in COLUMNS.items():
    _field.contribute_to_class(WithSettings, _column)


def to_columns(book: RateBook) -> dict[str, Any]:
    """Return the book's settings as the values of their columns."""
    columns: dict[str, Any] = {}
    for name, setting in SETTINGS.items():
        value = getattr(book, name)
        if setting.value_type is Name:
            columns.update(zip(setting.columns, value, strict=True))
        elif setting.value_type is Range:
            columns[name] = (value,) if value else ()
        elif setting.value_type is tuple:
            columns[name] = list(value)
        else:
            columns[name] = value.value if isinstance(value, StrEnum) else value
    return columns


def from_columns(given: Mapping[str, Any]) -> dict[str, Any]:
    """Return the settings as arguments for `RateBook`. A missing column takes its default."""
    columns = {
        column: field.to_python(given[column]) if column in given else field.get_default()
        for column, field in COLUMNS.items()
    }
    settings: dict[str, Any] = {}
    for name, setting in SETTINGS.items():
        kind, values = setting.value_type, [columns[column] for column in setting.columns]
        if kind is Range:
            settings[name] = next(iter(values[0]), None)
        elif kind in (Name, tuple) or issubclass(kind, StrEnum):
            settings[name] = kind(*values)
        else:
            settings[name] = values[0]
    return settings
