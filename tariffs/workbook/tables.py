"""The sheets of a workbook."""

from collections.abc import Collection, Sequence
from copy import copy
from dataclasses import fields as dataclass_fields
from typing import Any

from django.utils.translation import gettext_lazy as _

from tariffs import models
from tariffs.models.rules import SUBJECTS
from tariffs.rating.book import Derivation, RateStatistics, RateUnit, RuleKind
from tariffs.rating.kinds import kind_of
from tariffs.rating.questions import QuestionType
from tariffs.rating.ranges import fixed_value
from tariffs.workbook.bulk import BulkResource
from tariffs.workbook.columns import ResourceField
from tariffs.workbook.grid import Record
from tariffs.workbook.keys import AnswerField
from tariffs.workbook.loading import LoadingResource
from tariffs.workbook.rate_tables import RateTableResource
from tariffs.workbook.version import VersionResource
from tariffs.workbook.widgets import FigureKind, MoneyRangesWidget, former_date, shown_text

_NAMES = ("name_ru", "name_en")
_CLAUSES = ("clause_ru", "clause_en")
_GUIDANCE = ("guidance_ru", "guidance_en")
_CLIENT_NAMES = ("client_name_ru", "client_name_en")
_CLIENT_WORDING = ("client_wording_ru", "client_wording_en")
_RULE_KEY = (
    *(*SUBJECTS, "answer", "kind"),
    *("target_risks", "target_factors", "target_options", "target_variants"),
    *("target_age_from", "target_age_to", "target_question", "target_answer"),
)


class VariantResource(LoadingResource):
    hints = [_("Only if rates differ by the kind of policy, such as collective or individual.")]

    class Meta:
        model = models.Variant
        fields = ("code", *_NAMES)


class SectionResource(LoadingResource):
    hints = [_("The groups in which risks are shown. At least one is needed.")]

    class Meta:
        model = models.Section
        fields = ("code", *_NAMES, *_CLIENT_NAMES)


class RiskResource(LoadingResource):
    decisive = ("section", "rate_unit", "table")
    newer = ("table",)
    hints = [
        _("Give each risk's section by its code. Its rates go on the next sheet."),
        _(
            "Or name a table of base rates. Allowed sums: one sum, a range 100 000 – 500 000,"
            " or a list 30 000; 50 000."
        ),
    ]

    class Meta:
        model = models.Risk
        fields = (
            *("code", "section", *_NAMES, "basis", "label_ru", "label_en"),
            *("rate_unit", "table", "sums", "sum_currency", "is_liability"),
            *(*_CLIENT_NAMES, *_GUIDANCE, "definition_ru", "definition_en"),
        )


class BaseRateResource(BulkResource):
    key = ("risk", "variants", "sex", "age_from", "age_to")
    caption = _("Risk's name (not imported)")
    hints = [
        _("Only the risk and the rate are needed. Empty variants, sex and ages mean everyone."),
        _("To derive and audit a rate, give all of n, q, S, Sb, α and f; q is a fraction."),
        _("If a risk's base rate is money, write the amount in the rate's column."),
    ]

    class Meta:
        model = models.BaseRate
        fields = (
            *("risk", "variants", "sex", "age_from", "age_to", "rate"),
            *(field.name for field in dataclass_fields(Derivation)),
            *("assumed_sex", "assumed_age", *_CLAUSES),
        )

    def import_field(
        self, field: ResourceField, instance: Any, row: Record, is_m2m: bool = False, **kwargs: Any
    ) -> None:
        """Read a rate in money as an amount, in which 1,500 is doubtful and 5% is wrong."""
        if field.column_name == "rate":
            risk = self.named(row, "risk")
            in_money = risk is not None and risk.rate_unit == RateUnit.MONEY
            field.widget.unit = FigureKind.AMOUNT if in_money else FigureKind.PERCENT
            row = row | {"rate": row["rate"]._replace(decimal_mark=row["rate"].money_mark)}
        super().import_field(field, instance, row, is_m2m, **kwargs)


class QuestionResource(LoadingResource):
    decisive = ("type",)
    hints = [
        _("What the underwriter is asked. The answers to a choice go on the next sheet."),
        _("A part of a repeated question has that question's code before its own: drivers.age."),
    ]

    class Meta:
        model = models.Question
        fields = (
            *("code", *_NAMES, "type", "asked_of", "presence", "printed", "risks"),
            *("minimum", "maximum", "whole", *_GUIDANCE),
        )

    def idle(self, instance: models.Question) -> Collection[str]:
        return () if instance.type in (QuestionType.NUMBER, QuestionType.MONEY) else ("whole",)


class ListedAnswerResource(BulkResource):
    key = ("question", "code")
    caption = _("Question's name (not imported)")
    hints = [_("One row for each answer. Tables and rules name an answer by its name or its code.")]

    class Meta:
        model = models.ListedAnswer
        fields = ("question", "code", *_NAMES)


class FactorSetResource(LoadingResource):
    hints = [_("Only one factor of a set applies. Each factor names its set on the next sheet.")]

    class Meta:
        model = models.FactorSet
        fields = ("code", *_NAMES, "pick", *_CLAUSES)


