"""Factors, with their options or the inputs of their formula."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict

from tariffs.catalogue.checks.common import (
    FieldProblems,
    TariffProblem,
    at_row,
    check_code,
    check_known,
    check_name,
    check_not_negative,
    check_positive,
    check_ranges,
)
from tariffs.rating.book import (
    Band,
    Factor,
    FactorKind,
    FormulaInput,
    Option,
    RateBook,
    RateStatistics,
)
from tariffs.rating.money import MINOR_UNITS
from tariffs.rating.text import message as _

MAX_FORMULA_PLACES = 10


def factor_problems(book: RateBook, factor: Factor) -> Iterator[TariffProblem]:
    yield from at_row("factor", factor.code, None, _factor(book, factor))
    if factor.kind is FactorKind.FORMULA and not factor.inputs:
        why = _("Give this formula its inputs.")
        yield TariffProblem("factor", factor.code, None, "", why, unfinished=True)
    if factor.kind is not FactorKind.FORMULA and not factor.options:
        why = _("Give this factor its allowed values.")
        yield TariffProblem("factor", factor.code, None, "", why, unfinished=True)
    options = list(factor.options.values())
    for index, option in enumerate(options):
        yield from at_row("option", factor.code, index, _option(factor, option, options[:index]))
        yield from at_row("option", factor.code, index, _proposed_risks(book, factor, option))
    for index, item in enumerate(factor.inputs):
        yield from at_row("formulainput", factor.code, index, _input(item))


def _factor(book: RateBook, factor: Factor) -> FieldProblems:
    yield from check_name(factor.code, factor.name)
    yield from check_known("risks", sorted(factor.risks), book.risks)
    if factor.kind is FactorKind.FORMULA and factor.options:
        yield "kind", _("A formula has inputs, not options. Delete the options first.")
    if factor.kind is not FactorKind.FORMULA and factor.inputs:
        yield "kind", _("Only a formula has inputs. Delete the inputs first.")
    if factor.many and factor.kind not in (FactorKind.VALUE, FactorKind.ADDITION):
        yield "many", _("Only a chosen value or an addition takes several options at once.")
    if factor.bounds and not (factor.many and factor.kind is FactorKind.VALUE):
        yield "bounds", _("Bounds are for a chosen value that takes several options at once.")
    elif factor.bounds:
        yield from check_ranges("bounds", [factor.bounds], from_zero=True)
    if not 0 <= factor.formula_places <= MAX_FORMULA_PLACES:
        yield "formula_places", _("From 0 to %(most)s places.", most=MAX_FORMULA_PLACES)


def _option(factor: Factor, option: Option, earlier: Sequence[Option]) -> FieldProblems:
    if factor.kind is FactorKind.CURRENCY:
        if option.code not in MINOR_UNITS:
            yield "code", _("Choose from: %(codes)s.", codes=", ".join(MINOR_UNITS))
    elif option.code:
        yield from check_code(option.code)
    elif len(factor.options) > 1:
        yield "code", _("Give each option a code. Only a factor's one option needs none.")
    if not option.ranges:
        yield "allowed", _("Give a fixed value or a range.")
    yield from check_ranges("allowed", option.ranges, from_zero=factor.kind is FactorKind.ADDITION)
    if factor.kind is FactorKind.BAND:
        yield from _band(option.band, [other.band for other in earlier if other.band])
    elif option.band:
        field = "band_to" if option.band.low is None else "band_from"
        yield field, _("Only a factor of the kind “band of a number” has bands.")
    if option.statistics:
        yield from check_statistics(option.statistics)


def _proposed_risks(book: RateBook, factor: Factor, option: Option) -> FieldProblems:
    codes = sorted(option.proposed_risks)
    yield from check_known("proposed_risks", codes, book.risks)
    if outside := [code for code in codes if code in book.risks and not factor.reaches(code)]:
        why = _(
            "Propose only risks that the factor applies to. It does not apply to: %(codes)s.",
            codes=", ".join(outside),
        )
        yield "proposed_risks", why


def _band(band: Band | None, earlier: Sequence[Band]) -> FieldProblems:
    if band is None:
        yield "band_from", _("Give at least one end of the band.")
    elif not _starts_before_end(band, band):
        yield "band_to", _("No number lies in this band: it ends before it starts.")
    else:
        for other in earlier:
            if _starts_before_end(band, other) and _starts_before_end(other, band):
                why = _(
                    "Overlaps the band %(band)s. A shared end may be included in only one of them.",
                    band=other,
                )
                yield "band_from", why
                break


def _starts_before_end(starting: Band, ending: Band) -> bool:
    if starting.low is None or ending.high is None:
        return True
    if starting.low == ending.high:
        return starting.low_included and ending.high_included
    return starting.low < ending.high


def check_statistics(statistics: RateStatistics) -> FieldProblems:
    """A figure that was left empty stands as None."""
    for field, figure in asdict(statistics).items():
        if figure is None:
            yield field, _("Give all of μ, σ² and K₀, or none.")
    yield from check_not_negative("daily_variance", statistics.daily_variance)
    yield from check_positive("last_rate", statistics.last_rate)


def _input(item: FormulaInput) -> FieldProblems:
    yield from check_name(item.code, item.name)
    yield from check_positive("weight", item.weight)
    yield from check_positive("divisor", item.divisor)
    yield from check_ranges("allowed", [item.allowed], from_zero=True)
