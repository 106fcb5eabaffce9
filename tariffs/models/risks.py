"""Variants, sections, risks and their base rates."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from tariffs.formats import display
from tariffs.models import choices, labels, links
from tariffs.models.base import Cited, Guided, NamedForClient
from tariffs.models.fields import ExactDecimalField, RangesField
from tariffs.models.parts import CodedPart, Part
from tariffs.models.tables import RateTable
from tariffs.models.versions import TariffVersion
from tariffs.rating.book import Basis, RateUnit
from tariffs.rating.limits import MAX_GUIDANCE
from tariffs.rating.text import Name


class Variant(CodedPart):
    version = models.ForeignKey(
        TariffVersion, models.CASCADE, related_name="variants", verbose_name=_("tariff version")
    )

    class Meta(CodedPart.Meta):
        verbose_name = _("variant")
        verbose_name_plural = _("variants")
        constraints = [models.UniqueConstraint(fields=["version", "code"], name="unique_variant")]


class Section(NamedForClient, CodedPart):
    version = models.ForeignKey(
        TariffVersion, models.CASCADE, related_name="sections", verbose_name=_("tariff version")
    )

    class Meta(CodedPart.Meta):
        verbose_name = _("section")
        verbose_name_plural = _("sections")
        constraints = [models.UniqueConstraint(fields=["version", "code"], name="unique_section")]


class Risk(Guided, NamedForClient, CodedPart):
    version = models.ForeignKey(
        TariffVersion, models.CASCADE, related_name="risks", verbose_name=_("tariff version")
    )
    section = models.ForeignKey(
        Section, models.RESTRICT, related_name="risks", verbose_name=_("section")
    )
    label_ru = models.CharField(_("filing's number in Russian"), max_length=20, blank=True)
    label_en = models.CharField(_("filing's number in English"), max_length=20, blank=True)
    basis = models.CharField(
        _("rate is for"), max_length=10, choices=choices.BASES, default=Basis.YEAR.value
    )
    rate_unit = models.CharField(
        _("base rate is"), max_length=10, choices=choices.RATE_UNITS, default=RateUnit.PERCENT.value
    )
    table = models.ForeignKey(
        RateTable,
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="risks",
        verbose_name=_("table of base rates"),
    )
    sums = RangesField(_("allowed sums insured"), blank=True)
    sum_currency = models.CharField(
        _("currency of the sum insured"),
        max_length=3,
        blank=True,
        help_text=_("If empty, the premium's. Another currency needs a base rate in money."),
    )
    is_liability = models.BooleanField(_("the sum is a limit of liability"), default=False)
    definition_ru = models.TextField(
        _("insured event in Russian"), max_length=MAX_GUIDANCE, blank=True
    )
    definition_en = models.TextField(
        _("insured event in English"), max_length=MAX_GUIDANCE, blank=True
    )

    class Meta(CodedPart.Meta):
        verbose_name = _("risk")
        verbose_name_plural = _("risks")
        constraints = [models.UniqueConstraint(fields=["version", "code"], name="unique_risk")]

    @property
    def label(self) -> Name:
        return Name(self.label_ru, self.label_en)

    @property
    def definition(self) -> Name:
        return Name(self.definition_ru, self.definition_en)


class BaseRate(Cited, Part):
    """A filed rate, whom it applies to, and optionally how the filing derives it."""

    owner = "risk"
    risk = models.ForeignKey(Risk, models.CASCADE, related_name="rates", verbose_name=_("risk"))
    # xgettext:no-python-format
    rate = ExactDecimalField(_("rate, % of the sum insured"))
    variants = models.ManyToManyField(
        Variant,
        through=links.RateVariant,
        blank=True,
        related_name="rates",
        verbose_name=_("variants"),
    )
    sex = models.CharField(_("sex"), max_length=1, choices=choices.SEXES, blank=True)
    age_from = models.PositiveSmallIntegerField(_("age from"), null=True, blank=True)
    age_to = models.PositiveSmallIntegerField(_("age to"), null=True, blank=True)
    assumed_sex = models.CharField(
        _("derived for sex"), max_length=1, choices=choices.SEXES, blank=True
    )
    assumed_age = models.PositiveSmallIntegerField(_("derived for age"), null=True, blank=True)

    contracts = models.PositiveIntegerField(_("contracts, n"), null=True, blank=True)
    claim_probability = ExactDecimalField(_("claim probability, q"), null=True, blank=True)
    mean_sum_insured = ExactDecimalField(_("mean sum insured, S"), null=True, blank=True)
    mean_claim = ExactDecimalField(_("mean claim, Sb"), null=True, blank=True)
    claim_deviation = ExactDecimalField(_("deviation of claims, Rb"), null=True, blank=True)
    safety_coefficient = ExactDecimalField(_("safety coefficient, α"), null=True, blank=True)
    load = ExactDecimalField(_("load, f"), null=True, blank=True)
    pool = models.CharField(_("pool"), max_length=40, blank=True)
    printed_pure_rate = ExactDecimalField(_("printed To"), null=True, blank=True)
    printed_risk_margin = ExactDecimalField(_("printed Tr"), null=True, blank=True)
    printed_net_rate = ExactDecimalField(_("printed Tn"), null=True, blank=True)
    printed_gross_rate = ExactDecimalField(_("printed Tb"), null=True, blank=True)

    class Meta(Part.Meta):
        verbose_name = _("base rate")
        verbose_name_plural = _("base rates")

    def __str__(self) -> str:
        sign = "" if self.risk.rate_unit == RateUnit.MONEY else "%"
        return f"{self.risk.code}: {display.show(self.rate)}{sign}"

    @property
    def variants_and_ages(self) -> str:
        names = [variant.name for variant in self.variants.all()]
        return labels.rate_key(names, "", self.age_from, self.age_to)

    @property
    def applies_to(self) -> str:
        names = [variant.name for variant in self.variants.all()]
        return labels.rate_key(names, self.sex, self.age_from, self.age_to)
