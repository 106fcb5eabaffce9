"""The totals and the waterfall of a rating, for pages and documents."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, reduce
from typing import NamedTuple

from tariffs.rating.book import BaseRate, Basis, Risk
from tariffs.rating.engine import Rating
from tariffs.rating.formula import unrounded_premium
from tariffs.rating.limits import MONEY_PLACES
from tariffs.rating.lines import Line, Pricing, StepKind, running_rates
from tariffs.rating.money import EXACT, round_half_up
from tariffs.rating.premiums import CoverPremiums
from tariffs.rating.text import Message, Name
from tariffs.rating.text import message as _


@dataclass(frozen=True)
class Total:
    """The total of one risk for some insured entries, computed without a `Line` for each."""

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
        counts = self.column.census.counts
        return sum([counts[entry] for entry in self.entries])

    @cached_property
    def sum_insured(self) -> Decimal:
        return Decimal(self._added(self.column.hundredths)).scaleb(-MONEY_PLACES, EXACT)

    @cached_property
    def rated_sum(self) -> Decimal:
        """The total that the rates are a percent of: `sum_insured`, unless they are money."""
        return Decimal(self._added(self.column.rated)).scaleb(-MONEY_PLACES, EXACT)

    @cached_property
    def premium(self) -> Decimal:
        return EXACT.multiply(
            self._added(self.column.minor_units), self.column.census.policy.minor_unit
        )

    @property
    def mean_base_rate(self) -> Fraction:
        """The mean of the lines' base rates, weighted by their parts of `rated_sum`."""
        column = self.column
        amounts, counts, cohorts = column.rated, column.census.counts, column.census.cohorts
        units = sum([amounts[e] * counts[e] * column.units[cohorts[e]] for e in self.entries])
        return Fraction(units, column.unit * self._added(amounts) or 1)

    @property
    def base_premium(self) -> Fraction:
        """The unrounded premium at the base rates alone."""
        return unrounded_premium(self.rated_sum, self.mean_base_rate)

    @property
    def sums(self) -> list[Decimal]:
        """One person's sum insured, for each entry; likewise `bases` and `pricings`."""
        return [self.column.sums[entry] for entry in self.entries]

    @property
    def bases(self) -> list[BaseRate]:
        bases, cohorts = self.column.bases, self.column.census.cohorts
        return [bases[cohorts[entry]] for entry in self.entries]

    @property
    def pricings(self) -> list[Pricing]:
        pricings, plans = self.column.pricings, self.column.census.plans
        return [pricings[plans[entry]] for entry in self.entries]

    def split(self, keys: Iterable[Hashable]) -> list["Total"]:
        """Group the entries by `keys`, which has one key for each, in order of first appearance."""
        parts = defaultdict(list)
        for key, entry in zip(keys, self.entries, strict=True):
            parts[key].append(entry)
        return [Total(self.column, entries) for entries in parts.values()]

    def by_rate(self) -> list["Total"]:
        """Group the entries whose lines have the same rate and steps."""
        return self.split(zip(self.pricings, map(id, self.bases), strict=True))

    def _added(self, each: list[int]) -> int:
        counts = self.column.census.counts
        return sum([each[entry] * counts[entry] for entry in self.entries])


def by_risk(rating: Rating) -> list[Total]:
    """Return the total of each cover, in order, omitting covers that nobody takes."""
    return [Total(column, column.entries) for column in rating.columns if column.entries]


def premium_of(rating: Rating, entries: Sequence[int]) -> Decimal | None:
    """Return the premium of some insured entries for all covers, or None if they have no lines."""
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
    """Return the stages from the base premium, through each factor and the term, to the premium.

    If every risk has a yearly rate, the base premium is a year's, and the term is a stage.
    Otherwise the base premium is for the whole term: a day's and a trip's cannot be added up.

    Stages are rounded for display only. The last ones show the effect of rounding each line, and
    the adjustments.
    """
    if (priced := rating.as_priced()) is None:
        return []
    factors = priced.policy.book.factors
    changes: dict[tuple[StepKind, str], Fraction] = {}
    risks = by_risk(rating)
    is_yearly = all(total.risk.basis is Basis.YEAR for total in risks)
    for risk in risks:
        for total in risk.split(risk.pricings):
            for key, change in _changes(total, is_yearly):
                changes[key] = changes.get(key, 0) + change

    kinds, codes = list(StepKind), ["", *factors]
    titles = {
        StepKind.BASE_RATE: _("Base premium") if is_yearly else _("Base premium for the term"),
        StepKind.LOAD: _("Lowered load"),
        StepKind.TERM: _("Term"),
    }
    stages, exact, shown = [], Fraction(0), Decimal(0)
    for kind, code in sorted(changes, key=lambda key: (kinds.index(key[0]), codes.index(key[1]))):
        exact += changes[kind, code]
        after = round_half_up(exact, priced.policy.places)
        stages.append(Stage(factors[code].name if code else titles[kind], shown, after))
        shown = after
    if shown != priced.lines_premium:
        stages.append(Stage(_("Rounding of the lines"), shown, priced.lines_premium))
    for adjustment in priced.adjustments:
        before = stages[-1].after
        stages.append(Stage(adjustment.title, before, EXACT.add(before, adjustment.amount)))
    return stages


def _changes(total: Total, term_apart: bool) -> Iterator[tuple[tuple[StepKind, str], Fraction]]:
    """Yield what each step adds to the unrounded premium of lines that share their pricing."""
    steps, before = total.first.steps, Fraction(0)
    if not term_apart:
        # The term's step is the last. It goes first, and counts as part of the base premium.
        steps = [steps[0], steps[-1], *steps[1:-1]]
    # The formula is linear in the base rate, so the lines can be priced together at its mean.
    for step, rate in zip(steps, running_rates(steps, total.mean_base_rate), strict=True):
        after = unrounded_premium(total.rated_sum, rate)
        kind = step.kind if term_apart or step.kind is not StepKind.TERM else StepKind.BASE_RATE
        yield (kind, step.coefficient.factor.code if step.coefficient else ""), after - before
        before = after
