"""The target price page's forms: what to aim for, and the proposal that is accepted."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django import forms
from django.core.validators import MinValueValidator
from django.utils.translation import gettext_lazy as _

from tariffs.formats.display import show
from tariffs.formats.fields import MoneyField, NumberField
from tariffs.formats.printing.fonts import unprintable
from tariffs.rating.limits import MAX_REASON
from tariffs.rating.target import Lever
from underwriting.quotes.services.checks import weak_reason

USUAL_PLACES, UNLIMITED = "3", "any"


class TargetForm(forms.Form):
    target = MoneyField(
        label=_("Target premium"),
        required=False,
        validators=[MinValueValidator(Decimal(0))],
    )
    places = forms.TypedChoiceField(
        label=_("Decimal places"),
        choices=[*((places, places) for places in "2346"), (UNLIMITED, _("as many as it takes"))],
        coerce=lambda places: None if places == UNLIMITED else int(places),
    )

    def __init__(self, query: Mapping[str, Any]) -> None:
        super().__init__(
            {"target": query.get("target"), "places": query.get("places", USUAL_PLACES)}
        )


def _validate_reason(text: str) -> None:
    if why := weak_reason(text) or unprintable(text):
        raise forms.ValidationError(show(why))


def reason_name(lever: Lever) -> str:
    return f"{lever.field}.reason"


class ProposalForm(forms.Form):
    """A value for each lever, and a reason for each that changes.

    Release 1.0 posted no reasons. A lever without that field keeps the reason it has.
    """

    def __init__(self, data: Mapping[str, Any], levers: list[Lever]) -> None:
        super().__init__(data)
        self.levers = levers
        for lever in levers:
            self.fields[lever.field] = NumberField(required=False)
            if reason_name(lever) in data:
                self.fields[reason_name(lever)] = forms.CharField(
                    max_length=MAX_REASON, validators=[_validate_reason]
                )

    @property
    def values(self) -> dict[str, Decimal]:
        given = {lever.field: self.cleaned_data.get(lever.field) for lever in self.levers}
        return {field: value for field, value in given.items() if value is not None}

    @property
    def reasons(self) -> dict[str, str]:
        given = {lever.field: self.cleaned_data.get(reason_name(lever)) for lever in self.levers}
        return {field: reason for field, reason in given.items() if reason}
