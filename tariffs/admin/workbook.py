"""The pages that export a version to Excel and import one from it."""

import base64
from contextlib import suppress
from functools import partial
from typing import Any, cast

from django import forms
from django.contrib import admin, messages
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from tariffs import workbook
from tariffs.admin.pages import version_view
from tariffs.formats.sheets.limits import MEGABYTE
from tariffs.formats.sheets.writing import XLSX_TYPE
from tariffs.models import TariffVersion
from tariffs.rating.limits import MAX_TABLE_ROWS
from tariffs.workbook.discovery import MAX_MEGABYTES, MAX_ROWS, ONE_GRID

_TYPES = {"xlsx": XLSX_TYPE, "csv": "text/csv; charset=utf-8"}


def _table_choices() -> list[tuple[str, str]]:
    tables = [(name, table().title) for name, table in workbook.TABLES.items()]
    return [("", _("All tables in the file")), *tables]


class ImportForm(forms.Form):
    table = forms.ChoiceField(label=gettext_lazy("Table"), choices=_table_choices, required=False)
    keep = forms.BooleanField(
        label=gettext_lazy("Keep the rows that the file does not list"), required=False
    )

    def __init__(self, *args: Any, version: TariffVersion | None = None, **kwargs: Any) -> None:
        """Also offer each of the version's rate tables, for a file with only its figures."""
        super().__init__(*args, **kwargs)
        if version and (tables := version.tables.defer("rows")):
            grids = [(ONE_GRID + table.code, str(table)) for table in tables]
            choices = [*_table_choices(), (_("The figures of one table"), grids)]
            cast(forms.ChoiceField, self.fields["table"]).choices = choices


class UploadForm(ImportForm):
    file = forms.FileField(
        label=gettext_lazy("File"), widget=forms.FileInput(attrs={"accept": ".xlsx,.csv,.txt,.tsv"})
    )
    field_order = ["file"]

    def content(self) -> bytes:
        """Read the file up to one byte past the limit, which is enough to refuse it."""
        return bytes(self.cleaned_data["file"].read(MAX_MEGABYTES * MEGABYTE + 1))


class ConfirmForm(ImportForm):
    """The confirmation. It carries the file, so the server keeps nothing after the preview."""

    encoded = forms.CharField()
    previewed = forms.CharField()

    def clean_encoded(self) -> bytes:
        try:
            return base64.urlsafe_b64decode(self.cleaned_data["encoded"])
        except ValueError:
            raise forms.ValidationError(_("Upload the file again.")) from None

    def content(self) -> bytes:
        return bytes(self.cleaned_data["encoded"])


@version_view("tariffs.view_tariffversion")
def export(request: HttpRequest, version: TariffVersion) -> HttpResponse:
    table, kind = request.GET.get("table", ""), request.GET.get("as", "xlsx")
    stem = f"{version.product.code}-v{version.number}"
    if not table:
        return _download(workbook.export_workbook(version), stem, "xlsx")
    if table not in workbook.TABLES or kind not in _TYPES:
        raise Http404
    content = workbook.export_table(version, table, "csv" if kind == "csv" else "xlsx")
    return _download(content, f"{stem}-{table}", kind)


@admin.site.admin_view
def template(request: HttpRequest) -> HttpResponse:
    if not request.user.has_perm("tariffs.view_tariffversion"):
        raise PermissionDenied
    return _download(workbook.export_workbook(None), "tariff-template", "xlsx")


@version_view("tariffs.view_tariffversion", "tariffs.change_tariffversion")
def import_to_version(request: HttpRequest, version: TariffVersion) -> HttpResponse:
    return _import(request, version)


@admin.site.admin_view
def import_product(request: HttpRequest) -> HttpResponse:
    if not request.user.has_perms(["tariffs.view_tariffversion", "tariffs.change_tariffversion"]):
        raise PermissionDenied
    return _import(request, None)


def _import(request: HttpRequest, version: TariffVersion | None) -> HttpResponse:
    confirmed = ConfirmForm(request.POST, version=version)
    posted = (request.POST, request.FILES) if request.method == "POST" else ()
    upload = UploadForm(*posted, version=version)
    form = confirmed if confirmed.is_valid() else upload
    if not form.is_valid():
        return _page(request, version, upload)

    content = form.content()
    options = {name: form.cleaned_data[name] for name in ImportForm.base_fields}
    again = UploadForm(initial=options, version=version)
    run = partial(workbook.import_workbook, content, cast(User, request.user), version, **options)
    try:
        if form is confirmed:
            with suppress(workbook.Outdated):
                draft = run(previewed=form.cleaned_data["previewed"]).version
                messages.success(request, _("The file is imported into this draft."))
                return redirect(draft)
            why = _("The tariff has changed since the preview. Look at the changes again.")
            messages.warning(request, why)
        report = run(dry_run=True)
    except workbook.ImportRefused as error:
        return _page(request, version, again, error=error)
    encoded = base64.urlsafe_b64encode(content).decode()
    confirm = ConfirmForm(initial=options | {"encoded": encoded, "previewed": report.fingerprint})
    return _page(request, version, again, report=report, confirm=confirm)


def _page(
    request: HttpRequest, version: TariffVersion | None, form: UploadForm, **context: Any
) -> HttpResponse:
    frame = admin.site.each_context(request) | {"version": version, "title": _("Import from Excel")}
    limits = {"max_megabytes": MAX_MEGABYTES, "max_rows": MAX_ROWS, "max_figures": MAX_TABLE_ROWS}
    page = "admin/tariffs/workbook/import.html"
    return TemplateResponse(request, page, frame | limits | context | {"form": form})


def _download(content: bytes, stem: str, kind: str) -> HttpResponse:
    disposition = content_disposition_header(True, f"{stem}.{kind}")
    headers = {"Content-Type": _TYPES[kind], "Content-Disposition": disposition}
    return HttpResponse(content, headers=headers)
