"""The term with which a new quote starts."""

from collections.abc import Iterator
from datetime import date, timedelta

from django.utils import timezone

from tariffs.models import TariffVersion
from tariffs.rating import limits
from tariffs.rating.book import Band, NoRow, RateBook
from tariffs.rating.conditions import Fact, exactly
from tariffs.rating.tables import RateTable
from tariffs.rating.term import YEAR_MONTHS, Term, month_end, term_share

_LONGEST: dict[str, int] = {
    Fact.DAYS: limits.MAX_TERM_MONTHS * 30,
    Fact.MONTHS: limits.MAX_TERM_MONTHS,
}


def first_day(version: TariffVersion) -> date:
    """Return tomorrow, or the later day on which the version takes effect."""
    tomorrow = timezone.localdate() + timedelta(days=1)
    return max(tomorrow, version.effective_from or tomorrow)


def first_term(book: RateBook, start: date) -> Term:
    """Return a year or, if the tables do not offer one, the shortest of the terms that they name.

    If no term suits every table and risk, return the one that suits the most.
    """
    codes = {risk.table for risk in book.risks.values()}
    codes |= {factor.table for factor in book.factors.values() if factor.no_row is NoRow.REFUSED}
    tables = [t for t in book.tables.values() if t.code in codes and _LONGEST.keys() & t.keys]
    bases = {risk.basis for risk in book.risks.values()}

    def suits(term: Term) -> int:
        shares = (term_share(book, basis, term, days=term.days, trips=1) for basis in bases)
        return sum(_offers(table, term) for table in tables) + sum(map(bool, shares))

    ends = sorted({end for table in tables for end in _last_days(table, start)})
    return max((Term(start, end) for end in (month_end(start, YEAR_MONTHS), *ends)), key=suits)


def _offers(table: RateTable, term: Term) -> bool:
    lengths = term.facts
    return next(table.meeting([exactly(lengths.get(key)) for key in table.keys]), None) is not None


def _last_days(table: RateTable, start: date) -> Iterator[date]:
    """Yield the last day of a term in each of the table's bands of days or months."""
    for place, key in enumerate(table.keys):
        for band in {row.conditions[place] for row in table.rows} if key in _LONGEST else ():
            if isinstance(band, Band) and 1 <= (length := _length(band)) <= _LONGEST[key]:
                is_days = key == Fact.DAYS
                yield start + timedelta(days=length - 1) if is_days else month_end(start, length)


def _length(band: Band) -> int:
    if band.high is not None:
        return int(band.high) - (not band.high_included)
    return int(band.low or 0) + (not band.low_included)
