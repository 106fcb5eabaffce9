"""The figures that a quote stores from its last pricing, for lists and for authority limits."""

from collections import Counter, defaultdict
from decimal import Decimal, localcontext

from tariffs.rating import Rating
from tariffs.rating.limits import MAX_PERSONS
from tariffs.rating.money import EXACT
from tariffs.rating.problems import Code
from underwriting.quotes.models import Quote, search_key
from underwriting.quotes.services.demands import lowered_load


def note_figures(quote: Quote, rating: Rating) -> None:
    """Set the figures on the quote without saving it."""
    application = rating.application
    quote.premium = rating.premium
    quote.largest_sum, quote.largest_person_sum = rating.largest_sum, largest_person_sum(rating)
    coefficients = (pricing.total_coefficient.normalize(EXACT) for pricing in rating.pricings)
    quote.lowest_coefficient = min(coefficients, default=None)
    quote.lowered_load = lowered_load(rating)
    quote.breaks_advisory_rule = any(each.code is Code.ADVISORY_RULE for each in rating.warnings)
    quote.start, quote.end = application.start, application.end
    quote.currency = application.currency[:3]
    quote.head_count = min(sum(person.count for person in application.insured), MAX_PERSONS)


def largest_person_sum(rating: Rating) -> Decimal | None:
    """The largest sum for one risk once the rows of each person are added up."""
    if (largest := rating.largest_sum) is None:
        return None
    insured = rating.application.insured
    with localcontext(EXACT):
        for rows in _repeated_persons(rating):
            for column in rating.columns:
                total = sum((column.sums[row] * insured[row].count for row in rows), Decimal(0))
                largest = max(largest, total)
    return largest


def _repeated_persons(rating: Rating) -> list[list[int]]:
    """The rows of each person who is listed more than once.

    A person is a name with a date of birth, or with the stated age where there is no date. A name
    with a head count and no date of birth, such as "Drivers", is not a person.
    """
    insured = rating.application.insured
    births = Counter(person.birth_date for person in insured)
    persons = defaultdict(list)
    for row, person in enumerate(insured):
        born = person.birth_date
        may_repeat = (births[born] > 1 or person.count > 1) if born else person.count == 1
        if may_repeat and person.name:
            words = sorted(search_key(person.name).split())
            persons[born or person.age, *words].append(row)
    return [rows for rows in persons.values() if len(rows) > 1 or insured[rows[0]].count > 1]
