"""Check that a line's coefficients can multiply to a figure within their bounds."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cache, reduce

from tariffs.catalogue.checks.common import TariffProblem, unfinished, warning
from tariffs.catalogue.checks.contradictions import always_applies
from tariffs.rating.book import Factor, Pick, Range, RateBook
from tariffs.rating.kinds import kind_of
from tariffs.rating.money import EXACT
from tariffs.rating.ranges import intersection
from tariffs.rating.text import message as _

# The values that a product can have. They may include some that it cannot, but omit none.
Values = tuple[Range, ...]

_ONE = (Range(Decimal(1), Decimal(1)),)
_ANYTHING = (Range(Decimal(0), Decimal("1e100")),)
# More separate ranges than this are treated as one, from the lowest to the highest.
_MOST_RANGES = 20


def bounds_problems(book: RateBook) -> Iterator[TariffProblem]:
    """Yield a problem if bounds cannot be met, or a warning if it takes an optional factor."""
    factors = [factor for factor in book.factors.values() if not kind_of(factor).adds]
    values = {factor.code: _values(book, factor) for factor in factors}
    for factor in factors:
        if factor.bounds and not intersection(values[factor.code], [factor.bounds]):
            why = _(
                "The options of this factor multiply to %(values)s, never to %(bounds)s.",
                values=values[factor.code],
                bounds=factor.bounds,
            )
            # The bounds do not bind a factor that gives way to another of its set.
            is_certain = always_applies(book, factor) and not factor.factor_set
            report = unfinished if is_certain else warning
            yield report("factor", factor.code, why)
        elif factor.bounds:
            values[factor.code] = intersection(values[factor.code], [factor.bounds])
    if book.total_bounds:
        yield from _total_problems(book, book.total_bounds, factors, values)


def _total_problems(
    book: RateBook, bounds: Range, factors: Sequence[Factor], values: dict[str, Values]
) -> Iterator[TariffProblem]:
    @cache
    def product(scope: tuple[Factor, ...]) -> Values:
        sets: dict[object, list[Factor]] = defaultdict(list)
        for factor in scope:
            sets[factor.factor_set or (factor.code,)].append(factor)
        return reduce(_times, (_applied(book, rivals, values) for rivals in sets.values()), _ONE)

    seen = set()
    for code in book.risks:
        scope = tuple(factor for factor in factors if factor.applies_to(code))
        compulsory = tuple(factor for factor in scope if always_applies(book, factor))
        if intersection(product(compulsory), [bounds]):
            continue
        can_be_met = bool(intersection(product(scope), [bounds]))
        if (compulsory, can_be_met) in seen:
            continue
        seen.add((compulsory, can_be_met))
        why = _(
            "The compulsory factors (%(factors)s) multiply to %(values)s,"
            " and the bounds of the total coefficient are %(bounds)s. %(outcome)s",
            factors=compulsory or _("there are none"),
            values=product(compulsory),
            bounds=bounds,
            outcome=_("This risk is refused unless an optional factor is applied.")
            if can_be_met
            else _("No other factor can make up the difference."),
        )
        yield (warning if can_be_met else unfinished)("risk", code, why)


def _values(book: RateBook, factor: Factor) -> Values:
    """Return what a factor can put on a line that has it."""
    if not (filed := kind_of(factor).filed_values(book, factor)):
        return _ANYTHING
    if not factor.many:
        return _merged(filed)
    found: Values = ()
    for option in factor.options.values():
        found = _merged([*found, *option.ranges, *_times(found, option.ranges)])
    return found


def _applied(book: RateBook, rivals: Sequence[Factor], values: dict[str, Values]) -> Values:
    """Return what a set of factors, or a factor that is in no set, can put on any line."""
    is_set = bool(rivals[0].factor_set)

    def single(factor: Factor) -> Values:
        # In a set, the options of one factor are rivals too.
        if is_set and factor.many:
            return _merged(kind_of(factor).filed_values(book, factor)) or _ANYTHING
        return values[factor.code]

    possible = _merged(ends for factor in rivals for ends in single(factor))
    if not (certain := [single(factor) for factor in rivals if always_applies(book, factor)]):
        return _merged([*possible, *_ONE])
    if is_set and book.factor_sets[rivals[0].factor_set].pick is Pick.LOWEST:
        return intersection(possible, [Range(Decimal(0), min(each[-1].high for each in certain))])
    return intersection(possible, [Range(max(each[0].low for each in certain), possible[-1].high)])


def _times(some: Values, others: Values) -> Values:
    return _merged(
        Range(*(EXACT.multiply(*ends).normalize(EXACT) for ends in zip(one, other, strict=True)))
        for one in some
        for other in others
    )


def _merged(ranges: Iterable[Range]) -> Values:
    merged: list[Range] = []
    for low, high in sorted(set(ranges)):
        if merged and low <= merged[-1].high:
            merged[-1] = Range(merged[-1].low, max(high, merged[-1].high))
        else:
            merged.append(Range(low, high))
    return (
        tuple(merged) if len(merged) <= _MOST_RANGES else (Range(merged[0].low, merged[-1].high),)
    )
