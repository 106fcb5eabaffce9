"""One choice of a factor, checked against the filing."""

from dataclasses import dataclass
from decimal import Decimal

from tariffs.rating.application import Choice
from tariffs.rating.book import Factor, Option, Range
from tariffs.rating.editions import EDITION
from tariffs.rating.kinds import kind_of
from tariffs.rating.kinds.base import ChoiceCheck, Resolution
from tariffs.rating.policy_terms import PolicyTerms
from tariffs.rating.problems import ANY_PERSON, Code, Problem, unknown
from tariffs.rating.ranges import allows, fixed_value
from tariffs.rating.tables import FoundRow
from tariffs.rating.term import Term
from tariffs.rating.text import Message, Name
from tariffs.rating.text import message as _

# The field of a coefficient that a table applies without a choice in the application.
IMPLIED = "factors"


@dataclass(frozen=True, eq=False, slots=True)
class Coefficient:
    """A checked choice. `value` is None if it was refused; an addition's is in points."""

    field: str
    choice: Choice
    factor: Factor
    option: Option | None
    # The covered risks that the choice applies to.
    risks: frozenset[str]
    allowed: tuple[Range, ...]
    value: Decimal | None
    # The number that selected the option or gave the value.
    input: Decimal | None
    problems: tuple[Problem, ...]
    # The row of the factor's table that gave `allowed`.
    found: FoundRow | None = None

    @property
    def is_implied(self) -> bool:
        return self.field == IMPLIED

    @property
    def slot(self) -> tuple[str, str]:
        """The key that is unique on a line: the factor, with the option if it is `many`."""
        return self.factor.code, self.option.code if self.factor.many and self.option else ""

    @property
    def clause(self) -> Name:
        source = self.option or (self.found and self.found.table)
        return (source and source.clause) or self.factor.clause

    @property
    def is_personal(self) -> bool:
        """Whether this is a person's own choice, rather than the policy's or a group's."""
        return self.field.startswith(ANY_PERSON)

    @property
    def is_addition(self) -> bool:
        return kind_of(self.factor).adds

    @property
    def is_discretionary(self) -> bool:
        """Whether the value is chosen within a range, so the underwriter must give a reason."""
        return bool(self.allowed) and fixed_value(self.allowed) is None

    @property
    def supporting_questions(self) -> frozenset[str]:
        return self.factor.questions.union(self.option.questions if self.option else ())

    def working(self, days: int) -> Message | None:
        """Explain how the value or its range was computed for a term of so many days."""
        resolved = Resolution(self.option, self.allowed, self.input)
        return kind_of(self.factor).working(self.factor, self.choice, resolved, days)


def allowed_values(
    factor: Factor, option: Option, term: Term | None, edition: int = EDITION
) -> tuple[Range, ...]:
    return kind_of(factor).allowed_values(option, term, edition)


def depends_on_age(factor: Factor) -> bool:
    return kind_of(factor).depends_on_age(factor)


def check_choice(
    policy: PolicyTerms,
    factor: Factor,
    choice: Choice,
    field: str,
    age: int | None,
    found: FoundRow | None = None,
) -> Coefficient:
    """Make the checks that all kinds share, and let the factor's kind resolve the choice."""
    check, kind = ChoiceCheck(policy, factor, choice, field, age, [], found), kind_of(factor)
    risks = _risks(check)
    _refuse_other_keys(check, kind.choice_keys(factor))
    option, allowed, number = kind.resolve(check)
    value = _value(check, allowed) if allowed else None
    problems = tuple(check.problems)
    return Coefficient(
        field, choice, factor, option, risks, allowed, value, number, problems, found
    )


def _risks(check: ChoiceCheck) -> frozenset[str]:
    """Return the covered risks that the choice applies to."""
    book, factor, wanted = check.policy.book, check.factor, check.choice.risks
    covered = frozenset(filter(factor.applies_to, check.policy.covers))
    if not covered and not wanted:
        why = _(
            "“%(factor)s” applies to none of the covered risks. Its risks are: %(scope)s.",
            factor=factor,
            scope=", ".join(filter(factor.applies_to, book.risks)),
        )
        check.refuse(Code.NOT_APPLICABLE, "code", why)
    for code in wanted:
        if code not in book.risks:
            check.problems.append(unknown(f"{check.field}.risks", code, book.risks))
        elif code not in covered:
            why = _(
                "“%(factor)s” cannot be set for “%(risk)s”:"
                " the risk must be covered and within the factor's scope.",
                factor=factor,
                risk=book.risks[code],
            )
            check.refuse(Code.NOT_APPLICABLE, "risks", why)
    return covered.intersection(wanted) if wanted else covered


def _refuse_other_keys(check: ChoiceCheck, keys: frozenset[str]) -> None:
    choice = check.choice
    given = {"option": choice.option, "input": choice.input is not None, "inputs": choice.inputs}
    for key, is_given in given.items():
        if is_given and key not in keys:
            why = _("“%(factor)s” takes no “%(key)s”.", factor=check.factor, key=key)
            check.refuse(Code.INVALID, key, why)


def _value(check: ChoiceCheck, allowed: tuple[Range, ...]) -> Decimal | None:
    value = check.choice.value
    if value is None:
        if (fixed := fixed_value(allowed)) is not None:
            return fixed
        check.refuse(Code.REQUIRED, "value", _("Give a value: %(allowed)s.", allowed=allowed))
    elif allows(allowed, value):
        return value
    else:
        why = _(
            "%(value)s is outside the filing. Allowed: %(allowed)s.", value=value, allowed=allowed
        )
        check.refuse(Code.OUT_OF_RANGE, "value", why)
    return None
