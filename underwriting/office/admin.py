from typing import Any

from django.contrib import admin
from django.db import models
from django.forms import ClearableFileInput
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from underwriting.office.models import Insurer


class LogoInput(ClearableFileInput):
    """Names the stored file without linking to it: stored files have no public address."""

    template_name = "office/logo_input.html"


@admin.register(Insurer)
class InsurerAdmin(admin.ModelAdmin[Insurer]):
    formfield_overrides = {models.ImageField: {"widget": LogoInput}}

    def changelist_view(
        self, request: HttpRequest, extra_context: dict[str, Any] | None = None
    ) -> HttpResponse:
        """There is one row, so the list is skipped."""
        if not self.has_view_or_change_permission(request):
            return super().changelist_view(request, extra_context)
        if pk := Insurer.current().pk:
            return redirect("admin:office_insurer_change", pk)
        return redirect("admin:office_insurer_add")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return super().has_add_permission(request) and not Insurer.objects.exists()

    def has_delete_permission(self, request: HttpRequest, obj: Insurer | None = None) -> bool:
        return False
