"""The base admin for any part of a version. It edits under the draft's lock."""

from collections.abc import Callable
from typing import Any

from django.contrib import admin, messages
from django.contrib.admin.utils import unquote
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.http import urlencode
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from tariffs.admin.conditional import ShownWhen
from tariffs.admin.tables import WithinVersion
from tariffs.admin.validation import Edit, InvalidEdit, digest, edit_of
from tariffs.catalogue.problems import version_problems
from tariffs.catalogue.references import rename_in_tests
from tariffs.models import Frozen, TariffVersion, editing
from tariffs.models.versions import Versioned


class VersionedAdmin(WithinVersion, admin.ModelAdmin[Any]):
    """An admin for a version or its rows. The add form takes its version from `?version=`."""

    change_form_template = "admin/tariffs/change_form.html"
    delete_confirmation_template = "admin/tariffs/delete_confirmation.html"
    # The admin refuses `fieldsets` that name a many-to-many field with a model of its own.
    layout: list[Any] = []
    # The part of the overview that shows these rows.
    anchor = ""
    # Whether a row that cannot be changed has more to show than the overview does.
    readable = False
    shown_when: ShownWhen = {}
    # For a model whose Russian name would need another case after “Add” and “Change”.
    add_title: StrOrPromise = ""

    class Media:
        js = ["admin/tariffs/conditional.js", "admin/tariffs/choices.js"]

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        return self.layout

    def get_form(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        form: Any = super().get_form(request, *args, **kwargs)
        form.edit = edit_of(request)
        return form

    def get_model_perms(self, request: HttpRequest) -> dict[str, bool]:
        """Hide the model from the index. Editors open it from its product."""
        return {}

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_change_permission(request, obj) and not _is_published(obj)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_delete_permission(request, obj) and not _is_published(obj)

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        if not self.has_view_or_change_permission(request):
            raise PermissionDenied
        return redirect("admin:tariffs_product_changelist")

    def history_view(
        self, request: HttpRequest, object_id: str, extra_context: Any = None
    ) -> HttpResponse:
        version = self._version(request, object_id)
        return redirect("admin:tariffs_tariffversion_log", version.pk)

    def changeform_view(
        self,
        request: HttpRequest,
        object_id: str | None = None,
        form_url: str = "",
        extra_context: Any = None,
    ) -> HttpResponse:
        if object_id is None and "version" not in request.GET:
            return VersionedAdmin.changelist_view(self, request)
        edit = vars(request)["edit"] = Edit(self._version(request, object_id))
        edit.seen = request.POST.get("seen", "")
        context = {"version": edit.version, **(extra_context or {})}
        view = super().changeform_view
        if request.method != "POST" and (self.readable or not edit.version.is_published):
            return view(request, object_id, form_url, context)
        return self._editing(request, lambda: view(request, object_id, form_url, context))

    def delete_view(
        self, request: HttpRequest, object_id: str, extra_context: Any = None
    ) -> HttpResponse:
        edit = vars(request)["edit"] = Edit(self._version(request, object_id))
        view = super().delete_view
        return self._editing(request, lambda: view(request, object_id, {"version": edit.version}))

    def _editing(self, request: HttpRequest, view: Callable[[], HttpResponse]) -> HttpResponse:
        edit = edit_of(request)
        try:
            with editing(edit.version):
                edit.faults_before = set(version_problems(edit.version))
                try:
                    with transaction.atomic():
                        return view()
                except InvalidEdit as invalid:
                    edit.errors = invalid.errors
                except IntegrityError:
                    why = _("Two rows would briefly share a code or a term. Change one at a time.")
                    edit.errors = {None: [(None, why)]}
                return view()
        except Frozen as error:
            messages.error(request, str(error))
            return redirect(edit.version)

    def _version(self, request: HttpRequest, object_id: str | None) -> TariffVersion:
        if not (self.has_view_or_change_permission(request) or self.has_add_permission(request)):
            raise PermissionDenied
        if object_id is None:
            version = self.admin_site.get_model_admin(TariffVersion).get_object(
                request, request.GET["version"]
            )
        else:
            row = self.get_object(request, unquote(object_id))
            version = row and row.get_version()
        if version is None:
            raise Http404
        return version

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> HttpResponse:
        formsets = [inline.formset for inline in context["inline_admin_formsets"]]
        page = _stored_forms(context["adminform"].form, formsets)
        context["seen"] = edit_of(request).seen or digest(page)
        if self.add_title:
            named = capfirst(self.opts.verbose_name)
            context["title"] = named if context["original"] else self.add_title
        context["shown_when"] = {
            name: [control, sorted(values)] for name, (control, values) in self.shown_when.items()
        }
        return super().render_change_form(request, context, *args, **kwargs)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        """Save only if something changed, so that a reader is not recorded as an editor."""
        columns = {field.name for field in self.opts.fields}
        if not change or columns.intersection(form.changed_data):
            obj.save()

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        if change:
            edit_of(request).refuse_if_stale(_stored_forms(form, formsets))
        super().save_related(request, form, formsets, change)
        if change:
            recoded = (row for row in _stored_forms(form, formsets) if "code" in row.changed_data)
            old_codes = {row.instance: row.initial["code"] for row in recoded if row.instance.pk}
            rename_in_tests(edit_of(request).version, old_codes)
        edit_of(request).check([form, *(row for formset in formsets for row in formset.forms)])

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Only count what goes with the rows: a long list would push the button out of view."""
        rows, *rest = super().get_deleted_objects(objs, request)
        return [row for row in rows if not isinstance(row, list)], *rest

    def _to_overview(self, request: HttpRequest) -> HttpResponse:
        return redirect(f"{edit_of(request).version.get_absolute_url()}#{self.anchor}")

    def response_post_save_add(self, request: HttpRequest, obj: Any) -> Any:
        return self._to_overview(request)

    def response_post_save_change(self, request: HttpRequest, obj: Any) -> Any:
        return self._to_overview(request)

    def response_change(self, request: HttpRequest, obj: Any) -> HttpResponse:
        response = super().response_change(request, obj)
        if name := request.POST.get("_page"):
            query = request.GET.dict() | {name: request.POST.get(name, "")}
            return redirect(f"{request.path}?{urlencode(query)}")
        if "_addanother" in request.POST:
            path = response["Location"].partition("?")[0]
            return redirect(f"{path}?version={edit_of(request).version.pk}")
        return response

    def response_delete(self, request: HttpRequest, obj_display: str, obj_id: int) -> HttpResponse:
        response = super().response_delete(request, obj_display, obj_id)
        return response if self.model is TariffVersion else self._to_overview(request)


def _stored_forms(form: Any, formsets: Any) -> list[Any]:
    return [form, *(row for formset in formsets for row in formset.initial_forms)]


def _is_published(row: Versioned | None) -> bool:
    return row is not None and row.get_version().is_published
