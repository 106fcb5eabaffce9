"""Short phrases about a rate book: whom a rate is for, which risks are meant, the term scale."""

from collections.abc import Collection, Iterable
from decimal import Decimal

from django.utils.translation import gettext as _

from tariffs.formats.display import band, show
from tariffs.models import labels
from tariffs.rating.book import Band, BaseRate, RateBook, TermStep, TermUnit
from tariffs.rating.term import YEAR_DAYS, YEAR_MONTHS

# In twelfths of a day, so that a mean month is a whole number.
UNIT_LENGTHS = {TermUnit.DAYS: YEAR_MONTHS, TermUnit.MONTHS: YEAR_DAYS}


def rate_key(book: RateBook, rate: BaseRate, *, with_age: bool = True) -> str:
    """Empty for a rate that is for everyone."""
    span = (rate.age_from, rate.age_to) if with_age else (None, None)
    return labels.rate_key((book.variants[code] for code in rate.variants), rate.sex, *span)


def ages(rate: BaseRate) -> str:
    low, high = (None if age is None else Decimal(age) for age in (rate.age_from, rate.age_to))
    return band(Band(low, high))


def scope(book: RateBook, codes: Collection[str]) -> str:
    """A whole section by its name; other risks by the filing's numbers, where it gives them."""
    names: list[object] = []
    for section in book.sections.values():
        risks = [risk for risk in book.risks.values() if risk.section == section.code]
        meant = [risk for risk in risks if risk.code in codes]
        if len(meant) == len(risks) > 1:
            names.append(_("all of “%(section)s”") % {"section": show(section)})
        else:
            names += (risk.label or risk.name for risk in meant)
    return show(names)


def shortest_first(scale: Iterable[TermStep]) -> list[TermStep]:
    """The steps as people read them: 15 days, 1 month, 45 days."""
    return sorted(scale, key=lambda step: step.up_to * UNIT_LENGTHS[step.unit])
