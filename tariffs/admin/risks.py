"""The admin of risks, each with its table of base rates."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from tariffs.admin.base import VersionedAdmin
from tariffs.admin.tables import RowsInline
from tariffs.admin.validation import edit_of
from tariffs.models import BaseRate, Risk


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
    layout = [
        (
            None,
            {
                "fields": [
                    ("code", "position"),
                    "name_ru",
                    "name_en",
                    ("label_ru", "label_en"),
                    ("section", "basis"),
                ]
            },
        )
    ]
