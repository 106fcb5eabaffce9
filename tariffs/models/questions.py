"""Questions about the risk, and the answers that a question lists."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from tariffs.models import choices, links
from tariffs.models.base import Guided
from tariffs.models.fields import ExactDecimalField
from tariffs.models.parts import CodedPart
from tariffs.models.risks import Risk
from tariffs.models.versions import TariffVersion
from tariffs.rating.questions import AskedOf, Presence, QuestionType


class Question(Guided, CodedPart):
    version = models.ForeignKey(
        TariffVersion, models.CASCADE, related_name="questions", verbose_name=_("tariff version")
    )
    type = models.CharField(
        _("type of answer"),
        max_length=10,
        choices=choices.QUESTION_TYPES,
        default=QuestionType.CHOICE.value,
    )
    asked_of = models.CharField(
        _("asked of"), max_length=10, choices=choices.ASKED_OF, default=AskedOf.POLICY.value
    )
    presence = models.CharField(
        _("use"),
        max_length=12,
        choices=choices.PRESENCES,
        default=Presence.OPTIONAL.value,
        help_text=_("An answer is also required wherever a table or a rule needs it."),
    )
    printed = models.BooleanField(_("printed for the client"), default=False)
    risks = models.ManyToManyField(
        Risk,
        through=links.QuestionRisk,
        blank=True,
        related_name="questions",
        verbose_name=_("risks"),
        help_text=_("None means every risk."),
    )
    minimum = ExactDecimalField(_("at least"), null=True, blank=True)
    maximum = ExactDecimalField(_("at most"), null=True, blank=True)
    whole = models.BooleanField(_("whole numbers only"), default=False)

    class Meta(CodedPart.Meta):
        verbose_name = _("question")
        verbose_name_plural = _("questions")
        constraints = [models.UniqueConstraint(fields=["version", "code"], name="unique_question")]

    @property
    def parent_code(self) -> str:
        """The code of the repeated question that this one is a part of, or an empty string."""
        return self.code.rpartition(".")[0]

    @property
    def key(self) -> str:
        """The code without that of the repeated question."""
        return self.code.rpartition(".")[2]

    def parts(self) -> list["Question"]:
        if self.type != QuestionType.REPEATED or not self.pk:
            return []
        return [row for row in self.version.questions.all() if row.parent_code == self.code]


class ListedAnswer(CodedPart):
    owner = "question"
    question = models.ForeignKey(
        Question, models.CASCADE, related_name="listed", verbose_name=_("question")
    )

    class Meta(CodedPart.Meta):
        verbose_name = _("listed answer")
        verbose_name_plural = _("listed answers")
        constraints = [models.UniqueConstraint(fields=["question", "code"], name="unique_answer")]
