"""Factors, their sets, their options and the inputs of their formulas."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from tariffs.formats import display
from tariffs.models import choices, links
from tariffs.models.base import CODE_LENGTH, Cited, Guided, Named, NamedForClient, WordedForClient
from tariffs.models.fields import ExactDecimalField, RangesField, one_range
from tariffs.models.parts import CodedPart, Part
from tariffs.models.questions import Question
from tariffs.models.risks import Risk
from tariffs.models.tables import RateTable
from tariffs.models.versions import TariffVersion
from tariffs.rating.book import Band, BandSource, FactorKind, NoRow, Pick, Presence
from tariffs.rating.text import Name


class FactorSet(Cited, CodedPart):
    version = models.ForeignKey(
        TariffVersion, models.CASCADE, related_name="factor_sets", verbose_name=_("tariff version")
    )
    pick = models.CharField(
        _("the one that applies"), max_length=10, choices=choices.PICKS, default=Pick.LOWEST.value
    )

    class Meta(CodedPart.Meta):
        verbose_name = _("set of factors")
        verbose_name_plural = _("sets of factors")
        constraints = [models.UniqueConstraint(fields=["version", "code"], name="unique_set")]


class Factor(Cited, Guided, NamedForClient, WordedForClient, CodedPart):
    version = models.ForeignKey(
        TariffVersion, models.CASCADE, related_name="factors", verbose_name=_("tariff version")
    )
    kind = models.CharField(
        _("kind"), max_length=10, choices=choices.FACTOR_KINDS, default=FactorKind.VALUE.value
    )
    risks = models.ManyToManyField(
        Risk,
        through=links.FactorRisk,
        blank=True,
        related_name="factors",
        verbose_name=_("risks"),
        help_text=_("None means every risk."),
    )
    presence = models.CharField(
        _("use"),
        max_length=12,
        choices=choices.PRESENCES,
        default=Presence.OPTIONAL.value,
        help_text=_("Leaving out an expected factor gives a warning; a compulsory one, a refusal."),
    )
    many = models.BooleanField(_("several options at once"), default=False)
    bounds = RangesField(_("bounds of the options' product"), blank=True, validators=[one_range])
    band_source = models.CharField(
        _("band is picked by"),
        max_length=20,
        choices=choices.BAND_SOURCES,
        default=BandSource.INPUT.value,
    )
    input_name_ru = models.CharField(_("name of the number in Russian"), max_length=100, blank=True)
    input_name_en = models.CharField(_("name of the number in English"), max_length=100, blank=True)
    input_unit_ru = models.CharField(_("unit of the number in Russian"), max_length=20, blank=True)
    input_unit_en = models.CharField(_("unit of the number in English"), max_length=20, blank=True)
    formula_places = models.PositiveSmallIntegerField(_("formula's decimal places"), default=2)
    table = models.ForeignKey(
        RateTable,
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="factors",
        verbose_name=_("table"),
    )
    no_row = models.CharField(
        _("if the table has no row"),
        max_length=12,
        choices=choices.NO_ROWS,
        default=NoRow.REFUSED.value,
    )
    pick = models.CharField(
        _("over a repeated question, take"),
        max_length=10,
        choices=choices.PICKS,
        default=Pick.HIGHEST.value,
    )
    factor_set = models.ForeignKey(
        FactorSet,
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="factors",
        verbose_name=_("set of factors"),
    )
    questions = models.ManyToManyField(
        Question,
        through=links.FactorQuestion,
        blank=True,
        related_name="+",
        verbose_name=_("supporting questions"),
        help_text=_(
            "The tariff justification prints their answers beside the coefficient."
            " They have no effect on the price."
        ),
    )

    class Meta(CodedPart.Meta):
        verbose_name = _("factor")
        verbose_name_plural = _("factors")
        constraints = [models.UniqueConstraint(fields=["version", "code"], name="unique_factor")]

    @property
    def input_name(self) -> Name:
        return Name(self.input_name_ru, self.input_name_en)

    @property
    def input_unit(self) -> Name:
        return Name(self.input_unit_ru, self.input_unit_en)


class Option(Named, Cited, Guided, WordedForClient, Part):
    owner = "factor"
    factor = models.ForeignKey(
        Factor, models.CASCADE, related_name="options", verbose_name=_("factor")
    )
    # A factor's only option needs no code.
    code = models.CharField(_("code"), max_length=CODE_LENGTH, blank=True)
    allowed = RangesField(_("allowed values"))

    band_from = ExactDecimalField(_("band from"), null=True, blank=True)
    band_from_included = models.BooleanField(_("including the lower end"), default=True)
    band_to = ExactDecimalField(_("band to"), null=True, blank=True)
    band_to_included = models.BooleanField(_("including the upper end"), default=True)

    daily_mean = ExactDecimalField(_("mean daily change, μ"), null=True, blank=True)
    daily_variance = ExactDecimalField(_("variance of daily change, σ²"), null=True, blank=True)
    last_rate = ExactDecimalField(_("last exchange rate, K₀"), null=True, blank=True)

    proposed_risks = models.ManyToManyField(
        Risk,
        through=links.OptionRisk,
        blank=True,
        related_name="+",
        verbose_name=_("proposed risks"),
    )
    questions = models.ManyToManyField(
        Question,
        through=links.OptionQuestion,
        blank=True,
        related_name="+",
        verbose_name=_("supporting questions"),
    )

    class Meta(Part.Meta):
        verbose_name = _("factor option")
        verbose_name_plural = _("factor options")
        constraints = [models.UniqueConstraint(fields=["factor", "code"], name="unique_option")]

    def __str__(self) -> str:
        return f"{self.factor.code}: {display.name(self.name) or self.code}".rstrip(": ")

    @property
    def proposed_codes(self) -> list[str]:
        return [risk.code for risk in self.proposed_risks.all()]

    @property
    def band(self) -> Band | None:
        if self.band_from is None and self.band_to is None:
            return None
        return Band(self.band_from, self.band_to, self.band_from_included, self.band_to_included)


class FormulaInput(CodedPart):
    """One summand of a formula factor: weight × input / divisor."""

    owner = "factor"
    factor = models.ForeignKey(
        Factor, models.CASCADE, related_name="inputs", verbose_name=_("factor")
    )
    weight = ExactDecimalField(_("weight"))
    divisor = ExactDecimalField(_("divisor"))
    allowed = RangesField(_("allowed values"), validators=[one_range])

    class Meta(CodedPart.Meta):
        verbose_name = _("formula input")
        verbose_name_plural = _("formula inputs")
        constraints = [models.UniqueConstraint(fields=["factor", "code"], name="unique_input")]
