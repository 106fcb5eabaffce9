"""Rules on which risks, factors and variants may be combined."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from tariffs.models import choices, labels, links
from tariffs.models.base import Cited
from tariffs.models.factors import Factor, Option
from tariffs.models.parts import Part
from tariffs.models.risks import Risk, Variant
from tariffs.models.versions import TariffVersion
from tariffs.rating.book import Band

# The fields of which a rule fills in exactly one.
SUBJECTS = ("risk", "factor", "option", "variant")


class Rule(Cited, Part):
    """One risk, factor, option or variant needs, excludes or does not apply to the targets."""

    version = models.ForeignKey(
        TariffVersion, models.CASCADE, related_name="rules", verbose_name=_("tariff version")
    )
    risk = models.ForeignKey(
        Risk, models.RESTRICT, null=True, blank=True, related_name="+", verbose_name=_("risk")
    )
    factor = models.ForeignKey(
        Factor, models.RESTRICT, null=True, blank=True, related_name="+", verbose_name=_("factor")
    )
    option = models.ForeignKey(
        Option,
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("factor option"),
    )
    kind = models.CharField(_("kind"), max_length=10, choices=choices.RULE_KINDS)
    target_risks = models.ManyToManyField(
        Risk, through=links.RuleRisk, blank=True, related_name="+", verbose_name=_("these risks")
    )
    target_factors = models.ManyToManyField(
        Factor,
        through=links.RuleFactor,
        blank=True,
        related_name="+",
        verbose_name=_("these factors"),
    )
    target_options = models.ManyToManyField(
        Option,
        through=links.RuleOption,
        blank=True,
        related_name="+",
        verbose_name=_("these options"),
    )
    variant = models.ForeignKey(
        Variant, models.RESTRICT, null=True, blank=True, related_name="+", verbose_name=_("variant")
    )
    target_variants = models.ManyToManyField(
        Variant,
        through=links.RuleVariant,
        blank=True,
        related_name="+",
        verbose_name=_("these variants"),
    )
    target_age_from = models.PositiveSmallIntegerField(_("age from"), null=True, blank=True)
    target_age_to = models.PositiveSmallIntegerField(_("age to"), null=True, blank=True)
    advisory = models.BooleanField(
        _("advisory"),
        default=False,
        help_text=_("A quote that breaks an advisory rule is priced with a warning, not refused."),
    )

    class Meta(Part.Meta):
        verbose_name = _("rule")
        verbose_name_plural = _("rules")
        constraints = [
            models.CheckConstraint(
                condition=models.Q(risk__isnull=False, factor=None, option=None, variant=None)
                | models.Q(risk=None, factor__isnull=False, option=None, variant=None)
                | models.Q(risk=None, factor=None, option__isnull=False, variant=None)
                | models.Q(risk=None, factor=None, option=None, variant__isnull=False),
                name="a_rule_has_one_subject",
                violation_error_message=_(
                    "Choose exactly one risk, factor, option or variant as the subject."
                ),
            )
        ]

    def __str__(self) -> str:
        return f"{self.subject}: {self.get_kind_display()}"

    @property
    def subject(self) -> Risk | Factor | Option | Variant | None:
        return self.risk or self.factor or self.option or self.variant

    @property
    def targets(self) -> list[Risk | Factor | Option | Variant]:
        """The rows that the rule names. Its ages are a further target, in `target_ages`."""
        return [
            *self.target_risks.all(),
            *self.target_factors.all(),
            *self.target_options.all(),
            *self.target_variants.all(),
        ]

    @property
    def target_ages(self) -> Band | None:
        return labels.age_band(self.target_age_from, self.target_age_to)
