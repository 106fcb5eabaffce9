"""A rating added up in the ways that pages and documents show it."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, reduce
from typing import NamedTuple

from tariffs.rating.book import BaseRate, Risk
from tariffs.rating.engine import Rating
from tariffs.rating.limits import MONEY_PLACES
from tariffs.rating.lines import Line, Pricing, StepKind
from tariffs.rating.money import EXACT, round_half_up
from tariffs.rating.premiums import CoverPremiums
from tariffs.rating.text import Message, Name
from tariffs.rating.text import message as _


@dataclass(frozen=True)
class Total:
    """One risk's lines for some insured entries. It reads the column, and makes no `Line`s."""

    column: CoverPremiums
    entries: Sequence[int]

    @property
    def risk(self) -> Risk:
        return self.column.cover.risk

    @cached_property
    def first(self) -> Line:
        return self.column.line(self.entries[0])

    @cached_property
    def persons(self) -> int:
        counts = self.column.roster.counts
        return sum([counts[entry] for entry in self.entries])

    @cached_property
    def sum_insured(self) -> Decimal:
        return Decimal(self._added(self.column.hundredths)).scaleb(-MONEY_PLACES, EXACT)

    @cached_property
    def premium(self) -> Decimal:
        return EXACT.multiply(self._added(self.column.coins), self.column.roster.policy.coin)

    @property
    def base_premium(self) -> Fraction:
        """The sums insured at the base rates alone."""
        column = self.column
        amounts, counts, cohorts = column.hundredths, column.roster.counts, column.roster.cohorts
        units = sum([amounts[e] * counts[e] * column.units[cohorts[e]] for e in self.entries])
        return Fraction(units, column.unit * 100 * 10**MONEY_PLACES)

    @property
    def sums(self) -> list[Decimal]:
        """One person's sum insured, for each entry; likewise `bases` and `pricings`."""
        return [self.column.sums[entry] for entry in self.entries]

    @property
    def bases(self) -> list[BaseRate]:
        bases, cohorts = self.column.bases, self.column.roster.cohorts
        return [bases[cohorts[entry]] for entry in self.entries]

    @property
    def pricings(self) -> list[Pricing]:
        pricings, plans = self.column.pricings, self.column.roster.plans
        return [pricings[plans[entry]] for entry in self.entries]

    def split(self, keys: Iterable[Hashable]) -> list["Total"]:
        """Given a key for each entry, the parts that share one, in order of first appearance."""
        parts = defaultdict(list)
        for key, entry in zip(keys, self.entries, strict=True):
            parts[key].append(entry)
        return [Total(self.column, entries) for entries in parts.values()]

    def by_rate(self) -> list["Total"]:
        """The parts whose lines share a rate and its steps."""
        return self.split(zip(self.pricings, map(id, self.bases), strict=True))

    def _added(self, each: list[int]) -> int:
        counts = self.column.roster.counts
        return sum([each[entry] * counts[entry] for entry in self.entries])


def by_risk(rating: Rating) -> list[Total]:
    """In the order of the covers, less those that nobody takes."""
    return [Total(column, column.entries) for column in rating.columns if column.entries]


def premium_of(rating: Rating, entries: Sequence[int]) -> Decimal | None:
    """For all the covers of some insured entries. None if they have no lines."""
    if not any(column.hundredths[entry] for column in rating.columns for entry in entries):
        return None
    return reduce(EXACT.add, (Total(column, entries).premium for column in rating.columns))


class Stage(NamedTuple):
    title: Message | Name
    before: Decimal
    after: Decimal

    @property
    def change(self) -> Decimal:
        return EXACT.subtract(self.after, self.before)


def waterfall(rating: Rating) -> list[Stage]:
    """From the base premium through each factor and the term to the premium itself.

    Each stage is rounded for show only, and a last one takes up the rounding of the lines.
    """
    if (priced := rating.as_priced()) is None:
        return []
    factors = priced.policy.book.factors
    changes: dict[tuple[StepKind, str], Fraction] = {}
    for risk in by_risk(rating):
        for total in risk.split(risk.pricings):
            for key, change in _changes(total):
                changes[key] = changes.get(key, 0) + change

    kinds, codes = list(StepKind), ["", *factors]
    titles = {
        StepKind.BASE_RATE: _("Base premium"),
        StepKind.LOAD: _("Lowered load"),
        StepKind.TERM: _("Term"),
    }
    stages, exact, shown = [], Fraction(0), Decimal(0)
    for kind, code in sorted(changes, key=lambda key: (kinds.index(key[0]), codes.index(key[1]))):
        exact += changes[kind, code]
        after = round_half_up(exact, priced.policy.places)
        stages.append(Stage(factors[code].name if code else titles[kind], shown, after))
        shown = after
    if shown != priced.premium:
        stages.append(Stage(_("Rounding of the lines"), shown, priced.premium))
    return stages


def _changes(total: Total) -> Iterator[tuple[tuple[StepKind, str], Fraction]]:
    """What each step adds to the premium of lines that share their pricing."""
    premium = Fraction(0)
    for step in total.first.steps:
        match step.kind:
            case StepKind.BASE_RATE:
                change = total.base_premium
            case StepKind.ADDITION:
                change = Fraction(total.sum_insured) * Fraction(step.value) / 100
            case _:
                change = premium * (Fraction(step.value) / Fraction(step.divisor or 1) - 1)
        premium += change
        yield (step.kind, step.coefficient.factor.code if step.coefficient else ""), change
