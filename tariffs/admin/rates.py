"""The admin of base rates."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from tariffs.admin.actuarial.derivation import DerivingAdmin
from tariffs.formats import display
from tariffs.models import BaseRate, TariffVersion
from tariffs.rating.book import RateUnit

VERSION_FILTER = "risk__version"


@admin.register(BaseRate)
class BaseRateAdmin(DerivingAdmin):
    """The form for a rate and its derivation, and a list of rates for bulk actions."""

    anchor = "risks"
    readable = True
    change_list_template = "admin/tariffs/rates_list.html"
    list_display = ["risk", "applies_to", "filed_rate"]
    list_per_page = 500
    ordering = ["risk__position", "risk_id", "position", "pk"]
    readonly_fields = ["risk", "derived"]
    layout = [
        (
            None,
            {
                "fields": [
                    "risk",
                    "rate",
                    "variants",
                    ("sex", "age_from", "age_to"),
                    ("clause_ru", "clause_en"),
                ]
            },
        ),
        (
            _("Derivation"),
            {
                "fields": [
                    ("contracts", "claim_probability"),
                    ("mean_sum_insured", "mean_claim"),
                    "claim_deviation",
                    ("safety_coefficient", "load"),
                    "pool",
                    "derived",
                    ("assumed_sex", "assumed_age"),
                ]
            },
        ),
        (
            _("As the filing prints it"),
            {
                "fields": [
                    ("printed_pure_rate", "printed_risk_margin"),
                    ("printed_net_rate", "printed_gross_rate"),
                ]
            },
        ),
    ]

    def get_queryset(self, request: HttpRequest) -> Any:
        rates = super().get_queryset(request)
        return rates.select_related("risk__version").prefetch_related("variants")

    def get_form(self, request: HttpRequest, obj: Any = None, *args: Any, **kwargs: Any) -> Any:
        if obj and obj.risk.rate_unit == RateUnit.MONEY:
            kwargs["labels"] = {"rate": _("Base rate")}
        return super().get_form(request, obj, *args, **kwargs)

    def has_add_permission(self, request: HttpRequest) -> bool:
        """Return False: a rate is added on its risk's page."""
        return False

    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest | None = None) -> bool:
        return lookup == VERSION_FILTER

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        versions = self.admin_site.get_model_admin(TariffVersion)
        version = versions.get_object(request, request.GET.get(VERSION_FILTER, ""))
        if version is None:
            return super().changelist_view(request)
        context = {"version": version, "title": _("Base rates"), **(extra_context or {})}
        return admin.ModelAdmin.changelist_view(self, request, context)

    @admin.display(description=_("applies to"))
    def applies_to(self, rate: BaseRate) -> str:
        return rate.applies_to or str(_("everyone"))

    @admin.display(description=_("Base rate"))
    def filed_rate(self, rate: BaseRate) -> str:
        return display.show(rate.rate)
