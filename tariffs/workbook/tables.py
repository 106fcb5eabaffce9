"""The sheets of a workbook."""

from collections.abc import Collection, Sequence
from dataclasses import fields as dataclass_fields
from typing import Any

from django.utils.translation import gettext_lazy as _

from tariffs import models
from tariffs.formats.cells import cell_text
from tariffs.models.rules import SUBJECTS
from tariffs.rating.book import Derivation, RateStatistics, RuleKind
from tariffs.rating.kinds import kind_of
from tariffs.workbook.columns import ResourceField
from tariffs.workbook.grid import Record
from tariffs.workbook.loading import LoadingResource
from tariffs.workbook.version import VersionResource
from tariffs.workbook.widgets import shown_text

_NAMES = ("name_ru", "name_en")
_CLAUSES = ("clause_ru", "clause_en")
_RULE_KEY = (
    *(*SUBJECTS, "kind"),
    *("target_risks", "target_factors", "target_options", "target_variants"),
    *("target_age_from", "target_age_to"),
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
        fields = ("code", *_NAMES)


class RiskResource(LoadingResource):
    decisive = ("section",)
    hints = [_("Give each risk's section by its code. Its rates go on the next sheet.")]

    class Meta:
        model = models.Risk
        fields = ("code", "section", *_NAMES, "basis", "label_ru", "label_en")


class BaseRateResource(LoadingResource):
    key = ("risk", "variants", "sex", "age_from", "age_to")
    caption = _("Risk's name (not imported)")
    hints = [
        _("Only the risk and the rate are needed. Empty variants, sex and ages mean everyone."),
        _("To derive and audit a rate, give all of n, q, S, Sb, α and f; q is a fraction."),
    ]

    class Meta:
        model = models.BaseRate
        fields = (
            *("risk", "variants", "sex", "age_from", "age_to", "rate"),
            *(field.name for field in dataclass_fields(Derivation)),
            *("assumed_sex", "assumed_age", *_CLAUSES),
        )


class FactorResource(LoadingResource):
    decisive = ("kind", "many")
    hints = [_("Empty risks mean every risk. A factor's allowed values go on the next sheet.")]

    class Meta:
        model = models.Factor
        fields = (
            *("code", *_NAMES, "kind", "presence", "risks", "many", "bounds"),
            *("band_source", "formula_places", *_CLAUSES),
        )

    def idle(self, instance: models.Factor) -> Collection[str]:
        return {"band_source", "formula_places"} - kind_of(instance).fields


class OptionResource(LoadingResource):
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
            *("proposed_risks", *_CLAUSES),
        )

    def import_field(
        self, field: ResourceField, instance: Any, row: Record, is_m2m: bool = False, **kwargs: Any
    ) -> None:
        """Accept a percent sign in an addition's range, which is in percentage points."""
        if field.column_name == "allowed" and self._is_addition(row):
            points = shown_text(row["allowed"]).replace("%", "")
            row = row | {"allowed": row["allowed"]._replace(cell=points or None, format=None)}
        super().import_field(field, instance, row, is_m2m, **kwargs)

    def _is_addition(self, row: Record) -> bool:
        factor = self.columns["factor"].widget.known.get(cell_text(row["factor"].cell))
        return factor is not None and kind_of(factor).adds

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
    newer = ("variant", "target_variants", "target_age_from", "target_age_to", "advisory")
    hints = [
        _(
            "Fill in one of the first four columns,"
            " then say what it needs, excludes or does not apply to."
        ),
        _(
            "Write an option after its factor: factor/option."
            " An advisory rule warns instead of refusing."
        ),
    ]

    class Meta:
        model = models.Rule
        fields = (*_RULE_KEY, "advisory", *_CLAUSES)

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


# By name. Each table comes after those that it refers to.
TABLES: dict[str, type[LoadingResource]] = {
    resource().name: resource
    for resource in (
        VersionResource,
        VariantResource,
        SectionResource,
        RiskResource,
        BaseRateResource,
        FactorResource,
        OptionResource,
        FormulaInputResource,
        RuleResource,
        TermStepResource,
    )
}
