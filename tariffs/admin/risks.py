"""The admin of risks, each with its table of base rates."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from tariffs.admin.base import VersionedAdmin
from tariffs.admin.conditional import reset_hidden
from tariffs.admin.tables import RowsInline, codes_field
from tariffs.admin.validation import edit_of
from tariffs.formats.fields import MoneyRangesField
from tariffs.models import BaseRate, Risk
from tariffs.rating.book import RateUnit
from tariffs.rating.money import MINOR_UNITS

# With more variants than this, a rate's are typed as codes.
MAX_VARIANT_CHECKBOXES = 6


class RatesInline(RowsInline):
    model = BaseRate
    readonly_fields = ["derivation"]
    note = _("An empty variant, sex or age means any. No person may match two rows.")

    def get_queryset(self, request: HttpRequest) -> QuerySet[BaseRate]:
        return super().get_queryset(request).select_related("risk").prefetch_related("variants")

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        variants = ["variants"] if edit_of(request).version.variants.exists() else []
        keys = [*variants, "sex", "age_from", "age_to"]
        return [*keys, "rate", "clause_ru", "clause_en", "position", "derivation"]

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name == "rate":
            # The model's label says percent, but a rate can also be money.
            kwargs["label"] = _("Base rate")
        return super().formfield_for_dbfield(db_field, request, **kwargs)

    def formfield_for_manytomany(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if edit_of(request).version.variants.count() > MAX_VARIANT_CHECKBOXES:
            return codes_field(db_field)
        return super().formfield_for_manytomany(db_field, request, **kwargs)

    @admin.display(description=_("derivation"))
    def derivation(self, rate: BaseRate) -> str:
        if not rate.pk:
            return ""
        url = reverse("admin:tariffs_baserate_change", args=[rate.pk])
        text = gettext("Add") if rate.claim_probability is None else "n, q, S, Sb"
        return format_html('<a href="{}">{}</a>', url, text)


@admin.register(Risk)
class RiskAdmin(VersionedAdmin):
    anchor = "risks"
    inlines = [RatesInline]
    shown_when = {"rates": ("table", {""}), "sum_currency": ("rate_unit", {RateUnit.MONEY})}
    layout = [
        (
            None,
            {
                "fields": [
                    ("code", "position"),
                    "name_ru",
                    "name_en",
                    ("label_ru", "label_en"),
                    "section",
                    ("rate_unit", "basis"),
                    "table",
                    "sums",
                    "sum_currency",
                    "is_liability",
                ]
            },
        ),
        (
            _("Guidance and wording for the client"),
            {
                "classes": ["collapse"],
                "fields": [
                    *("guidance_ru", "guidance_en", "definition_ru", "definition_en"),
                    *("client_name_ru", "client_name_en"),
                ],
            },
        ),
    ]
    help_texts = {
        "guidance_en": _("For the underwriter and the methodology. The client does not see it."),
        "definition_en": _("How the methodology defines the event that the risk pays for."),
        "client_name_en": _(
            "Replaces the filing's name on the offer. If empty, that name is used."
        ),
    }

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name == "sums":
            kwargs["form_class"] = MoneyRangesField
            kwargs["help_text"] = _(
                "Bounds (100 000 – 5 000 000), a list (30 000; 50 000) or one fixed sum."
                " If empty, any sum."
            )
        elif db_field.name == "sum_currency":
            codes = [("", _("the policy's currency")), *((code, code) for code in MINOR_UNITS)]
            kwargs |= {"widget": forms.Select(choices=codes), "help_text": ""}
        field = super().formfield_for_dbfield(db_field, request, **kwargs)
        if db_field.name == "table":
            field.choices = [("", _("none: the rates are entered below")), *field.choices[1:]]
        return field

    def save_model(self, request: HttpRequest, obj: Risk, form: Any, change: bool) -> None:
        reset_hidden(obj, self.shown_when)
        super().save_model(request, obj, form, change)
