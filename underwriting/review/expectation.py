"""The part of the trial that names a test quote and says what it must give."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from tariffs.catalogue.tariff_tests import REFUSALS, Outcome
from tariffs.formats import display
from tariffs.formats.numbers import Unreadable, parse_money
from tariffs.models import TariffTest
from underwriting.quotes.forms.data import InputNote


class ExpectationForm(forms.Form):
    prefix = "test"

    name = forms.CharField(label=gettext_lazy("Name of the test quote"), required=False)
    premium = forms.CharField(
        label=gettext_lazy("Expected premium"),
        required=False,
        widget=forms.TextInput(attrs={"inputmode": "decimal"}),
    )
    error = forms.ChoiceField(
        label=gettext_lazy("Or the expected refusal"),
        required=False,
        choices={"": "—", **REFUSALS},
    )

    @classmethod
    def of(cls, row: TariffTest, posted: Mapping[str, Any] | None) -> "ExpectationForm":
        """Return the form bound to what was posted or, if nothing was, to what is stored."""
        premium = "" if row.premium is None else display.typed(row.premium)
        stored = {"name": row.name, "premium": premium, "error": row.error}
        return cls(posted or {f"{cls.prefix}-{name}": text for name, text in stored.items()})

    def clean_premium(self) -> Decimal | None:
        try:
            return parse_money(text) if (text := self.cleaned_data["premium"]) else None
        except Unreadable as error:
            raise forms.ValidationError(str(error)) from None

    def clean(self) -> None:
        if self.cleaned_data.get("premium") is not None and self.cleaned_data.get("error"):
            self.add_error(
                "premium", _("Give either the expected premium or the expected refusal.")
            )

    @property
    def expected(self) -> Outcome | None:
        """What was typed, or None if that is nothing or cannot be read."""
        if self.errors.keys() - {"name"}:
            return None
        outcome = Outcome(self.cleaned_data["premium"], self.cleaned_data["error"])
        return None if outcome == Outcome(None) else outcome

    def notes(self) -> list[InputNote]:
        """Return the errors as the page shows them. One about no field goes beside the name."""
        return [
            InputNote(
                input=self.add_prefix(name if name in self.fields else "name"),
                level="error",
                text=str(text),
            )
            for name, texts in self.errors.items()
            for text in texts
        ]
