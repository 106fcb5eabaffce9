"""The admin pages of a factor, a set of factors and a rule."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from tariffs.admin.base import VersionedAdmin
from tariffs.admin.conditional import ShownWhen, reset_hidden
from tariffs.admin.rule_form import RuleForm
from tariffs.admin.tables import RowsInline, codes_field
from tariffs.models import Factor, FactorSet, FormulaInput, Option, Rule
from tariffs.rating.kinds import KINDS
from tariffs.rating.kinds.band import BAND_FIELDS
from tariffs.rating.kinds.currency import STATISTICS_FIELDS

# The kinds that use a field. For other kinds the page hides it, and saving resets it.
KINDS_USING = {
    name: {code for code, other in KINDS.items() if name in other.fields}
    for kind in KINDS.values()
    for name in kind.fields
}
_NUMBER_FIELDS = [("input_name_ru", "input_name_en"), ("input_unit_ru", "input_unit_en")]
KINDS_USING |= {
    name: {code for code, kind in KINDS.items() if kind.has_number}
    for line in _NUMBER_FIELDS
    for name in line
}
_GUIDANCE = ["guidance_ru", "guidance_en"]
_WORDING = ["client_wording_ru", "client_wording_en"]


class OptionsInline(RowsInline):
    model = Option
    template = "admin/tariffs/options.html"
    note = format_lazy(
        "{} {} {} {}",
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
        _("Supporting questions are codes too. They are added to those of the factor."),
    )

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        """List the fields here: `fields` may not name a many-to-many with a `through` model."""
        figures = [*BAND_FIELDS, "allowed", *STATISTICS_FIELDS]
        rest = ["proposed_risks", "questions", "clause_ru", "clause_en", "position"]
        return ["code", "name_ru", "name_en", *figures, *rest, *_GUIDANCE, *_WORDING]

    def formfield_for_manytomany(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        return codes_field(db_field)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Option]:
        rows = super().get_queryset(request)
        return rows.select_related("factor").prefetch_related("proposed_risks", "questions")


class InputsInline(RowsInline):
    model = FormulaInput
    note = _("The coefficient is the sum of weight × input / divisor over these rows.")
    fields = ["code", "name_ru", "name_en", "weight", "divisor", "allowed", "position"]


@admin.register(Factor)
class FactorAdmin(VersionedAdmin):
    anchor = "factors"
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
                    "table",
                    "no_row",
                    "pick",
                    "band_source",
                    *_NUMBER_FIELDS,
                    "formula_places",
                    "presence",
                    "many",
                    "bounds",
                    "factor_set",
                    "risks",
                ]
            },
        ),
        (
            _("Guidance and wording for the client"),
            {
                "classes": ["collapse"],
                "fields": [*_GUIDANCE, "client_name_ru", "client_name_en", *_WORDING, "questions"],
            },
        ),
    ]
    help_texts = {
        "input_name_en": _("What the number measures, such as “Length of the works”."),
        "input_unit_en": _("Printed after the number, such as “months”."),
        "guidance_en": _(
            "For the underwriter and the methodology: when the factor applies, and what earns"
            " the low or the high end of its range. The client does not see it."
        ),
        "client_name_en": _(
            "The heading of the wording on the offer, such as “Deductible”."
            " Factors with the same heading share it."
        ),
        "client_wording_en": _(
            "What the offer says when the factor is applied: a term of the cover, not the reason"
            " for the price. An option's own wording replaces it, and with no wording the offer"
            " does not mention the factor. {number} stands for the number that picked a band:"
            " “Up to {number} months”. In a formula, write an input's code in curly brackets."
        ),
    }

    @property
    def shown_when(self) -> ShownWhen:  # type: ignore[override]
        return {name: ("kind", kinds) for name, kinds in KINDS_USING.items()}

    def save_model(self, request: HttpRequest, obj: Factor, form: Any, change: bool) -> None:
        if "kind" in form.changed_data or not change:
            reset_hidden(obj, self.shown_when)
        super().save_model(request, obj, form, change)

    def save_formset(self, request: HttpRequest, form: Any, formset: Any, change: bool) -> None:
        super().save_formset(request, form, formset, change)
        if formset.model is Option:
            shown_when = self.shown_when
            for option in form.instance.options.all():
                if reset_hidden(option, shown_when, form.instance):
                    option.save()


@admin.register(FactorSet)
class FactorSetAdmin(VersionedAdmin):
    anchor = "factors"
    add_title = _("Add a set of factors")
    layout = [
        (
            None,
            {
                "fields": [
                    ("code", "position"),
                    "name_ru",
                    "name_en",
                    ("clause_ru", "clause_en"),
                    "pick",
                ],
                "description": _(
                    "Of the factors in a set, only one applies to a line."
                    " Put a factor in the set on the factor's own page."
                ),
            },
        )
    ]


@admin.register(Rule)
class RuleAdmin(VersionedAdmin):
    anchor = "rules"
    form = RuleForm
    change_form_template = "admin/tariffs/rule_form.html"
    layout = [
        (
            _("Subject: choose one"),
            {"fields": ["risk", "factor", "option", "variant", "question", "answer"]},
        ),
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
                    "target_question",
                    "target_answer",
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
