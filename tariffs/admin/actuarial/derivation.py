"""Show To, Tr, Tn and Tb on a base rate's form while its inputs are typed."""

from collections import Counter
from dataclasses import fields
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from tariffs.actuarial.audit import Check
from tariffs.actuarial.derivation import confidence_of, derive, variation
from tariffs.admin.actuarial.adoption import adoption_page
from tariffs.admin.base import VersionedAdmin
from tariffs.admin.pages import version_view
from tariffs.admin.validation import CheckedForm
from tariffs.catalogue.checks.risks import check_derivation
from tariffs.catalogue.load import derivation_of
from tariffs.formats import display
from tariffs.models import BaseRate, Frozen, TariffVersion
from tariffs.models.choices import AUDIT_STATUSES
from tariffs.rating.book import Derivation

FIGURES = [field.name for field in fields(Derivation)]
STATISTICS = ("contracts", "claim_probability", "mean_sum_insured", "mean_claim")


class InputsForm(forms.ModelForm[BaseRate]):
    """A rate's inputs. α and f have defaults, as they rarely vary within a filing."""

    class Meta:
        model = BaseRate
        fields = ["rate", *FIGURES]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        version = self.instance.get_version()
        rates = BaseRate.objects.filter(risk__version=version).exclude(safety_coefficient=None)
        used = Counter(rates.values_list("safety_coefficient", flat=True))
        alpha = max(used, key=used.__getitem__, default=Decimal(1))
        self.usual = {"safety_coefficient": alpha, "load": version.load}
        for name, value in self.usual.items():
            if name in self.fields and value is not None:
                self.fields[name].widget.attrs["placeholder"] = display.typed(value)

    def clean(self) -> dict[str, Any] | None:
        data = self.cleaned_data
        if any(data.get(name) is not None for name in STATISTICS):
            for name, value in self.usual.items():
                if name in data and data[name] is None:
                    data[name] = value
        return super().clean()


class RateForm(InputsForm, CheckedForm):
    pass


class DerivingAdmin(VersionedAdmin):
    """The part of the base rates' admin that derives them."""

    form = RateForm
    change_form_template = "admin/tariffs/actuarial/rate_form.html"
    actions = ["adopt"]

    @admin.display(description=_("The inputs give"))
    def derived(self, rate: BaseRate) -> str:
        context = _panel(rate) | {"rate": rate, "version": rate.get_version()}
        return render_to_string("admin/tariffs/actuarial/live.html", context)

    @admin.action(description=_("Adopt the derived rate"), permissions=["change"])
    def adopt(self, request: HttpRequest, rates: QuerySet[BaseRate]) -> HttpResponse:
        version = get_object_or_404(TariffVersion, pk=request.GET["risk__version"])
        try:
            return adoption_page(request, version, set(rates.values_list("pk", flat=True)))
        except Frozen as error:
            messages.error(request, str(error))
            return redirect(version)

    def response_change(self, request: HttpRequest, obj: BaseRate) -> HttpResponse:
        if "_adopt" not in request.POST:
            return super().response_change(request, obj)
        page = reverse("admin:tariffs_tariffversion_adopt", args=[obj.get_version().pk])
        return redirect(f"{page}?rates={obj.pk}")


@version_view("tariffs.view_baserate")
def derive_typed(request: HttpRequest, version: TariffVersion, rate: int) -> HttpResponse:
    """Derive a rate from the typed inputs without storing anything."""
    row = get_object_or_404(BaseRate, pk=rate, risk__version=version)
    form = InputsForm(request.POST, instance=row)
    form.fields["rate"].required = False
    if form.is_valid():
        context = _panel(row)
    else:
        context = {
            "input_errors": [_labelled(name, texts[0]) for name, texts in form.errors.items()]
        }
    return HttpResponse(render_to_string("admin/tariffs/actuarial/derived.html", context))


def _panel(rate: BaseRate) -> dict[str, object]:
    if any(getattr(rate, name) is None for name in STATISTICS):
        return {}
    inputs = Derivation(**{name: getattr(rate, name) for name in FIGURES})
    if errors := [_labelled(name, display.show(why)) for name, why in check_derivation(inputs)]:
        return {"input_errors": errors}
    pool = [inputs, *_pool_mates(rate)] if inputs.pool else []
    shared = variation(pool) if pool else None
    check = None if rate.rate is None else Check(rate.rate, inputs, shared)
    return {
        "inputs": inputs,
        "confidence": confidence_of(inputs.safety_coefficient),
        "derived": derive(inputs, shared).rounded(),
        "pool_size": len(pool),
        "check": check,
        "status": check and AUDIT_STATUSES[check.status],
    }


def _pool_mates(rate: BaseRate) -> list[Derivation]:
    rows = BaseRate.objects.filter(risk__version=rate.risk.version_id, pool=rate.pool)
    return list(filter(None, map(derivation_of, rows.exclude(pk=rate.pk))))


def _labelled(name: str, why: object) -> str:
    label = getattr(BaseRate._meta.get_field(name), "verbose_name", name)
    return f"{capfirst(label)}: {why}"
