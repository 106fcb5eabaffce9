"""A stated age moves on by the time since it was stated."""

import pytest

from tests.quoting import draft
from underwriting.quotes.models import Quote, Status
from underwriting.quotes.services.drafts import add_alternative, save_draft
from underwriting.quotes.services.outcomes import renew

pytestmark = pytest.mark.usefixtures("filings")


def renewed(quote, user):
    """Issuing would only add PDFs."""
    Quote.objects.filter(pk=quote.pk).update(status=Status.BOUND)
    return renew(quote, user)


def ages(quote):
    return [person.get("age") for person in quote.persons()]


@pytest.mark.parametrize(
    ("end", "expected"),
    [
        ("2027-06-30", [40, 41, 41, 42]),
        ("2027-05-31", [40, 40, 41, 41, 42]),
        ("2027-12-31", [41, 42]),
        ("2028-06-30", [41, 43]),
    ],
)
def test_the_parts_of_a_year_add_up(underwriter, end, expected):
    quote = draft(underwriter, [{"age": 40}, {"birth_date": "1985-03-04"}, {}], end=end)
    for age in expected:
        quote = renewed(quote, underwriter)
        assert ages(quote) == [age, None, None]


def test_a_retyped_age_and_a_new_person_count_from_their_own_policy(underwriter):
    kept, retyped, gone = ({"name": name, "age": 40} for name in ("Kept", "Retyped", "Gone"))
    first = draft(underwriter, [gone, kept, retyped, {"age": 30}], end="2027-06-30")
    option = add_alternative(renewed(first, underwriter), underwriter)
    added = {"name": "Added", "age": 40}
    persons = [added, retyped | {"age": 45}, kept | {"category": "Office"}, *[{"age": 30}] * 2]
    second, _rating = save_draft(option, underwriter, persons=persons)
    third = renewed(second, underwriter)
    assert ages(third) == [40, 45, 41, 31, 30]
    assert ages(renewed(third, underwriter)) == [41, 46, 41, 31, 31]
