from io import BytesIO
from typing import Any

from django.conf import settings
from django.contrib import admin, messages
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import models
from django.forms import ClearableFileInput
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.urls import URLPattern, path
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_safe

from tariffs.admin.printable import PrintedFieldsMixin
from tariffs.formats.printing.word import MAX_TEMPLATE_BYTES
from underwriting.office import word_templates
from underwriting.office.models import Insurer


class StoredFileInput(ClearableFileInput):
    """A file input that names the stored file without a link, since it has no public URL."""

    template_name = "office/stored_file_input.html"


@admin.register(Insurer)
class InsurerAdmin(PrintedFieldsMixin, admin.ModelAdmin[Insurer]):
    printed_fields = ("name_ru", "name_en", "address_ru", "address_en", "licence", "phone", "email")
    formfield_overrides = {
        models.ImageField: {"widget": StoredFileInput},
        models.FileField: {"widget": StoredFileInput(attrs={"accept": ".docx"})},
    }
    readonly_fields = ("word_help",)

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(require_safe(self.word_template))
        own = path("word-template/<slug:language>/<slug:which>/", view, name="office_word_template")
        return [own, *super().get_urls()]

    def word_template(self, request: HttpRequest, language: str, which: str) -> FileResponse:
        """Send the language's "starter" template, or the "current" one that was uploaded."""
        if not self.has_view_or_change_permission(request):
            raise PermissionDenied
        if language not in dict(settings.LANGUAGES) or which not in ("starter", "current"):
            raise Http404
        insurer = Insurer.current()
        with translation.override(language):
            content = (
                word_templates.starter(insurer.logo_url())
                if which == "starter"
                else insurer.word_template(language)
            )
        if content is None:
            raise Http404
        name = f"offer-template-{language}.docx"
        return FileResponse(BytesIO(content), as_attachment=True, filename=name)

    @admin.display(description=gettext_lazy("Making a Word template"))
    def word_help(self, _insurer: Insurer) -> str:
        stored = Insurer.current()
        context = {
            "limit": MAX_TEMPLATE_BYTES,
            "languages": [
                (*each, bool(stored.word_template(each[0]))) for each in settings.LANGUAGES
            ],
            "placeholders": word_templates.PART_PLACEHOLDERS | word_templates.TEXT_PLACEHOLDERS,
        }
        return render_to_string("office/word_help.html", context)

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
        for language, _name in settings.LANGUAGES:
            if lost := stored.lost_word_template(language):
                warning = _(
                    "The Word template %(file)s is lost or damaged, so Word files have the "
                    "standard design. Upload it again or clear it."
                )
                messages.warning(request, warning % {"file": lost})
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