class FactorResource(LoadingResource):
    decisive = ("kind", "many", "table")
    newer = ("table",)
    hints = [_("Empty risks mean every risk. A factor's allowed values go on the next sheet.")]

    class Meta:
        model = models.Factor
        fields = (
            *("code", *_NAMES, "kind", "presence", "risks", "many", "bounds"),
            *("band_source", "formula_places", "table", "no_row", "pick", "factor_set", *_CLAUSES),
            *("input_name_ru", "input_name_en", "input_unit_ru", "input_unit_en"),
            *(*_GUIDANCE, *_CLIENT_NAMES, *_CLIENT_WORDING, "questions"),
        )

    def idle(self, instance: models.Factor) -> Collection[str]:
        return {"band_source", "formula_places", "no_row", "pick"} - kind_of(instance).fields


class OptionResource(BulkResource):
    key = ("factor", "code")
    caption = _("Factor's name (not imported)")
    decisive = ("band_from", "band_from_included", "band_to", "band_to_included")
    hints = [
        _("One row for each option. A factor's only option needs no code or name."),
        _("Allowed values: a fixed 1.05, a range 0.8 – 1.2, or two ranges 0.5 – 0.9; 1.1 – 2."),
    ]

    class Meta:
        model = models.Option
        fields = (
            *("factor", "code", *_NAMES, "allowed"),
            *("band_from", "band_from_included", "band_to", "band_to_included"),
            *(field.name for field in dataclass_fields(RateStatistics)),
            *("proposed_risks", *_CLAUSES, *_GUIDANCE, *_CLIENT_WORDING, "questions"),
        )

    def import_field(
        self, field: ResourceField, instance: Any, row: Record, is_m2m: bool = False, **kwargs: Any
    ) -> None:
        """Read an addition's range in the rates' unit: percentage points, or money."""
        factor = self.named(row, "factor") if field.column_name == "allowed" else None
        if factor is not None and kind_of(factor).adds:
            if self._adds_money(factor):
                field = copy(field)
                field.widget = MoneyRangesWidget()
                field.widget.required = True
            else:
                points = shown_text(row["allowed"]).replace("%", "")
                row = row | {"allowed": row["allowed"]._replace(cell=points or None, format=None)}
        super().import_field(field, instance, row, is_m2m, **kwargs)
        if factor is not None and not kind_of(factor).adds:
            self.warn(row["allowed"], former_date(fixed_value(instance.allowed)))

    def _adds_money(self, factor: models.Factor) -> bool:
        risks = factor.risks.all() or factor.version.risks.all()
        return {risk.rate_unit for risk in risks} == {RateUnit.MONEY}

    def idle(self, instance: models.Option) -> Collection[str]:
        ends = ("band_from", "band_to")
        return [f"{end}_included" for end in ends if getattr(instance, end) is None]


class FormulaInputResource(LoadingResource):
    key = ("factor", "code")
    hints = [_("Only for a formula factor, whose value is the sum of weight × input / divisor.")]

    class Meta:
        model = models.FormulaInput
        fields = ("factor", "code", *_NAMES, "weight", "divisor", "allowed")


class RuleResource(LoadingResource):
    key = _RULE_KEY
    newer = (
        *("variant", "target_variants", "target_age_from", "target_age_to", "advisory"),
        *("question", "answer", "target_question", "target_answer"),
    )
    hints = [
        _(
            "Fill in one of the first five columns,"
            " then say what it needs, excludes or does not apply to."
        ),
        _(
            "Write an option after its factor: factor/option."
            " An advisory rule warns instead of refusing."
        ),
        _("Write an answer as in a table: stone; wood, or yes, or over 70 to 150."),
    ]

    class Meta:
        model = models.Rule
        fields = (*_RULE_KEY, "advisory", *_CLAUSES)

    def __init__(self, version: models.TariffVersion | None = None) -> None:
        super().__init__(version)
        for name in ("answer", "target_answer"):
            question = self.columns[name.replace("answer", "question")]
            field = AnswerField(name, self.columns[name].source, question)
            self.columns[name] = self.fields[name] = field

    def needs_any(self, instance: models.Rule, names: Sequence[str]) -> bool:
        """Files without the column “advisory” are also older than the kind “does not apply to”."""
        newer_kind = instance.kind == RuleKind.NOT_ON and "advisory" in names
        return newer_kind or super().needs_any(instance, names)


class TermStepResource(LoadingResource):
    key = ("up_to", "unit")
    hints = [_("What a term shorter than a year costs, for risks whose rate is for a year.")]

    class Meta:
        model = models.TermStep
        fields = ("up_to", "unit", "percent")


class TariffTestResource(LoadingResource):
    key = ("name",)
    decisive = ("application", "premium", "error")
    hints = [_("Test quotes are saved from a trial. Each expects a premium or a refusal.")]

    class Meta:
        model = models.TariffTest
        fields = ("name", "premium", "error", "application")


# By name. Each table comes after those that it refers to.
TABLES: dict[str, type[LoadingResource]] = {
    resource().name: resource
    for resource in (
        VersionResource,
        VariantResource,
        SectionResource,
        RateTableResource,
        RiskResource,
        BaseRateResource,
        QuestionResource,
        ListedAnswerResource,
        FactorSetResource,
        FactorResource,
        OptionResource,
        FormulaInputResource,
        RuleResource,
        TermStepResource,
        TariffTestResource,
    )
}
