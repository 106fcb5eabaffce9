"""Checks on a version as a whole: its settings and its term scale."""

from collections.abc import Iterator, Sequence
from typing import Any

from tariffs.catalogue.checks.common import (
    FieldProblems,
    TariffProblem,
    at_row,
    check_positive,
    check_ranges,
    unfinished,
)
from tariffs.rating.book import SETTINGS, Range, RateBook, TermStep
from tariffs.rating.limits import MAX_TERM_MONTHS, MONEY_PLACES
from tariffs.rating.money import round_half_up
from tariffs.rating.policy_terms import variant_rates
from tariffs.rating.settings import Setting, Unit
from tariffs.rating.term import LONGEST_YEAR, YEAR_MONTHS
from tariffs.rating.text import Message
from tariffs.rating.text import message as _

_LONGEST_STEP = {unit: year * MAX_TERM_MONTHS // YEAR_MONTHS for unit, year in LONGEST_YEAR.items()}


def settings_problems(book: RateBook) -> Iterator[TariffProblem]:
    yield from at_row("tariffversion", "", None, _settings(book))
    if not book.risks:
        yield unfinished("risk", "", _("Add at least one risk."))
    for code in book.variants:
        if not any(risk.table or variant_rates(risk, code) for risk in book.risks.values()):
            yield unfinished("variant", code, _("No base rate applies to this variant."))


def _settings(book: RateBook) -> FieldProblems:
    for name, setting in SETTINGS.items():
        value, column = getattr(book, name), setting.columns[0]
        if isinstance(value, Range):
            yield from check_ranges(column, [value], from_zero=True)
        elif value is not None:
            yield from ((column, error) for error in _value_errors(setting, value))
        if setting.check:
            yield from ((column, error) for error in setting.check(book))
    if book.last_start and book.effective_from and book.last_start < book.effective_from:
        why = _(
            "The last start date, %(last)s, is before the version comes into force on %(first)s.",
            last=book.last_start,
            first=book.effective_from,
        )
        yield "last_start", why


def _value_errors(setting: Setting, value: Any) -> Iterator[Message]:
    if setting.minimum is not None and value < setting.minimum:
        yield _("The lowest allowed value is %(limit)s.", limit=setting.minimum)
    elif setting.maximum is not None and value > setting.maximum:
        yield _("The highest allowed value is %(limit)s.", limit=setting.maximum)
    elif setting.unit is Unit.MONEY and (value < 0 or value != round_half_up(value, MONEY_PLACES)):
        yield _("Give an amount of zero or more, with at most two decimal places.")


def scale_problems(scale: Sequence[TermStep]) -> Iterator[TariffProblem]:
    for index, step in enumerate(scale):
        yield from at_row("termstep", "", index, _step(step, scale[:index]))


def _step(step: TermStep, earlier: Sequence[TermStep]) -> FieldProblems:
    longest = _LONGEST_STEP[step.unit]
    if not 1 <= step.up_to <= longest:
        yield "up_to", _("A step is from 1 to %(most)s.", most=longest)
    elif any((other.unit, other.up_to) == (step.unit, step.up_to) for other in earlier):
        yield "up_to", _("The scale already has a step for this term.")
    if step.up_to > LONGEST_YEAR[step.unit]:
        yield from check_positive("percent", step.percent)
    elif not 0 < step.percent <= 100:
        yield "percent", _("Must be above 0 and at most 100.")
