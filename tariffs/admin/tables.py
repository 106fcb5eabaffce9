"""Form fields and tables of rows that stay within one version."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.admin.options import BaseModelAdmin
from django.contrib.admin.widgets import RelatedFieldWidgetWrapper
from django.db import models
from django.http import HttpRequest
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from tariffs.admin.paging import PagedFormSet
from tariffs.admin.validation import CheckedForm, edit_of
from tariffs.admin.widgets import LongCheckboxes, LongSelect, LongTextField
from tariffs.formats import display
from tariffs.formats.fields import CodesInput
from tariffs.models import FactorSet, Option, Question, RateTable, Section, TariffVersion, Variant
from tariffs.models.parts import CodedPart


def _name(row: CodedPart) -> str:
    return display.name(row.name) or row.code


def codes_field(db_field: Any) -> Any:
    """Return a many-to-many field typed as codes, where checkboxes would make a row too tall."""
    return db_field.formfield(
        widget=CodesInput,
        to_field_name="code",
        error_messages={"invalid_choice": _("This version has no “%(value)s”.")},
    )


class WithinVersion(BaseModelAdmin[Any]):
    """An admin whose choice fields offer only the rows of the version being edited."""

    form = CheckedForm
    formfield_overrides = {models.TextField: {"form_class": LongTextField}}
    # By field. The help for a text is given once, under its second language.
    help_texts: Mapping[str, StrOrPromise] = {}

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name in self.help_texts:
            kwargs["help_text"] = self.help_texts[db_field.name]
        field: Any = super().formfield_for_dbfield(db_field, request, **kwargs)
        if isinstance(field, forms.ModelChoiceField):
            if isinstance(field.widget, RelatedFieldWidgetWrapper):
                field.widget = field.widget.widget
            model = db_field.related_model
            if not issubclass(model, TariffVersion):
                rows = model.objects.filter(**{model.version_path(): edit_of(request).version.pk})
                if model is Option:
                    rows = rows.select_related("factor").order_by("factor", "position")
                field.queryset = rows.defer("rows") if model is RateTable else rows
                if model in (Section, Variant, Question, RateTable, FactorSet):
                    field.label_from_instance = _name  # type: ignore[method-assign,assignment]
                # Read once for the page, not once for each row of a long table.
                field.choices = list(iter(field.iterator(field)))
        return field

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        return db_field.formfield(widget=LongSelect)

    def formfield_for_manytomany(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        return db_field.formfield(widget=LongCheckboxes)


class RowsInline(WithinVersion, admin.TabularInline[Any, Any]):
    template = "admin/tariffs/rows.html"
    formset = PagedFormSet
    # How to fill in the table; shown under it.
    note: StrOrPromise = ""

    def get_extra(self, request: HttpRequest, obj: Any = None, **kwargs: Any) -> int:
        """Give an empty table one blank row to fill in."""
        filled = obj and obj.pk and self.model.objects.filter(**{self.model.owner: obj}).exists()
        return 0 if filled else 1

    def get_formset(self, request: HttpRequest, obj: Any = None, **kwargs: Any) -> Any:
        formset: Any = super().get_formset(request, obj, **kwargs)
        formset.form.edit = edit_of(request)
        formset.page_number = request.GET.get(f"{formset.get_default_prefix()}-page")
        formset.deletion_widget = forms.CheckboxInput({"aria-label": _("Delete the row")})
        return formset
