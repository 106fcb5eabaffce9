"""The admin pages of a factor and of a rule."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from tariffs.admin.base import VersionedAdmin
from tariffs.admin.tables import RowsInline
from tariffs.admin.validation import CheckedForm
from tariffs.formats.fields import CodesInput
from tariffs.models import Factor, FormulaInput, Option, Rule
from tariffs.models.rules import SUBJECTS
from tariffs.rating.kinds import KINDS
from tariffs.rating.kinds.band import BAND_FIELDS
from tariffs.rating.kinds.currency import STATISTICS_FIELDS

# The kinds that use a field. For other kinds the page hides it, and saving resets it.
KINDS_USING = {
    name: {code for code, other in KINDS.items() if name in other.fields}
    for kind in KINDS.values()
    for name in kind.fields
}


def _reset_unused(row: Factor | Option, kind: str) -> bool:
    """Reset the fields that the kind does not use, and return whether any had a value."""
    unused = {
        field.name: field.get_default()
        for field in row._meta.fields
        if kind not in KINDS_USING.get(field.name, {kind})
    }
    left_over = any(getattr(row, name) != default for name, default in unused.items())
    vars(row).update(unused)
    return left_over


def _kinds_using(name: str) -> str:
    return " ".join(sorted(KINDS_USING[name]))


class KindForm(CheckedForm):
    """Tell `factor-form.js` which kinds use each field and each of the two tables."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in self.fields.keys() & KINDS_USING.keys():
            self.fields[name].widget.attrs["data-kinds"] = _kinds_using(name)
        if "kind" in self.fields:
            for table in ("options", "inputs"):
                self.fields["kind"].widget.attrs[f"data-{table}"] = _kinds_using(table)


class OptionsInline(RowsInline):
    model = Option
    note = format_lazy(
        "{} {} {}",
        _(
            "Allowed values are a fixed value (1.05), a range (0.8–1.2) or ranges with a gap"
            " (0.5–0.9; 1.1–2). A single option needs no code or name."
            " A currency's code is like USD."
        ),
        _(
            "A currency corridor is for a year and is scaled to the term;"
            " a fixed value is the same for any term."
        ),
        _(
            "Proposed risks are codes, separated by commas."
            " The quote page proposes them for the option; they do not limit it."
        ),
    )
    form = KindForm

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        """List the fields here: `fields` may not name a many-to-many with a `through` model."""
        figures = [*BAND_FIELDS, "allowed", *STATISTICS_FIELDS]
        rest = ["proposed_risks", "clause_ru", "clause_en", "position"]
        return ["code", "name_ru", "name_en", *figures, *rest]

    def formfield_for_manytomany(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        """Take risks as codes, because a checkbox for each would make every row too tall."""
        return db_field.formfield(
            widget=CodesInput,
            to_field_name="code",
            error_messages={"invalid_choice": _("This version has no “%(value)s”.")},
        )

    def get_queryset(self, request: HttpRequest) -> QuerySet[Option]:
        rows = super().get_queryset(request)
        return rows.select_related("factor").prefetch_related("proposed_risks")


class InputsInline(RowsInline):
    model = FormulaInput
    note = _("The coefficient is the sum of weight × input / divisor over these rows.")
    fields = ["code", "name_ru", "name_en", "weight", "divisor", "allowed", "position"]


@admin.register(Factor)
class FactorAdmin(VersionedAdmin):
    anchor = "factors"
    form = KindForm
    inlines = [OptionsInline, InputsInline]
    layout = [
        (
            None,
            {
                "fields": [
                    ("code", "position"),
                    "name_ru",
                    "name_en",
                    ("clause_ru", "clause_en"),
                    "kind",
                    "band_source",
                    "formula_places",
                    "presence",
                    "many",
                    "bounds",
                    "risks",
                ]
            },
        )
    ]

    class Media:
        js = ["factor-form.js"]

    def save_model(self, request: HttpRequest, obj: Factor, form: Any, change: bool) -> None:
        if "kind" in form.changed_data or not change:
            _reset_unused(obj, obj.kind)
        super().save_model(request, obj, form, change)

    def save_formset(self, request: HttpRequest, form: Any, formset: Any, change: bool) -> None:
        super().save_formset(request, form, formset, change)
        if formset.model is Option:
            for option in form.instance.options.all():
                if _reset_unused(option, form.instance.kind):
                    option.save()


@admin.register(Rule)
class RuleAdmin(VersionedAdmin):
    anchor = "rules"
    layout = [
        (_("Subject: one of the four"), {"fields": SUBJECTS}),
        (
            _("What it needs, excludes or does not apply to"),
            {
                "fields": [
                    "kind",
                    "advisory",
                    "target_risks",
                    "target_factors",
                    "target_options",
                    "target_variants",
                ]
            },
        ),
        (
            None,
            {
                "fields": [("target_age_from", "target_age_to")],
                "description": _(
                    "Ages are in whole years, with both ends included."
                    " Leave an end empty for no limit."
                ),
            },
        ),
        (None, {"fields": [("clause_ru", "clause_en")]}),
    ]
