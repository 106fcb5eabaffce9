from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from underwriting.quotes.models import AuthorityLimit, Policyholder, search_key


@admin.register(AuthorityLimit)
class AuthorityLimitAdmin(admin.ModelAdmin[AuthorityLimit]):
    list_display = [
        "group",
        "product",
        "currency",
        "max_sum_insured",
        "max_premium",
        "min_total_coefficient",
    ]
    list_filter = ["group", "product"]
    save_as = True


@admin.register(Policyholder)
class PolicyholderAdmin(admin.ModelAdmin[Policyholder]):
    list_display = ["name", "tax_number", "address"]
    search_fields = ["search_text"]

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Policyholder], search_term: str
    ) -> tuple[QuerySet[Policyholder], bool]:
        return super().get_search_results(request, queryset, search_key(search_term))
