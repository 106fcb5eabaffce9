"""The admin of a version: its pages, and the forms for its settings, sections and scale."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Case, F, When
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, path
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from tariffs.admin import overview, rate_tables, workbook
from tariffs.admin.actuarial import adoption, audit, corridor, derivation
from tariffs.admin.base import VersionedAdmin
from tariffs.admin.paging import PagedFormSet
from tariffs.admin.tables import RowsInline
from tariffs.admin.validation import CheckedForm, edit_of, in_use
from tariffs.catalogue.labels import UNIT_LENGTHS
from tariffs.catalogue.references import rename_values, users_of_values
from tariffs.formats.fields import DATE_INPUT, MoneyField
from tariffs.models import Section, TariffVersion, TermStep, Variant
from tariffs.rating.book import SETTINGS, Insures
from tariffs.rating.conditions import Fact
from tariffs.rating.money import MINOR_UNITS
from tariffs.rating.settings import SettingGroup, Unit

# Each becomes `<pk>/<route>`, named `admin:tariffs_tariffversion_<name>`.
PAGES = [
    ("", overview.overview, "overview"),
    ("list/<slug:table>/<int:row>/", overview.full_list, "list"),
    ("read-block/", rate_tables.read_block, "read_block"),
    ("edit/", overview.edit, "edit"),
    ("log/", overview.log, "log"),
    ("audit/", audit.audit, "audit"),
    ("adopt/", adoption.adopt, "adopt"),
    ("derive/<int:rate>/", derivation.derive_typed, "derive"),
    ("corridor/", corridor.derive_corridor, "corridor"),
    ("corridor/adopt/", corridor.adopt, "adopt_corridor"),
    ("export/", workbook.export, "export"),
    ("import/", workbook.import_to_version, "import"),
]


class SectionsInline(RowsInline):
    model = Section
    fields = ["code", "name_ru", "name_en", "client_name_ru", "client_name_en", "position"]
    note = _("The offer lists the covers under the name for the client or, if empty, the name.")


class VariantsFormSet(PagedFormSet):
    """Tables name variants by code, so a new code is carried into them, and they hold a variant."""

    def clean(self) -> None:
        super().clean()
        deleted = [form for form in self.initial_forms if form.cleaned_data.get("DELETE")]
        users = users_of_values(self.instance, Fact.VARIANT) if deleted else {}
        for form in deleted:
            if tables := users.get(form.initial["code"]):
                raise forms.ValidationError(in_use(form.instance, tables))

    def save(self, commit: bool = True) -> list[Any]:
        saved = super().save(commit)
        codes = ((form.initial["code"], form.instance.code) for form in self.initial_forms)
        rename_values(self.instance, Fact.VARIANT, {old: new for old, new in codes if old != new})
        return saved


class VariantsInline(RowsInline):
    model = Variant
    formset = VariantsFormSet
    fields = ["code", "name_ru", "name_en", "position"]
    note = _("Only if the base rates depend on how the product is sold: to a group or singly, say.")


class ScaleInline(RowsInline):
    model = TermStep
    fields = ["up_to", "unit", "percent"]
    note = _(
        "Steps in days and in months can be mixed."
        " Of the steps that cover a term, the one that ends soonest applies."
    )

    def get_ordering(self, request: HttpRequest) -> Any:
        lengths = (When(unit=unit.value, then=length) for unit, length in UNIT_LENGTHS.items())
        return [F("up_to") * Case(*lengths), "unit"]


class VersionForm(CheckedForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if "currencies" in self.fields:
            # The version's currencies come first, so that saving keeps their order.
            offered = [*self.instance.currencies, *MINOR_UNITS]
            self.fields["currencies"] = forms.MultipleChoiceField(
                label=capfirst(_("currencies")),
                choices=[(code, code) for code in dict.fromkeys(offered)],
                widget=forms.CheckboxSelectMultiple,
            )


def _settings_in(group: SettingGroup) -> list[Any]:
    """Return the group's lines of the form. The two languages of a clause share a line."""
    lines: list[Any] = []
    for setting in SETTINGS.values():
        if setting.group is group:
            lines += [setting.columns] if setting.clause_of else setting.columns
    return lines


# The form shows the part named by `?part=`: its title, its fields and its tables.
_PARTS: dict[str, tuple[Any, list[Any], list[type[RowsInline]]]] = {
    "filing": (_("Filing"), _settings_in(SettingGroup.FILING), []),
    "structure": (_("Sections and variants"), [], [SectionsInline, VariantsInline]),
    "term": (_("Term"), _settings_in(SettingGroup.TERM), [ScaleInline]),
    "offer": (_("Texts of the offer"), _settings_in(SettingGroup.OFFER), []),
    "methodology": (_("Texts of the methodology"), _settings_in(SettingGroup.METHODOLOGY), []),
}


def _part(request: HttpRequest) -> str:
    return request.GET["part"] if request.GET.get("part") in _PARTS else "filing"


@admin.register(TariffVersion)
class TariffVersionAdmin(VersionedAdmin):
    form = VersionForm
    view_on_site = False
    shown_when = dict.fromkeys(
        (*SETTINGS["object_name"].columns, *SETTINGS["objects_name"].columns),
        ("insures", {Insures.OBJECTS}),
    )

    def get_urls(self) -> list[URLPattern]:
        pages = [
            path(f"<int:pk>/{route}", view, name=f"tariffs_tariffversion_{name}")
            for route, view, name in PAGES
        ]
        return pages + super().get_urls()

    def has_add_permission(self, request: HttpRequest) -> bool:
        """Return False: a version is created with its product, as a copy, or from a workbook."""
        return False

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        return [(None, {"fields": _PARTS[_part(request)][1]})]

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if setting := SETTINGS.get(db_field.name):
            if setting.value_type is date:
                return db_field.formfield(widget=DATE_INPUT)
            if setting.unit is Unit.MONEY:
                return db_field.formfield(form_class=MoneyField)
        return super().formfield_for_dbfield(db_field, request, **kwargs)

    def get_inlines(self, request: HttpRequest, obj: Any = None) -> Any:
        return _PARTS[_part(request)][2]

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> HttpResponse:
        context |= {"title": _PARTS[_part(request)][0], "show_delete": False}
        return super().render_change_form(request, context, *args, **kwargs)

    def response_post_save_change(self, request: HttpRequest, obj: Any) -> Any:
        return redirect(f"{edit_of(request).version.get_absolute_url()}#{_part(request)}")
