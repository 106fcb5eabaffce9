"""Map a model field to a workbook column with a suitable widget."""

from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxLengthValidator
from django.db import models
from django.utils.text import capfirst
from django_stubs_ext import StrOrPromise
from import_export.fields import Field

from tariffs.formats.numbers import Unreadable
from tariffs.models import choices
from tariffs.models.fields import ExactDecimalField, RangesField
from tariffs.workbook import references, widgets
from tariffs.workbook.grid import Record
from tariffs.workbook.widgets import FigureKind

_UNITS = {
    "rate": FigureKind.PERCENT,
    "load": FigureKind.PERCENT,
    "percent": FigureKind.PERCENT,
    "claim_probability": FigureKind.FRACTION,
    "weight": FigureKind.FRACTION,
    "safety_coefficient": FigureKind.COEFFICIENT,
}
_SEXES = {
    "M": "м муж мужчина мужчины мужской man men",
    "F": "ж жен женщина женщины женский woman women",
}
_PLAIN_WIDGETS: dict[type, type[widgets.CellWidget]] = {
    RangesField: widgets.RangesWidget,
    models.BooleanField: widgets.YesNoWidget,
    models.IntegerField: widgets.WholeWidget,
    models.DateField: widgets.DayWidget,
    models.JSONField: widgets.CurrenciesWidget,
}


class ResourceField(Field):
    """A column with one of our widgets. The library's follow the locale and accept NaN."""

    def __init__(self, name: str, source: Any, label: StrOrPromise | None = None) -> None:
        super().__init__(name, name, _widget(source), source.default)
        self.source, self.label = source, source.verbose_name if label is None else label
        self.widget.required = not (source.blank or source.has_default())

    @property
    def title(self) -> str:
        return str(capfirst(self.label))

    def clean(self, row: Record, **kwargs: Any) -> Any:
        value = super().clean(row, **kwargs)
        try:
            self.source.run_validators(value)
            if isinstance(self.source, models.TextField) and self.source.max_length:
                MaxLengthValidator(self.source.max_length)(value)
        except ValidationError as error:
            raise Unreadable(*error.messages[:1]) from None
        return value


def _widget(source: "models.Field[Any, Any]") -> widgets.CellWidget:
    if source.many_to_many:
        return references.ReferencesWidget(source.related_model)
    if source.is_relation:
        return references.ReferenceWidget(source.related_model)
    if source.choices:
        labels: dict[Any, Any] = dict(source.flatchoices)
        return widgets.ChoiceWidget(labels, _SEXES if labels == choices.SEXES else None)
    if isinstance(source, ExactDecimalField):
        return _figure(source.name)
    if source.name == "code":
        return references.CodeWidget()
    if source.name == "sums":
        return widgets.MoneyRangesWidget()
    if isinstance(source, models.TextField):
        return widgets.LongTextWidget(70)
    if isinstance(source, models.CharField):
        longest = source.max_length or 300
        return widgets.TextWidget(52 if longest > 200 else 24 if longest == 200 else 12)
    return next(widget() for kind, widget in _PLAIN_WIDGETS.items() if isinstance(source, kind))


def _figure(name: str) -> widgets.FigureWidget:
    """Return a figure's widget. Audited figures are text, which keeps their trailing zeros."""
    if name.startswith("printed_"):
        return widgets.FigureWidget(FigureKind.PERCENT, as_text=True)
    return widgets.FigureWidget(
        _UNITS.get(name, FigureKind.AMOUNT), as_text=name == "claim_probability"
    )
