from django.db import models
from django.utils.translation import gettext_lazy as _

from tariffs.models import choices, links
from tariffs.models.base import Cited, Part
from tariffs.models.factors import Factor, Option
from tariffs.models.risks import Risk
from tariffs.models.versions import TariffVersion


class Rule(Cited, Part):
    """One risk, factor or option needs or excludes the targets."""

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

    class Meta(Part.Meta):
        verbose_name = _("rule")
        verbose_name_plural = _("rules")
        constraints = [
            models.CheckConstraint(
                condition=models.Q(risk__isnull=False, factor=None, option=None)
                | models.Q(risk=None, factor__isnull=False, option=None)
                | models.Q(risk=None, factor=None, option__isnull=False),
                name="a_rule_has_one_subject",
                violation_error_message=_(
                    "Choose exactly one risk, factor or option as the subject."
                ),
            )
        ]

    def __str__(self) -> str:
        return f"{self.subject}: {self.get_kind_display()}"

    @property
    def subject(self) -> Risk | Factor | Option | None:
        return self.risk or self.factor or self.option

    @property
    def targets(self) -> list[Risk | Factor | Option]:
        return [*self.target_risks.all(), *self.target_factors.all(), *self.target_options.all()]
