"""What holds for a version as a whole: currencies, load, bounds and the term scale."""

from collections.abc import Iterator, Sequence

from tariffs.catalogue.checks.common import (
    FieldProblems,
    TariffProblem,
    at_row,
    check_load,
    check_ranges,
)
from tariffs.rating.book import RateBook, TermStep, TermUnit
from tariffs.rating.money import MINOR_UNITS
from tariffs.rating.policy_terms import variant_rates
from tariffs.rating.term import YEAR_DAYS, YEAR_MONTHS
from tariffs.rating.text import message as _

_LONGEST_STEP = {TermUnit.DAYS: YEAR_DAYS + 1, TermUnit.MONTHS: YEAR_MONTHS}


def settings_problems(book: RateBook) -> Iterator[TariffProblem]:
    yield from at_row("tariffversion", "", None, _terms(book))
    if not book.risks:
        yield TariffProblem("risk", "", None, "", _("Add at least one risk."), unfinished=True)
    for code in book.variants:
        if not any(variant_rates(risk, code) for risk in book.risks.values()):
            why = _("No base rate applies to this variant.")
            yield TariffProblem("variant", code, None, "", why, unfinished=True)


def _terms(book: RateBook) -> FieldProblems:
    if not book.currencies or not set(book.currencies) <= MINOR_UNITS.keys():
        yield "currencies", _("Choose from: %(codes)s.", codes=", ".join(MINOR_UNITS))
    yield from check_load(book.load)
    if book.load_adjustable and book.load is None:
        yield "load", _("Give the filed load: without it, it cannot be lowered.")
    if book.total_bounds:
        yield from check_ranges("total_bounds", [book.total_bounds], from_zero=True)


def scale_problems(scale: Sequence[TermStep]) -> Iterator[TariffProblem]:
    for index, step in enumerate(scale):
        yield from at_row("termstep", "", index, _step(step, scale[:index]))


def _step(step: TermStep, earlier: Sequence[TermStep]) -> FieldProblems:
    longest = _LONGEST_STEP[step.unit]
    if not 1 <= step.up_to <= longest:
        yield "up_to", _("The scale is for terms within a year: 1 to %(most)s.", most=longest)
    elif any((other.unit, other.up_to) == (step.unit, step.up_to) for other in earlier):
        yield "up_to", _("The scale already has a step for this term.")
    if not 0 < step.percent <= 100:
        yield "percent", _("Must be above 0 and at most 100.")
