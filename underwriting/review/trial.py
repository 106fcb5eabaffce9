"""A quote tried against any version: one kind of person, policy-wide coefficients."""

from datetime import date
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.utils.translation import gettext_lazy as _

from tariffs.formats.display import show
from tariffs.formats.fields import MoneyField, NumberField
from tariffs.models.choices import SEXES
from tariffs.rating import Application, RateBook, Rating, limits
from tariffs.rating.application import Choice, Cover, Insured
from tariffs.rating.book import Basis
from tariffs.rating.term import YEAR_MONTHS, month_end
from underwriting.review.trial_factors import FactorRow


class DayField(forms.DateField):
    widget = forms.DateInput(format="%Y-%m-%d", attrs={"type": "date"})
    default_validators = [
        MinValueValidator(limits.EARLIEST_DATE),
        MaxValueValidator(limits.LATEST_DATE),
    ]


class TrialForm(forms.Form):
    start = DayField(label=_("First day"))
    end = DayField(label=_("Last day"))
    variant = forms.ChoiceField(label=_("Variant"))
    currency = forms.ChoiceField(label=_("Currency"))
    load = NumberField(label=_("Load"), required=False)
    trips = forms.IntegerField(
        label=_("Trips"), required=False, min_value=1, max_value=limits.MAX_TRIPS
    )
    days = forms.IntegerField(label=_("Insured days"), required=False, min_value=1)
    sex = forms.ChoiceField(label=_("Sex"), required=False, choices=[("", "—"), *SEXES.items()])
    age = forms.IntegerField(label=_("Age"), required=False, min_value=0, max_value=limits.MAX_AGE)
    count = forms.IntegerField(
        label=_("Persons"), initial=1, min_value=1, max_value=limits.MAX_PERSONS
    )

    def __init__(self, book: RateBook, data: Any, start: date) -> None:
        initial = {"start": start, "end": month_end(start, YEAR_MONTHS)}
        super().__init__(data, initial=initial, label_suffix="")
        self.book = book
        self._fit_terms()
        self.terms = list(self)
        self.covers = [
            (risk, self._add(f"sum.{code}", MoneyField(label=show(risk))))
            for code, risk in book.risks.items()
        ]
        self.factors = [
            FactorRow(factor, option)
            for factor in book.factors.values()
            for option in (factor.options.values() if factor.many else [None])
        ]
        for row in self.factors:
            for key, field in row.inputs().items():
                row.fields[key] = self._add(f"{row.prefix}.{key}", field)

    def _fit_terms(self) -> None:
        book = self.book
        bases = {risk.basis for risk in book.risks.values()}
        self.fields["variant"].choices = [(k, show(v)) for k, v in book.variants.items()]  # type: ignore[attr-defined]
        self.fields["currency"].choices = [(code, code) for code in book.currencies]  # type: ignore[attr-defined]
        used = {
            "variant": book.variants,
            "load": book.load_adjustable,
            "trips": Basis.TRIP in bases,
            "days": Basis.DAY in bases,
        }
        for name in (name for name, applies in used.items() if not applies):
            del self.fields[name]

    def _add(self, name: str, field: forms.Field) -> forms.BoundField:
        field.required = False
        field.widget.attrs["aria-label"] = field.label
        self.fields[name] = field
        return self[name]

    def _chosen(self) -> list[tuple[FactorRow, Choice]]:
        return [(row, choice) for row in self.factors if (choice := row.choice(self.cleaned_data))]

    def _covered(self) -> list[tuple[str, forms.BoundField]]:
        typed = self.cleaned_data
        return [(risk.code, field) for risk, field in self.covers if typed[field.name] is not None]

    def application(self) -> Application:
        typed = self.cleaned_data
        return Application(
            product=self.book.product,
            start=typed["start"],
            end=typed["end"],
            variant=typed.get("variant", ""),
            currency=typed["currency"],
            load=typed.get("load"),
            trips=typed.get("trips") or 1,
            days=typed.get("days"),
            covers=tuple(Cover(code, typed[field.name]) for code, field in self._covered()),
            factors=tuple(choice for _row, choice in self._chosen()),
            insured=(Insured(sex=typed["sex"], age=typed["age"], count=typed["count"]),),
        )

    def show_refusals(self, rating: Rating) -> None:
        """Put each of the engine's refusals beside the field that it is about."""
        names = {field.name: field.name for field in self.terms}
        names |= {"insured.0.sex": "sex", "insured.0.birth_date": "age"}
        for index, (_code, field) in enumerate(self._covered()):
            names |= {f"covers.{index}.{key}": field.name for key in Cover._fields}
        for index, (row, _choice) in enumerate(self._chosen()):
            names |= {f"factors.{index}.{key}": field.name for key, field in row.fields.items()}
            names[f"factors.{index}.code"] = row.fields["use"].name
        for problem in rating.errors:
            self.add_error(names.get(problem.field), show(problem.message))
