"""`rate()`, which checks an application and prices it, and the `Rating` that it returns."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from decimal import Decimal, localcontext
from functools import cached_property, reduce
from itertools import chain
from typing import NamedTuple, cast

from tariffs.rating import persons
from tariffs.rating.answers import Answers
from tariffs.rating.application import Application
from tariffs.rating.book import RateBook
from tariffs.rating.census import Census
from tariffs.rating.coefficients import Coefficient
from tariffs.rating.editions import EDITION
from tariffs.rating.formula import minimum_premium_adjustment
from tariffs.rating.lines import Line, Pricing
from tariffs.rating.money import EXACT
from tariffs.rating.plans import Planner
from tariffs.rating.policy_terms import PolicyTerms, check_policy
from tariffs.rating.premiums import CoverPremiums, price_covers
from tariffs.rating.problems import Code, Problem, all_problems
from tariffs.rating.table_bases import BaseRange
from tariffs.rating.term import Term
from tariffs.rating.text import Message
from tariffs.rating.text import message as _


class Adjustment(NamedTuple):
    """An amount that is added to the total of the lines."""

    kind: str
    title: Message
    amount: Decimal


@dataclass(frozen=True)
class Rating:
    """The result of `rate()`: a `PricedRating`, or else at least one error and no lines."""

    application: Application
    errors: tuple[Problem, ...]
    warnings: tuple[Problem, ...] = ()
    # None only if there was no rate book to price with.
    policy: PolicyTerms | None = None
    premium: Decimal | None = None
    # One item for each cover, holding the premiums of all the insured entries.
    columns: tuple[CoverPremiums, ...] = ()
    # Every choice with its allowed values, whether it was accepted or not.
    choices: tuple[Coefficient, ...] = ()
    adjustments: tuple[Adjustment, ...] = ()
    # The covers whose base rate is chosen within a range, whether it was accepted or not.
    base_ranges: tuple[BaseRange, ...] = ()

    @property
    def currency(self) -> str:
        return self.application.currency

    def as_priced(self) -> "PricedRating | None":
        """Return this rating as a `PricedRating`, or None if it has no premium.

        `isinstance` is enough for a result of `rate()`. This method also suits a rating that a
        program built or copied with `replace()`, whose class says nothing about its fields.
        """
        if self.premium is None or self.policy is None or self.policy.term is None:
            return None
        if isinstance(self, PricedRating):
            return self
        return PricedRating(**{field.name: getattr(self, field.name) for field in fields(Rating)})

    @cached_property
    def lines(self) -> tuple[Line, ...]:
        """The lines, ordered by insured entry and then by cover."""
        by_entry = zip(*(column.lines() for column in self.columns), strict=True)
        return tuple(filter(None, chain.from_iterable(by_entry)))

    @cached_property
    def pricings(self) -> tuple[Pricing, ...]:
        found = chain.from_iterable(column.pricings.values() for column in self.columns)
        return tuple(dict.fromkeys(found))

    @property
    def largest_sum(self) -> Decimal | None:
        """The largest sum insured of one person for one risk."""
        return max((max(column.sums) for column in self.columns), default=None)

    @cached_property
    def coefficients(self) -> tuple[Coefficient, ...]:
        """The choices that apply to at least one line."""
        stacks = (pricing.additions + pricing.coefficients for pricing in self.pricings)
        return tuple(dict.fromkeys(item for stack in stacks for item in stack))

    @cached_property
    def missing_reasons(self) -> tuple[Problem, ...]:
        """An error for each chosen value without a reason. These prevent issuing, not pricing."""
        why = _("Give the reason for this value.")
        unexplained = [c for c in self.coefficients if c.is_discretionary and not c.choice.reason]
        shared = [item.field for item in unexplained if not item.is_personal]
        own = {item.choice for item in unexplained if item.is_personal}
        paths = [base.field for base in self.base_ranges if self.columns and not base.choice.reason]
        paths += shared + [
            f"insured.{index}.factors.{place}"
            for index, person in enumerate(self.application.insured if own else ())
            for place, choice in enumerate(person.factors)
            if choice in own
        ]
        return tuple(Problem(Code.REQUIRED, f"{f}.reason", why) for f in dict.fromkeys(paths))


class PricedRating(Rating):
    """The rating of an accepted application. It has a premium, policy terms and a term."""

    policy: PolicyTerms
    premium: Decimal

    @property
    def term(self) -> Term:
        return cast(Term, self.policy.term)

    @property
    def lines_premium(self) -> Decimal:
        """The total of the lines, which is the premium without its adjustments."""
        return reduce(EXACT.subtract, (item.amount for item in self.adjustments), self.premium)

    def answers_of(self, entry: int) -> Answers:
        """Return an insured entry's answers, including its groups' and the policy's."""
        return self.columns[0].census.answers_of(entry)


def rate(book: RateBook, application: Application, *, edition: int = EDITION) -> Rating:
    """Return a `PricedRating`, or a `Rating` with all the errors of the application.

    Pass an earlier `edition` only to reproduce a quote that was issued under it.
    """
    problems: list[Problem] = []
    policy = check_policy(book, application, problems, edition)
    problems += persons.check_groups(policy, application.groups)
    with localcontext(EXACT):
        planner = Planner(policy, application)
        problems += planner.unused_choices()
        columns, bases = [], []
        if policy.within_limits:
            census = Census(policy, application, planner)
            columns, bases = price_covers(census), census.base_ranges
            problems += census.problems
            problems += (problem for column in columns for problem in column.problems())
        premium = sum(column.total_minor_units for column in columns) * policy.minor_unit
        adjustments = tuple(_adjustments(policy, premium))
        premium += sum(item.amount for item in adjustments)
    problems = all_problems(application.malformed, problems)
    errors = tuple(problem for problem in problems if not problem.code.is_warning)
    errors = errors or tuple(problem for column in columns for problem in column.unpriced())
    warnings = tuple(problem for problem in problems if problem.code.is_warning)
    choices, ranges = planner.choices, tuple(bases)
    if errors:
        return Rating(application, errors, warnings, policy, choices=choices, base_ranges=ranges)
    return PricedRating(
        application, (), warnings, policy, premium, tuple(columns), choices, adjustments, ranges
    )


def _adjustments(policy: PolicyTerms, total: Decimal) -> Iterator[Adjustment]:
    if amount := minimum_premium_adjustment(total, policy.book.minimum_premium, policy.places):
        yield Adjustment("minimum_premium", _("Top-up to the minimum premium"), amount)
