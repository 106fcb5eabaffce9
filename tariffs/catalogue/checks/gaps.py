"""Warn of values that fall between the bands of a tariff, and of answers that have no row."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import islice

from tariffs.catalogue.checks.common import TariffProblem, warning
from tariffs.catalogue.checks.risks import ages_of
from tariffs.rating.application import SEXES
from tariffs.rating.book import Band, Factor, NoRow, RateBook, Risk
from tariffs.rating.conditions import SEX_NAMES, Condition, Fact, TableKey
from tariffs.rating.kinds import kind_of
from tariffs.rating.policy_terms import variant_rates
from tariffs.rating.questions import QuestionType
from tariffs.rating.spans import values_in
from tariffs.rating.tables import FoundRow, RateTable, TableRow
from tariffs.rating.text import NO_NAME, Message, joined
from tariffs.rating.text import message as _

_MOST_LISTED = 10
_NUMBER = TableKey("", NO_NAME, QuestionType.NUMBER)


def gap_warnings(book: RateBook) -> Iterator[TariffProblem]:
    for code, risk in book.risks.items():
        if ages := _age_gaps(book, risk):
            yield warning("risk", code, _("There is no base rate for: %(gaps)s.", gaps=_some(ages)))
    for code, factor in book.factors.items():
        if numbers := _band_gaps(factor):
            yield warning("factor", code, _("No band holds: %(gaps)s.", gaps=_some(numbers)))
    for code, table in book.tables.items():
        # A missing row is deliberate where it only means that a factor is not applied.
        strict = [f for f in book.factors.values() if f.table == code and f.no_row is NoRow.REFUSED]
        risks = [risk for risk in book.risks.values() if risk.table == code]
        if table.rows and (strict or risks):
            risks += (r for r in book.risks.values() if any(f.applies_to(r.code) for f in strict))
            yield from _table_warnings(book, table, risks)


def _some(items: Iterable[object]) -> Message:
    listed = list(islice(items, _MOST_LISTED + 1))
    return joined([*listed[:_MOST_LISTED], *["…"] * (len(listed) > _MOST_LISTED)], "; ")


def _between(key: TableKey, bands: Iterable[Band]) -> Iterator[Band]:
    """Yield each stretch of possible values that lies between two bands and is in neither."""
    last = None
    for band in sorted(bands, key=lambda each: each.start):
        if last and last.high is not None and band.low is not None:
            # Single figures, such as the deductibles on offer, are a list and not a scale.
            is_list = last.low == last.high and band.low == band.high and key.code != Fact.AGE
            gap = Band(last.high, band.low, not last.high_included, not band.low_included)
            if not (is_list or gap.is_empty or values_in(key, gap).is_empty):
                yield gap if key.type is QuestionType.MONEY else values_in(key, gap)
        last = max(last or band, band, key=lambda each: each.end)


def _age_gaps(book: RateBook, risk: Risk) -> list[Message]:
    key, gaps = book.table_keys[Fact.AGE], []
    variants = book.variants if any(rate.variants for rate in risk.rates) else [""]
    for variant in variants:
        rates = variant_rates(risk, variant)
        for sex in SEXES if any(rate.sex for rate in rates) else [""]:
            spans = (ages_of(rate) for rate in rates if rate.sex in ("", sex))
            bands = [Band(Decimal(low), Decimal(high)) for low, high in spans]
            whom = list(filter(None, [book.variants.get(variant), SEX_NAMES.get(sex)]))
            gaps += [joined([*whom, _("age %(ages)s", ages=gap)]) for gap in _between(key, bands)]
    return gaps


def _band_gaps(factor: Factor) -> list[Message]:
    # Only a number that is typed in can have a fraction.
    is_typed = "input" in kind_of(factor).choice_keys(factor)
    key = replace(_NUMBER, whole=not is_typed)
    bands = [option.band for option in factor.options.values() if option.band]
    return [key.describe(gap) for gap in _between(key, bands)]


def _table_warnings(book: RateBook, table: RateTable, risks: list[Risk]) -> Iterator[TariffProblem]:
    keys = book.keys_of(table)
    for place, key in enumerate(keys):
        if key.takes_bands:
            gaps = list(islice(_row_gaps(table, keys, place, risks), _MOST_LISTED + 1))
            why = _(
                "The bands leave a gap, and a quote is refused for: %(gaps)s.", gaps=_some(gaps)
            )
        else:
            gaps = _answers_without_row(table, key, place)
            why = _(
                "No row has these answers to “%(key)s”, so they are always refused: %(answers)s.",
                key=key.name,
                answers=_some(gaps),
            )
        if gaps:
            yield warning("ratetable", table.code, why)


def _answers_without_row(table: RateTable, key: TableKey, place: int) -> list[Message]:
    conditions = {row.conditions[place] for row in table.rows}
    # A risk need not be sold under every variant.
    if None in conditions or key.code == Fact.VARIANT:
        return []
    codes = {code for each in conditions if isinstance(each, frozenset) for code in each}
    return [joined([name]) for code, name in key.values.items() if code not in codes]


def _row_gaps(
    table: RateTable, keys: tuple[TableKey, ...], place: int, risks: list[Risk]
) -> Iterator[Message]:
    """Describe the gaps in one key, between rows that agree on the other keys."""
    lines: dict[tuple[Condition, ...], list[Band]] = defaultdict(list)
    for conditions, _ranges in table.rows:
        if isinstance(band := conditions[place], Band):
            lines[*conditions[:place], None, *conditions[place + 1 :]].append(band)
    key, nothing = keys[place], (None,) * len(keys)
    # The lines of a grid share their bands, which are searched only once.
    searched: dict[tuple[Band, ...], list[Band]] = {}
    told = set()
    for others, bands in lines.items():
        if (shape := tuple(bands)) not in searched:
            searched[shape] = [gap for gap in _between(key, bands) if _can_occur(key, gap, risks)]
        for gap in searched[shape]:
            if gap in told or _has_row(table, others, place, gap):
                continue
            shown = others
            if not _has_row(table, nothing, place, gap):
                told.add(gap)
                shown = nothing
            yield FoundRow(table, keys, TableRow(_with(shown, place, gap), ())).label


def _with(conditions: tuple[Condition, ...], place: int, band: Band) -> tuple[Condition, ...]:
    return (*conditions[:place], band, *conditions[place + 1 :])


def _has_row(table: RateTable, others: tuple[Condition, ...], place: int, gap: Band) -> bool:
    return next(table.meeting(_with(others, place, gap)), None) is not None


def _can_occur(key: TableKey, gap: Band, risks: list[Risk]) -> bool:
    if key.code != Fact.SUM_INSURED or not all(risk.sums for risk in risks):
        return gap.overlaps(key.bounds)
    return any(gap.overlaps(Band(*ends)) for risk in risks for ends in risk.sums)
