"""The admin of products, from which editors open their versions."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.urls import URLPattern, path
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from simple_history.admin import SimpleHistoryAdmin

from tariffs.admin import workbook
from tariffs.catalogue.checks.common import check_name
from tariffs.catalogue.load import version_in_force
from tariffs.formats.display import show
from tariffs.models import Product
from tariffs.rating.text import Name


class ProductForm(forms.ModelForm[Product]):
    def clean(self) -> dict[str, Any] | None:
        typed = self.cleaned_data
        name = Name(typed.get("name_ru", ""), typed.get("name_en", ""))
        for field, message in check_name(typed.get("code", ""), name):
            if field in typed:
                self.add_error(field, show(message))
        return super().clean()


@admin.register(Product)
class ProductAdmin(SimpleHistoryAdmin):
    form = ProductForm
    fields = ["code", "name_ru", "name_en"]
    list_display = ["title", "code", "version_list"]
    list_display_links = ["code"]
    actions = None

    def get_urls(self) -> list[URLPattern]:
        return [
            path("template/", workbook.template, name="tariffs_product_template"),
            path("import/", workbook.import_product, name="tariffs_product_import"),
            *super().get_urls(),
        ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Product]:
        products: QuerySet[Product] = super().get_queryset(request)
        return products.prefetch_related("versions")

    def get_readonly_fields(self, request: HttpRequest, obj: Product | None = None) -> list[str]:
        return ["code"] if obj and obj.versions.published().exists() else []

    def save_model(self, request: HttpRequest, obj: Product, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        if not obj.versions.exists():
            obj.versions.create(number=1)

    def response_post_save_add(self, request: HttpRequest, obj: Product) -> Any:
        return redirect(obj.versions.get())

    @admin.display(description=_("product"))
    def title(self, product: Product) -> str:
        """Link the product's name to its newest version, which editors usually want."""
        if newest := next(iter(product.versions.all()), None):
            return format_html('<a href="{}">{}</a>', newest.get_absolute_url(), product)
        return str(product)

    @admin.display(description=_("tariff versions"))
    def version_list(self, product: Product) -> str:
        context = {
            "versions": product.versions.all(),
            "in_force": version_in_force(product.code, timezone.localdate()),
        }
        return render_to_string("admin/tariffs/product/versions.html", context)
