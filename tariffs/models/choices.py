"""The labels of the engine's enumerations."""

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from tariffs.actuarial.audit import AuditStatus
from tariffs.models.settings import choice_labels
from tariffs.rating.book import (
    SETTINGS,
    BandSource,
    Basis,
    NoRow,
    Pick,
    Presence,
    RateUnit,
    RuleKind,
    TermUnit,
)
from tariffs.rating.kinds import KINDS
from tariffs.rating.questions import AskedOf, QuestionType

SEXES = {"M": _("male"), "F": _("female")}
BASES = {
    Basis.YEAR.value: _("a year"),
    Basis.DAY.value: _("a day"),
    Basis.TRIP.value: _("a trip"),
    Basis.ONCE.value: _("once"),
}
RATE_UNITS = {
    RateUnit.PERCENT.value: _("percent of the sum insured"),
    RateUnit.MONEY.value: _("money for each insured"),
}
QUESTION_TYPES = {
    QuestionType.CHOICE.value: _("choice from a list"),
    QuestionType.NUMBER.value: pgettext_lazy("type of answer", "number"),
    QuestionType.MONEY.value: _("amount of money"),
    QuestionType.YES_NO.value: _("yes or no"),
    QuestionType.DATE.value: pgettext_lazy("type of answer", "date"),
    QuestionType.TEXT.value: pgettext_lazy("type of answer", "text"),
    QuestionType.REPEATED.value: _("repeated set of answers"),
}
ASKED_OF = {AskedOf.POLICY.value: _("the policy"), AskedOf.INSURED.value: _("each insured")}
PICKS = {Pick.HIGHEST.value: _("the highest"), Pick.LOWEST.value: _("the lowest")}
NO_ROWS = {
    NoRow.REFUSED.value: _("the quote is refused"),
    NoRow.NOT_APPLIED.value: _("the factor is not applied"),
}
FACTOR_KINDS = {str(code): _(kind.label.template) for code, kind in KINDS.items()}
PRESENCES = {
    Presence.OPTIONAL.value: _("optional"),
    Presence.EXPECTED.value: _("expected"),
    Presence.COMPULSORY.value: _("compulsory"),
}
BAND_SOURCES = {
    BandSource.INPUT.value: _("a number typed in"),
    BandSource.INPUT_OR_TERM.value: _("a number typed in or else the term's started months"),
    BandSource.TERM_MONTHS.value: _("the term's started months"),
    BandSource.TERM_DAYS.value: _("the term's days"),
    BandSource.AGE.value: _("the person's age"),
    BandSource.HEAD_COUNT.value: _("the head count"),
}
RULE_KINDS = {
    RuleKind.NEEDS_ANY.value: _("needs any of"),
    RuleKind.NEEDS_ALL.value: _("needs all of"),
    RuleKind.EXCLUDES.value: _("excludes"),
    RuleKind.NOT_ON.value: _("does not apply to"),
}
ADVISORY_RULE_KINDS = {
    RuleKind.NEEDS_ANY.value: _("is meant to go with any of"),
    RuleKind.NEEDS_ALL.value: _("is meant to go with all of"),
    RuleKind.EXCLUDES.value: _("is not meant to go with"),
    RuleKind.NOT_ON.value: _("is not meant for"),
}
TERM_UNITS = {TermUnit.DAYS.value: _("days"), TermUnit.MONTHS.value: _("started months")}
AUDIT_STATUSES = {
    AuditStatus.EXACT.value: pgettext_lazy("audit", "exact"),
    AuditStatus.ROUNDING.value: pgettext_lazy("audit", "within rounding"),
    AuditStatus.DIFFERS.value: pgettext_lazy("audit", "differs"),
}
LONG_TERM_RULES = choice_labels(SETTINGS["long_term"])
