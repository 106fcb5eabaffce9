"""The rows of the trial quote in which factors are chosen."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from tariffs.formats.display import show
from tariffs.formats.fields import NumberField
from tariffs.rating.application import Choice
from tariffs.rating.book import BandSource, Factor, FactorKind, Option, Range


@dataclass
class FactorRow:
    """One possible choice: a factor, or one option of a factor that takes several."""

    factor: Factor
    option: Option | None

    def __post_init__(self) -> None:
        self.options = [self.option] if self.option else list(self.factor.options.values())
        # By the key of the choice that each fills in; `use` ticks the row.
        self.fields: dict[str, forms.BoundField] = {}

    @property
    def prefix(self) -> str:
        return ".".join(["factor", self.factor.code, *([self.option.code] if self.option else [])])

    @property
    def allowed(self) -> tuple[Range, ...]:
        """Empty where it depends on what is typed."""
        return self.options[0].ranges if len(self.options) == 1 else ()

    def inputs(self) -> dict[str, forms.Field]:
        factor, options = self.factor, self.options
        fields: dict[str, forms.Field] = {
            "use": forms.BooleanField(label=show(self.option or factor))
        }
        for item in factor.inputs:
            number = NumberField(label=show(item.name), help_text=show(item.allowed))
            fields[f"inputs.{item.code}"] = number
        if factor.takes_input:
            optional = factor.band_source is BandSource.INPUT_OR_TERM
            hint = _("if empty, the months of the term") if optional else ""
            fields["input"] = NumberField(label=pgettext("of a band", "Number"), help_text=hint)
        elif factor.kind in (FactorKind.VALUE, FactorKind.ADDITION) and len(options) > 1:
            named = [(item.code, f"{show(item)} ({show(item.ranges)})") for item in options]
            fields["option"] = forms.ChoiceField(label=_("Option"), choices=[("", "—"), *named])
        if any(item.ranges and item.fixed_value is None for item in options):
            fields["value"] = NumberField(label=_("Value"))
        return fields

    def choice(self, cleaned: Mapping[str, Any]) -> Choice | None:
        """Filling in a row is as good as ticking it."""
        typed = {key: cleaned[field.name] for key, field in self.fields.items()}
        if not typed.pop("use") and all(value in (None, "") for value in typed.values()):
            return None
        return Choice(
            code=self.factor.code,
            option=self.option.code if self.option else typed.get("option", ""),
            value=typed.get("value"),
            input=typed.get("input"),
            inputs=tuple((item.code, typed[f"inputs.{item.code}"]) for item in self.factor.inputs),
        )
