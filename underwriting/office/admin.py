from typing import Any

from django.contrib import admin, messages
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import User
from django.db import models
from django.forms import ClearableFileInput
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from tariffs.admin.printable import PrintedFieldsMixin
from underwriting.office.models import Insurer


class LogoInput(ClearableFileInput):
    """A file input that names the stored file without a link, since it has no public URL."""

    template_name = "office/logo_input.html"


@admin.register(Insurer)
class InsurerAdmin(PrintedFieldsMixin, admin.ModelAdmin[Insurer]):
    printed_fields = ("name_ru", "name_en", "address_ru", "address_en", "licence", "phone", "email")
    formfield_overrides = {models.ImageField: {"widget": LogoInput}}

    def changelist_view(
        self, request: HttpRequest, extra_context: dict[str, Any] | None = None
    ) -> HttpResponse:
        """Redirect to the form, since there is only one row."""
        if not self.has_view_or_change_permission(request):
            return super().changelist_view(request, extra_context)
        if pk := Insurer.current().pk:
            return redirect("admin:office_insurer_change", pk)
        return redirect("admin:office_insurer_add")

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> HttpResponse:
        stored = Insurer.current()
        if stored.logo and not stored.printed_logo():
            warning = _(
                "The logo file %(file)s is lost or damaged, so documents are printed without a "
                "logo. Upload it again or clear it."
            )
            messages.warning(request, warning % {"file": stored.logo})
        return super().render_change_form(request, context, *args, **kwargs)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return super().has_add_permission(request) and not Insurer.objects.exists()

    def has_delete_permission(self, request: HttpRequest, obj: Insurer | None = None) -> bool:
        return False


admin.site.unregister(User)


@admin.register(User)
class UserAdmin(PrintedFieldsMixin, auth_admin.UserAdmin):  # type: ignore[type-arg]
    """The user admin, with a check that names can be printed, since documents show them."""

    printed_fields = ("first_name", "last_name")
