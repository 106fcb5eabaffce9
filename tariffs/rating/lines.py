"""A priced line, and the steps that explain it."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from tariffs.rating.book import NO_NAME, BaseRate, Risk
from tariffs.rating.coefficients import Coefficient
from tariffs.rating.formula import line_rate
from tariffs.rating.money import EXACT
from tariffs.rating.policy_terms import PolicyTerms
from tariffs.rating.tables import FoundRow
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

    The divisor is kept separate so that a reader can apply 13/12 exactly on a calculator.
    """

    kind: StepKind
    title: Message | Name
    value: Decimal
    divisor: Decimal | None = None
    clause: Name = NO_NAME
    coefficient: Coefficient | None = None
    # The row of a table that gave the value.
    found: FoundRow | None = None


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
    """The parts of the formula besides the base rate. Lines with the same parts share one."""

    policy: PolicyTerms
    risk: Risk
    share: TermShare
    additions: tuple[Coefficient, ...]
    coefficients: tuple[Coefficient, ...]
    # The coefficients that give way to another of their `FactorSet`.
    passed_over: tuple[Coefficient, ...] = ()
    added: Decimal = field(init=False)
    total_coefficient: Decimal = field(init=False)
    # Load adjustment × coefficients × term share, for the integer arithmetic of `premiums`.
    multiplier: Fraction = field(init=False)

    def __post_init__(self) -> None:
        self.added = reduce(EXACT.add, _values(self.additions), Decimal(0))
        self.total_coefficient = product(self.coefficients)
        above, below = self.policy.load_ratio
        above = EXACT.multiply(EXACT.multiply(above, self.share.value), self.total_coefficient)
        self.multiplier = _quotient(above, EXACT.multiply(below, self.share.divisor or 1))

    def rate(self, base: BaseRate) -> Fraction:
        """Return the exact rate: a percent of the sum insured, or money for each insured."""
        return line_rate(
            base_rate=Fraction(base.rate),
            additions=Fraction(self.added),
            load_adjustment=_quotient(*self.policy.load_ratio),
            coefficients=Fraction(self.total_coefficient),
            term_share=_quotient(self.share.value, self.share.divisor),
        )

    def steps(self, base: BaseRate) -> list[Step]:
        book, share = self.policy.book, self.share
        first = Step(StepKind.BASE_RATE, _("Base rate"), base.rate, clause=base.clause)
        steps = [first._replace(found=base.found)]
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


def running_rates(steps: Iterable[Step], base_rate: Fraction) -> Iterator[Fraction]:
    """Yield the rate after each step, starting from `base_rate` in place of the first step's."""
    parts: dict[str, Fraction] = {}
    for step in steps:
        value = _quotient(step.value, step.divisor)
        match step.kind:
            case StepKind.ADDITION:
                parts["additions"] = parts.get("additions", 0) + value
            case StepKind.LOAD:
                parts["load_adjustment"] = value
            case StepKind.COEFFICIENT:
                parts["coefficients"] = parts.get("coefficients", 1) * value
            case StepKind.TERM:
                parts["term_share"] = value
        yield line_rate(base_rate, **parts)


def _quotient(value: Decimal, divisor: Decimal | None) -> Fraction:
    above, below = value.as_integer_ratio()
    over, under = (divisor or 1).as_integer_ratio()
    return Fraction(above * under, below * over)


def _step(kind: StepKind, item: Coefficient) -> Step:
    return Step(kind, title(item), item.value or Decimal(0), None, item.clause, item, item.found)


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
        """A key that is quick to compare, and equal for lines with the same rate and steps."""
        return self.pricing, id(self.base)

    @property
    def rate(self) -> Fraction:
        return self.pricing.rate(self.base)

    @property
    def steps(self) -> list[Step]:
        return self.pricing.steps(self.base)
