"""The term of cover, ages, and the share of a base rate that a term costs."""

from calendar import monthrange
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import NamedTuple

from tariffs.rating.book import Basis, LongTermRule, RateBook, TermStep, TermUnit
from tariffs.rating.conditions import Fact
from tariffs.rating.editions import EDITION, SOONEST_TERM_STEP
from tariffs.rating.money import EXACT
from tariffs.rating.text import Message
from tariffs.rating.text import message as _

YEAR_MONTHS = 12
YEAR_DAYS = 365
LONGEST_YEAR = {TermUnit.DAYS: YEAR_DAYS + 1, TermUnit.MONTHS: YEAR_MONTHS}


@lru_cache(maxsize=256)
def month_end(start: date, months: int) -> date:
    """Return the last covered day of a term's given month: 15 Jan–14 Feb, 31 Jan–28 Feb."""
    year, month = divmod(start.year * YEAR_MONTHS + start.month - 1 + months, YEAR_MONTHS)
    last = monthrange(year, month + 1)[1]
    if start.day > last:
        return date(year, month + 1, last)
    return date(year, month + 1, start.day) - timedelta(days=1)


def age_on(birth: date, day: date) -> int:
    """Return the age in full years. A 29 February birthday falls on the 28th in other years."""
    birthday = (birth.month, birth.day)
    if birthday == (2, 29):
        birthday = (2, monthrange(day.year, 2)[1])
    return day.year - birth.year - ((day.month, day.day) < birthday)


@dataclass(frozen=True)
class Term:
    """Both `start` and `end` are covered days."""

    start: date
    end: date

    @property
    def days(self) -> int:
        return (self.end - self.start).days + 1

    @cached_property
    def started_months(self) -> int:
        years, months = self.end.year - self.start.year, self.end.month - self.start.month
        apart = years * YEAR_MONTHS + months
        return apart if apart and self.end <= month_end(self.start, apart) else apart + 1

    @property
    def facts(self) -> dict[str, Decimal]:
        """The term's lengths, as the keys of a table."""
        return {Fact.DAYS: Decimal(self.days), Fact.MONTHS: Decimal(self.started_months)}

    @property
    def is_whole_months(self) -> bool:
        return self.end == month_end(self.start, self.started_months)

    @property
    def full_months(self) -> int:
        return self.started_months - (not self.is_whole_months)

    @property
    def is_over_a_year(self) -> bool:
        return self.started_months > YEAR_MONTHS

    @property
    def is_one_year(self) -> bool:
        return self.is_whole_months and self.started_months == YEAR_MONTHS


class TermShare(NamedTuple):
    """The term's multiplier as `value / divisor`, such as 13/12, with its explanation."""

    value: Decimal
    explanation: Message
    divisor: Decimal | None = None


def term_share(
    book: RateBook, basis: Basis, term: Term, *, days: int, trips: int, edition: int = EDITION
) -> TermShare | None:
    """Return the term's share of a base rate, or None if the filing has no rule for the term."""
    match basis:
        case Basis.DAY:
            return TermShare(Decimal(days), _("insured days: %(days)s", days=days))
        case Basis.TRIP:
            return TermShare(Decimal(trips), _("trips: %(trips)s", trips=trips))
        case Basis.ONCE:
            return TermShare(Decimal(1), _("charged once, whatever the term"))
        case Basis.YEAR:
            return _scale_share(book, term, edition) or _share_beyond_scale(book, term)


def _scale_share(book: RateBook, term: Term, edition: int) -> TermShare | None:
    holding = [
        step
        for step in book.term_scale
        if term.end <= _last_day(step, term.start)
        # A step of 366 days stands for a leap year, not for a year and a day.
        and (not term.is_over_a_year or step.up_to > LONGEST_YEAR[step.unit])
    ]
    if not holding:
        return None
    if SOONEST_TERM_STEP.applies_in(edition):
        # The sort is stable, so a step in days wins over one in months that ends on the same day.
        holding.sort(key=lambda step: _last_day(step, term.start))
    step = holding[0]
    if step.unit is TermUnit.DAYS:
        why = _("by the term scale, days: %(days)s", days=term.days)
    else:
        why = _("by the term scale, started months: %(months)s", months=term.started_months)
    return TermShare(step.percent.scaleb(-2, EXACT), why)


def _last_day(step: TermStep, start: date) -> date:
    """Return the last day of the longest term that the step covers."""
    if step.unit is TermUnit.DAYS:
        return start + timedelta(days=step.up_to - 1)
    return month_end(start, step.up_to)


def _share_beyond_scale(book: RateBook, term: Term) -> TermShare | None:
    if term.is_one_year:
        return TermShare(Decimal(1), _("one year"))
    match book.long_term:
        case LongTermRule.DAYS:
            why = _("pro rata, days: %(days)s", days=term.days)
            return TermShare(Decimal(term.days), why, Decimal(YEAR_DAYS))
        case LongTermRule.YEARS_AND_SCALE if term.is_over_a_year:
            return _years_and_scale(book, term)
        case LongTermRule.STARTED_MONTHS if term.is_over_a_year:
            months = term.started_months
            why = _("pro rata, started months: %(months)s", months=months)
        case LongTermRule.FULL_MONTHS if term.is_over_a_year:
            months = term.full_months
            why = _("pro rata, full months: %(months)s", months=months)
        case _:
            return None
    return TermShare(Decimal(months), why, Decimal(YEAR_MONTHS))


def _years_and_scale(book: RateBook, term: Term) -> TermShare | None:
    years = term.full_months // YEAR_MONTHS
    if not (months := term.started_months - years * YEAR_MONTHS):
        return TermShare(Decimal(years), _("whole years: %(years)s", years=years))
    steps = [s for s in book.term_scale if s.unit is TermUnit.MONTHS and s.up_to >= months]
    if not steps:
        return None
    why = _(
        "whole years: %(years)s; by the term scale, started months: %(months)s",
        years=years,
        months=months,
    )
    percent = min(steps, key=lambda step: step.up_to).percent
    return TermShare(EXACT.add(years, percent.scaleb(-2, EXACT)), why)
