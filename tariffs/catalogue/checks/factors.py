"""The checks that all factors share. Each kind adds its own."""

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
    objects_have_no_age,
    unfinished,
)
from tariffs.catalogue.checks.texts import check_wording
from tariffs.rating.book import Factor, FormulaInput, NoRow, Option, Pick, RateBook, RateStatistics
from tariffs.rating.kinds import kind_of
from tariffs.rating.text import message as _

MAX_FORMULA_PLACES = 10


def factor_problems(book: RateBook, factor: Factor) -> Iterator[TariffProblem]:
    yield from at_row("factor", factor.code, None, _factor(book, factor))
    fields = kind_of(factor).fields
    if "inputs" in fields and not factor.inputs:
        yield unfinished("factor", factor.code, _("Give this formula its inputs."))
    if "options" in fields and not factor.options:
        yield unfinished("factor", factor.code, _("Give this factor its allowed values."))
    if "table" in fields and not factor.table:
        yield unfinished("factor", factor.code, _("Choose the table that gives the coefficient."))
    units = {risk.rate_unit for risk in book.risks.values() if factor.applies_to(risk.code)}
    if kind_of(factor).adds and len(units) > 1:
        why = _(
            "One addition cannot serve both rates in percent and rates in money."
            " Choose the risks that it applies to."
        )
        yield unfinished("factor", factor.code, why)
    options = list(factor.options.values())
    for index, option in enumerate(options):
        yield from at_row("option", factor.code, index, _option(factor, option, options[:index]))
        yield from at_row("option", factor.code, index, _proposed_risks(book, factor, option))
        unknown = check_known("questions", sorted(option.questions), book.questions)
        yield from at_row("option", factor.code, index, unknown)
    for index, item in enumerate(factor.inputs):
        yield from at_row("formulainput", factor.code, index, _input(item))


def _factor(book: RateBook, factor: Factor) -> FieldProblems:
    yield from check_name(factor.code, factor.name)
    yield from check_known("risks", sorted(factor.risks), book.risks)
    yield from check_known("questions", sorted(factor.questions), book.questions)
    kind = kind_of(factor)
    if factor.options and "options" not in kind.fields:
        yield "kind", _("A factor of this kind has no options. Delete the options first.")
    if factor.inputs and "inputs" not in kind.fields:
        yield "kind", _("A factor of this kind has no inputs. Delete the inputs first.")
    if factor.many and "many" not in kind.fields:
        yield "many", _("A factor of this kind cannot take several options at once.")
    if factor.bounds and not (factor.many and "bounds" in kind.fields):
        yield "bounds", _("Bounds are for a chosen value that takes several options at once.")
    elif factor.bounds:
        yield from check_ranges("bounds", [factor.bounds], from_zero=True)
    if not 0 <= factor.formula_places <= MAX_FORMULA_PLACES:
        yield "formula_places", _("From 0 to %(most)s places.", most=MAX_FORMULA_PLACES)
    yield from _table(book, factor)
    yield from check_known("factor_set", filter(None, [factor.factor_set]), book.factor_sets)
    if factor.factor_set and kind.adds:
        yield "factor_set", _("An addition is not a coefficient, so it cannot be in a set.")
    if book.insures_objects and kind.depends_on_age(factor):
        yield "band_source", objects_have_no_age()
    yield from check_wording(factor, factor.client_wording)
    yield from kind.check_factor(factor)


def _table(book: RateBook, factor: Factor) -> FieldProblems:
    for field, unset in (("table", ""), ("no_row", NoRow.REFUSED), ("pick", Pick.HIGHEST)):
        if getattr(factor, field) != unset and field not in kind_of(factor).fields:
            yield field, _("This is only for a factor of the kind “from a table”.")
    yield from check_known("table", filter(None, [factor.table]), book.tables)


def _option(factor: Factor, option: Option, earlier: Sequence[Option]) -> FieldProblems:
    kind = kind_of(factor)
    if kind.option_codes:
        if option.code not in kind.option_codes:
            yield "code", _("Choose from: %(codes)s.", codes=", ".join(kind.option_codes))
    elif option.code:
        yield from check_code(option.code)
    elif len(factor.options) > 1:
        yield "code", _("Give each option a code. It may be empty only if there is one option.")
    if not option.ranges:
        yield "allowed", _("Give a fixed value or a range.")
    yield from check_ranges("allowed", option.ranges, from_zero=kind.adds)
    yield from kind.check_option(option, earlier)
    if option.band and "band_from" not in kind.fields:
        field = "band_to" if option.band.low is None else "band_from"
        yield field, _("Only a factor of the kind “band of a number” has bands.")
    if option.statistics:
        yield from check_statistics(option.statistics)
    yield from check_wording(factor, option.client_wording)


def _proposed_risks(book: RateBook, factor: Factor, option: Option) -> FieldProblems:
    codes = sorted(option.proposed_risks)
    yield from check_known("proposed_risks", codes, book.risks)
    if outside := [code for code in codes if code in book.risks and not factor.applies_to(code)]:
        why = _(
            "Propose only risks that the factor applies to. It does not apply to: %(codes)s.",
            codes=", ".join(outside),
        )
        yield "proposed_risks", why


def check_statistics(statistics: RateStatistics) -> FieldProblems:
    """Check μ, σ² and K₀. A figure that was left empty is None."""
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
