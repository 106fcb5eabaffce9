"""A priced line, and the steps that explain it."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from tariffs.rating.book import NO_NAME, BaseRate, Risk
from tariffs.rating.coefficients import Coefficient
from tariffs.rating.money import EXACT
from tariffs.rating.policy_terms import PolicyTerms
from tariffs.rating.term import TermShare
from tariffs.rating.text import Message, Name
from tariffs.rating.text import message as _


class StepKind(StrEnum):
    BASE_RATE = "base_rate"
    ADDITION = "addition"
    LOAD = "load"
    COEFFICIENT = "coefficient"
    TERM = "term"


class Step(NamedTuple):
    """The base rate, points added to it, or a multiplier `value / divisor`.

    The division is left undone so that a calculator can follow 13/12 exactly.
    """

    kind: StepKind
    title: Message | Name
    value: Decimal
    divisor: Decimal | None = None
    clause: Name = NO_NAME
    coefficient: Coefficient | None = None


def product(coefficients: Iterable[Coefficient]) -> Decimal:
    return reduce(EXACT.multiply, _values(coefficients), Decimal(1))


def _values(coefficients: Iterable[Coefficient]) -> list[Decimal]:
    return [item.value for item in coefficients if item.value is not None]


def title(coefficient: Coefficient) -> Message | Name:
    factor, option = coefficient.factor, coefficient.option
    if option and option.name:
        return _("%(factor)s: %(option)s", factor=factor, option=option)
    return factor.name


@dataclass(eq=False, slots=True)
class Pricing:
    """All that turns a risk's base rate into its rate. Lines priced alike share one object."""

    policy: PolicyTerms
    risk: Risk
    share: TermShare
    additions: tuple[Coefficient, ...]
    coefficients: tuple[Coefficient, ...]
    added: Decimal = field(init=False)
    total_coefficient: Decimal = field(init=False)
    # The load's adjustment, the coefficients and the term's share together.
    multiplier: Fraction = field(init=False)

    def __post_init__(self) -> None:
        self.added = reduce(EXACT.add, _values(self.additions), Decimal(0))
        self.total_coefficient = product(self.coefficients)
        above, below = self.policy.load_ratio
        above = EXACT.multiply(EXACT.multiply(above, self.share.value), self.total_coefficient)
        self.multiplier = Fraction(above) / Fraction(EXACT.multiply(below, self.share.divisor or 1))

    def rate(self, base: BaseRate) -> Fraction:
        """In percent of the sum insured, exactly."""
        return Fraction(EXACT.add(base.rate, self.added)) * self.multiplier

    def steps(self, base: BaseRate) -> list[Step]:
        book, share = self.policy.book, self.share
        steps = [Step(StepKind.BASE_RATE, _("Base rate"), base.rate, clause=base.clause)]
        steps += [_step(StepKind.ADDITION, item) for item in self.additions]
        above, below = self.policy.load_ratio
        if above != below:
            lowered = _(
                "Load lowered from %(filed)s to %(load)s", filed=book.load, load=self.policy.load
            )
            steps.append(Step(StepKind.LOAD, lowered, above, below, book.load_clause))
        steps += [_step(StepKind.COEFFICIENT, item) for item in self.coefficients]
        term = _("Term (%(explanation)s)", explanation=share.explanation)
        steps.append(Step(StepKind.TERM, term, share.value, share.divisor, book.term_clause))
        return steps


def _step(kind: StepKind, item: Coefficient) -> Step:
    return Step(kind, title(item), item.value or Decimal(0), clause=item.clause, coefficient=item)


class Line(NamedTuple):
    """One insured entry and one risk. `premium` is for all `persons` of the entry."""

    insured: int
    pricing: Pricing
    base: BaseRate
    sum_insured: Decimal
    persons: int
    premium: Decimal

    @property
    def risk(self) -> Risk:
        return self.pricing.risk

    @property
    def rate_key(self) -> Hashable:
        """Equal for lines that share their rate and its steps, and quick to compare."""
        return self.pricing, id(self.base)

    @property
    def rate(self) -> Fraction:
        return self.pricing.rate(self.base)

    @property
    def steps(self) -> list[Step]:
        return self.pricing.steps(self.base)
