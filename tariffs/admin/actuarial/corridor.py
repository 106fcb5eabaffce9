"""The pages that derive a corridor from uploaded exchange rates and adopt it into a draft."""

from dataclasses import asdict
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from tariffs.actuarial.corridor import (
    QUANTILE,
    Observation,
    corridor,
    rounded,
    series_warnings,
    statistics,
)
from tariffs.admin.pages import version_page, version_view
from tariffs.catalogue.checks.common import check_ranges
from tariffs.catalogue.checks.factors import check_statistics
from tariffs.catalogue.derived import adopt_corridor, adoptable
from tariffs.catalogue.load import book_for
from tariffs.formats.display import show
from tariffs.formats.fields import NumberField, RangesField
from tariffs.formats.numbers import Unreadable
from tariffs.models import TariffVersion
from tariffs.rating.book import FactorKind, RateStatistics
from tariffs.rating.money import HOME_CURRENCY, MINOR_UNITS
from tariffs.series import read_series, steps

TO_ADOPT = [
    "tariffs.change_tariffversion",
    "tariffs.add_factor",
    "tariffs.add_option",
    "tariffs.change_option",
]


class SeriesForm(forms.Form):
    file = forms.FileField(label=_("Daily rates of one currency"))

    def clean_file(self) -> list[Observation]:
        try:
            return read_series(self.cleaned_data["file"])
        except Unreadable as error:
            raise forms.ValidationError(str(error).splitlines()) from None


class AdoptionForm(forms.Form):
    """The figures to adopt. The page carries them to the next step, as the file is not kept."""

    currency = forms.ChoiceField(
        label=_("Currency"),
        choices=[("", "—"), *((code, code) for code in MINOR_UNITS if code != HOME_CURRENCY)],
    )
    allowed = RangesField(widget=forms.HiddenInput)
    daily_mean = NumberField(widget=forms.HiddenInput)
    daily_variance = NumberField(widget=forms.HiddenInput)
    last_rate = NumberField(widget=forms.HiddenInput)

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if not self.errors:
            errors = *check_ranges("allowed", data["allowed"]), *check_statistics(self.statistics)
            for field, why in errors:
                self.add_error(field, show(why))
        return data

    @property
    def statistics(self) -> RateStatistics:
        data = self.cleaned_data
        return RateStatistics(data["daily_mean"], data["daily_variance"], data["last_rate"])


@version_view("tariffs.view_tariffversion")
def derive_corridor(request: HttpRequest, version: TariffVersion) -> HttpResponse:
    form = SeriesForm(request.POST, request.FILES) if request.method == "POST" else SeriesForm()
    result: dict[str, object] = {}
    if form.is_valid():
        series = form.cleaned_data["file"]
        found = statistics(series)
        allowed = adoptable(corridor(found).coefficients)
        result = {
            "steps": steps(series),
            "warnings": list(series_warnings(series)),
            "allowed": allowed,
        }
        if not version.is_published and request.user.has_perms(TO_ADOPT):
            figures = {"allowed": (allowed,), **asdict(rounded(found))}
            result["adoption"] = AdoptionForm(initial=figures)
    factors = book_for(version).factors.values()
    return version_page(
        request,
        version,
        "admin/tariffs/actuarial/corridor.html",
        gettext("Currency corridor"),
        form=form,
        quantile=QUANTILE,
        filed=[
            (option, option.statistics and corridor(option.statistics).coefficients)
            for factor in factors
            if factor.kind == FactorKind.CURRENCY
            for option in factor.options.values()
        ],
        **result,
    )


@version_view(*TO_ADOPT)
@require_POST
def adopt(request: HttpRequest, version: TariffVersion) -> HttpResponse:
    form = AdoptionForm(request.POST)
    if form.is_valid():
        currency, allowed = form.cleaned_data["currency"], form.cleaned_data["allowed"][0]
        adopt_corridor(version, currency, allowed, form.statistics)
        text = gettext("The corridor for %(currency)s is now %(corridor)s.")
        messages.success(request, text % {"currency": currency, "corridor": show(allowed)})
    else:
        for field in form:
            for error in field.errors:
                messages.error(request, f"{field.label}: {error}")
    return redirect("admin:tariffs_tariffversion_corridor", version.pk)
