"""The through models of the many-to-many fields.

They are explicit so that they are frozen and tracked like any other row, and so that a row in use
cannot be deleted: a factor that lost its last risk would apply to every risk.
"""

from typing import ClassVar

from django.db import models
from django.utils.translation import gettext_lazy as _

from tariffs.models.versions import Versioned


class Link(Versioned):
    # The owner's many-to-many field, and this row's foreign key to the other model.
    field: ClassVar[str]
    target: ClassVar[str]

    class Meta(Versioned.Meta):
        abstract = True
        default_permissions = ()

    def __str__(self) -> str:
        return str(getattr(self, self.owner))


class RateVariant(Link):
    owner, field, target = "rate", "variants", "variant"
    rate = models.ForeignKey("tariffs.BaseRate", models.CASCADE, related_name="+")
    variant = models.ForeignKey("tariffs.Variant", models.RESTRICT, related_name="+")

    class Meta(Link.Meta):
        verbose_name = _("base rate's variant")
        constraints = [models.UniqueConstraint(fields=["rate", "variant"], name="one_rate_variant")]


class FactorRisk(Link):
    owner, field, target = "factor", "risks", "risk"
    factor = models.ForeignKey("tariffs.Factor", models.CASCADE, related_name="+")
    risk = models.ForeignKey("tariffs.Risk", models.RESTRICT, related_name="+")

    class Meta(Link.Meta):
        verbose_name = _("factor's risk")
        constraints = [models.UniqueConstraint(fields=["factor", "risk"], name="one_factor_risk")]


class OptionRisk(Link):
    owner, field, target = "option", "proposed_risks", "risk"
    option = models.ForeignKey("tariffs.Option", models.CASCADE, related_name="+")
    risk = models.ForeignKey("tariffs.Risk", models.RESTRICT, related_name="+")

    class Meta(Link.Meta):
        verbose_name = _("option's proposed risk")
        constraints = [models.UniqueConstraint(fields=["option", "risk"], name="one_option_risk")]


class QuestionRisk(Link):
    owner, field, target = "question", "risks", "risk"
    question = models.ForeignKey("tariffs.Question", models.CASCADE, related_name="+")
    risk = models.ForeignKey("tariffs.Risk", models.RESTRICT, related_name="+")

    class Meta(Link.Meta):
        verbose_name = _("question's risk")
        constraints = [
            models.UniqueConstraint(fields=["question", "risk"], name="one_question_risk")
        ]


class QuestionLink(Link):
    """No price depends on this link, so it is deleted with its question."""

    field, target = "questions", "question"
    question = models.ForeignKey("tariffs.Question", models.CASCADE, related_name="+")

    class Meta(Link.Meta):
        abstract = True
        verbose_name = _("supporting question")
        verbose_name_plural = _("supporting questions")


class FactorQuestion(QuestionLink):
    owner = "factor"
    factor = models.ForeignKey("tariffs.Factor", models.CASCADE, related_name="+")

    class Meta(QuestionLink.Meta):
        constraints = [
            models.UniqueConstraint(fields=["factor", "question"], name="one_factor_question")
        ]


class OptionQuestion(QuestionLink):
    owner = "option"
    option = models.ForeignKey("tariffs.Option", models.CASCADE, related_name="+")

    class Meta(QuestionLink.Meta):
        constraints = [
            models.UniqueConstraint(fields=["option", "question"], name="one_option_question")
        ]


class RuleTarget(Link):
    owner = "rule"
    rule = models.ForeignKey("tariffs.Rule", models.CASCADE, related_name="+")

    class Meta(Link.Meta):
        abstract = True
        verbose_name = _("rule's target")


class RuleRisk(RuleTarget):
    field, target = "target_risks", "risk"
    risk = models.ForeignKey("tariffs.Risk", models.RESTRICT, related_name="+")

    class Meta(RuleTarget.Meta):
        constraints = [models.UniqueConstraint(fields=["rule", "risk"], name="one_rule_risk")]


class RuleFactor(RuleTarget):
    field, target = "target_factors", "factor"
    factor = models.ForeignKey("tariffs.Factor", models.RESTRICT, related_name="+")

    class Meta(RuleTarget.Meta):
        constraints = [models.UniqueConstraint(fields=["rule", "factor"], name="one_rule_factor")]


class RuleOption(RuleTarget):
    field, target = "target_options", "option"
    option = models.ForeignKey("tariffs.Option", models.RESTRICT, related_name="+")

    class Meta(RuleTarget.Meta):
        constraints = [models.UniqueConstraint(fields=["rule", "option"], name="one_rule_option")]


class RuleVariant(RuleTarget):
    field, target = "target_variants", "variant"
    variant = models.ForeignKey("tariffs.Variant", models.RESTRICT, related_name="+")

    class Meta(RuleTarget.Meta):
        constraints = [models.UniqueConstraint(fields=["rule", "variant"], name="one_rule_variant")]
