"""The figures of a rating that authority limits are held against."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from decimal import Decimal, localcontext
from fractions import Fraction
from math import floor
from typing import NamedTuple

from tariffs.rating import Rating
from tariffs.rating.application import Insured
from tariffs.rating.lines import product
from tariffs.rating.money import EXACT
from underwriting.quotes.models import search_key


class LargestSum(NamedTuple):
    """The largest sum insured for one risk."""

    of_row: Decimal
    # Once the rows of each person or object are added up.
    added_up: Decimal


def largest_sums(rating: Rating) -> dict[str, LargestSum]:
    """Return the largest sums by currency. A priced rating always has its own currency there."""
    if not rating.columns:
        return {}
    insured, repeated = rating.application.insured, _repeated_rows(rating)
    found = {rating.currency: LargestSum(Decimal(0), Decimal(0))}
    with localcontext(EXACT):
        for column in rating.columns:
            if not (largest := max(column.sums)):
                continue
            totals = (sum(column.sums[r] * insured[r].count for r in rows) for rows in repeated)
            currency = column.cover.risk.sum_currency or rating.currency
            before = found.get(currency, LargestSum(largest, largest))
            found[currency] = LargestSum(
                max(before.of_row, largest), Decimal(max(before.added_up, largest, *totals))
            )
    return found


def _repeated_rows(rating: Rating) -> list[list[int]]:
    """Return the rows of each person or object that is listed more than once."""
    insured = rating.application.insured
    identify = _objects if rating.policy and rating.policy.book.insures_objects else _persons
    found = defaultdict(list)
    for row, traits in identify(insured):
        found[traits, *sorted(search_key(insured[row].name).split())].append(row)
    return [rows for rows in found.values() if len(rows) > 1 or insured[rows[0]].count > 1]


def _persons(insured: Sequence[Insured]) -> Iterator[tuple[int, Hashable]]:
    """A person is a name with a date of birth, or with the stated age where there is no date.

    A name with a head count and no date of birth, such as "Drivers", is not a person.
    """
    births = Counter(person.birth_date for person in insured)
    for row, person in enumerate(insured):
        born = person.birth_date
        may_repeat = (births[born] > 1 or person.count > 1) if born else person.count == 1
        if may_repeat and person.name:
            yield row, born or person.age


def _objects(insured: Sequence[Insured]) -> Iterator[tuple[int, Hashable]]:
    """An object is a name with its answers. An id or a quantity says that objects are distinct."""
    for row, entry in enumerate(insured):
        if entry.name and entry.count == 1 and not entry.id:
            yield row, frozenset(entry.answers.items())


def lowest_coefficient(rating: Rating) -> Decimal | None:
    """Return the lowest product of a line's coefficients, without those that tables fix.

    A fixed row follows from the facts. It neither uses up nor widens the underwriter's discount.
    """
    chosen = (
        product(item for item in pricing.coefficients if not item.found or item.is_discretionary)
        for pricing in rating.pricings
    )
    return min((total.normalize(EXACT) for total in chosen), default=None)


def lowest_base_position(rating: Rating) -> Decimal | None:
    """Return how far up its range the lowest chosen base rate is, rounded down to 0.01%.

    Each row of the table counts with its own range, so other entries make no difference.
    """
    positions = []
    for base in rating.base_ranges if rating.columns else ():
        for found in base.rows:
            low = Fraction(min(each.low for each in found.row.ranges))
            high = Fraction(max(each.high for each in found.row.ranges))
            if base.choice.value is not None and low < high:
                positions.append(100 * (Fraction(base.choice.value) - low) / (high - low))
    if not positions:
        return None
    return Decimal(floor(min(positions) * 100)) / 100
