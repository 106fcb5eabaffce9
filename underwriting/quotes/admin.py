"""The admin pages for authority limits and the directory of policyholders."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse

from tariffs.formats.fields import MoneyField
from underwriting.quotes.models import AuthorityLimit, Policyholder, search_key
from underwriting.quotes.models.authority import SAFE_SETTINGS
from underwriting.quotes.services.authority import unlimited


class AuthorityLimitForm(forms.ModelForm[AuthorityLimit]):
    class Meta:
        field_classes = {"max_sum_insured": MoneyField, "max_premium": MoneyField}


@admin.register(AuthorityLimit)
class AuthorityLimitAdmin(admin.ModelAdmin[AuthorityLimit]):
    form = AuthorityLimitForm
    list_display = [
        "group",
        "product",
        "currency",
        "max_sum_insured",
        "add_up_rows",
        "max_premium",
        "min_total_coefficient",
        "min_base_position",
        "min_load",
        "max_backdating_days",
        "refer_advisory",
    ]
    list_filter = ["group", "product"]
    save_as = True

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        return SAFE_SETTINGS | super().get_changeform_initial_data(request)

    def changelist_view(
        self, request: HttpRequest, extra_context: dict[str, Any] | None = None
    ) -> HttpResponse:
        return super().changelist_view(request, {"unlimited": unlimited} | (extra_context or {}))


@admin.register(Policyholder)
class PolicyholderAdmin(admin.ModelAdmin[Policyholder]):
    list_display = ["name", "tax_number", "address"]
    search_fields = ["search_text"]

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Policyholder], search_term: str
    ) -> tuple[QuerySet[Policyholder], bool]:
        return super().get_search_results(request, queryset, search_key(search_term))
