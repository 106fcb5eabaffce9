"""The admin pages for authority limits, standard reasons and the directory of policyholders."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from tariffs.formats.fields import MoneyField
from underwriting.quotes.forms.standard_reason import (
    StandardReasonForm,
    published_subjects,
    withdrawn_subject,
)
from underwriting.quotes.models import AuthorityLimit, Policyholder, StandardReason, search_key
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


@admin.register(StandardReason)
class StandardReasonAdmin(admin.ModelAdmin[StandardReason]):
    form = StandardReasonForm
    list_display = ["wording", "product", "offered_for"]
    list_filter = ["product"]
    list_select_related = ["product"]
    save_as = True

    @admin.display(description=_("Reason"))
    def wording(self, reason: StandardReason) -> str:
        return str(reason)

    @admin.display(description=_("Offered for"), ordering="subject")
    def offered_for(self, reason: StandardReason) -> str:
        return published_subjects(reason.product).get(reason.subject) or withdrawn_subject(reason)
