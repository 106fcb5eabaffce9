"""Rules on which risks, factors, variants and answers may be combined."""

from functools import reduce
from operator import or_

from django.db import models
from django.utils.translation import gettext_lazy as _

from tariffs.models import choices, labels, links
from tariffs.models.base import Cited
from tariffs.models.factors import Factor, Option
from tariffs.models.parts import Part
from tariffs.models.questions import Question
from tariffs.models.risks import Risk, Variant
from tariffs.models.versions import TariffVersion
from tariffs.rating.book import Band

# The fields of which a rule fills in exactly one.
SUBJECTS = ("risk", "factor", "option", "variant", "question")


def _only(subject: str) -> models.Q:
    return models.Q(**{f"{field}__isnull": field != subject for field in SUBJECTS})


class Rule(Cited, Part):
    """A risk, factor, option, variant or answer needs, excludes or does not apply to others."""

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
    question = models.ForeignKey(
        Question,
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("question"),
    )
    # A condition in the notation of `tariffs.formats.notation`, as is `target_answer`.
    answer = models.TextField(_("answer"), blank=True)
    target_question = models.ForeignKey(
        Question,
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("this question"),
    )
    target_answer = models.TextField(_("with this answer"), blank=True)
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
                condition=reduce(or_, map(_only, SUBJECTS)),
                name="a_rule_has_one_subject",
                violation_error_message=_(
                    "Choose exactly one risk, factor, option, variant or question as the subject."
                ),
            )
        ]

    def __str__(self) -> str:
        return f"{self.subject}: {self.get_kind_display()}"

    @property
    def subject(self) -> Risk | Factor | Option | Variant | Question | None:
        return self.risk or self.factor or self.option or self.variant or self.question

    @property
    def targets(self) -> list[Risk | Factor | Option | Variant]:
        """The rows that the rule names. Its ages and its `target_answer` are further targets."""
        return [
            *self.target_risks.all(),
            *self.target_factors.all(),
            *self.target_options.all(),
            *self.target_variants.all(),
        ]

    @property
    def target_ages(self) -> Band | None:
        return labels.age_band(self.target_age_from, self.target_age_to)
