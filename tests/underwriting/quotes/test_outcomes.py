"""Alternatives, binding, expiry, revisions and renewals."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from tariffs.rating.book import Option, Range, TermStep, TermUnit
from tariffs.rating.term import Term
from tests.pages import pdf_text, squeezed
from tests.quoting import APPLICATION, draft, publish_changed, with_rate
from underwriting.quotes.models import Quote
from underwriting.quotes.services.drafts import (
    add_alternative,
    alternatives_of,
    discard,
    save_draft,
)
from underwriting.quotes.services.guards import QuoteRefused
from underwriting.quotes.services.issuing import issue_quote
from underwriting.quotes.services.outcomes import bind, decline, next_term, renew, revise
from underwriting.quotes.services.state import expire_quotes

pytestmark = pytest.mark.usefixtures("filings")

DOUBLED = APPLICATION | {"covers": [{"risk": "A1", "sum_insured": "2000000"}]}


@pytest.fixture
def issued(underwriter):
    return issue_quote(draft(underwriter), underwriter)


def statuses():
    return list(Quote.objects.order_by("pk").values_list("status", flat=True))


def test_a_case_has_at_most_five_options(underwriter):
    first = draft(underwriter)
    others = [add_alternative(first, underwriter) for _ in range(4)]
    with pytest.raises(QuoteRefused, match="at most 5"):
        add_alternative(first, underwriter)
    discard(others[1], underwriter)
    assert add_alternative(first, underwriter).option == 3
    assert [option.option for option in alternatives_of(first)] == [1, 2, 3, 4, 5]


@pytest.mark.postgresql
def test_options_are_compared_and_printed_together(client, underwriter, issued):
    save_draft(add_alternative(issued, underwriter), underwriter, application=DOUBLED)
    client.force_login(underwriter)
    blocks = client.get(f"/quotes/{issued.pk}/options/").context["blocks"]
    assert [row.cells for rows in blocks.values() for row in rows if row.differs] == [
        ["1,000,000", "2,000,000"],
        ["3,056.00", "6,112.00"],
    ]
    text = pdf_text(b"".join(client.get(f"/quotes/{issued.pk}/options/pdf/").streaming_content))
    assert "3,056.00" in text
    assert "6,112.00" in text


def test_binding_one_option_closes_the_rest(underwriter, issued):
    second = issue_quote(add_alternative(issued, underwriter), underwriter)
    add_alternative(issued, underwriter)
    assert bind(second, underwriter).policy_number == f"P-{timezone.localdate().year}-000001"
    assert statuses() == ["closed", "bound", "closed"]
    for step in (bind, add_alternative):
        with pytest.raises(QuoteRefused):
            step(issued, underwriter)


def test_declining_needs_a_reason(underwriter, issued):
    with pytest.raises(QuoteRefused):
        decline(issued, underwriter, " ")
    assert decline(issued, underwriter, "Too dear").events.last().comment == "Too dear"


def test_a_quote_is_valid_through_its_last_day_and_then_expires(underwriter, issued):
    Quote.objects.update(valid_until=timezone.localdate())
    expire_quotes()
    assert statuses() == ["issued"]
    Quote.objects.update(valid_until=timezone.localdate() - timedelta(days=1))
    with pytest.raises(QuoteRefused, match="was valid until"):
        bind(issued, underwriter)
    expire_quotes()
    assert (statuses(), issued.events.last().kind) == (["expired"], "expired")


def test_a_revision_keeps_the_number_and_supersedes_only_when_issued(underwriter, issued):
    revision = revise(issued, underwriter)
    assert revise(issued, underwriter) == revision
    assert statuses() == ["issued", "draft"]
    revision, _rating = save_draft(revision, underwriter, application=DOUBLED)
    assert str(issue_quote(revision, underwriter)) == f"{issued.number}/2"
    assert statuses() == ["superseded", "issued"]


@pytest.mark.parametrize(
    ("term", "following"),
    [
        (("2027-01-01", "2027-12-31"), ("2028-01-01", "2028-12-31")),
        (("2027-01-01", "2027-01-31"), ("2027-02-01", "2027-02-28")),
        (("2027-02-20", "2027-03-01"), ("2027-03-02", "2027-03-11")),
    ],
)
def test_the_next_term_is_as_long(term, following):
    term, following = (Term(*map(date.fromisoformat, days)) for days in (term, following))
    assert next_term(term) == following


def test_a_policy_is_renewed_only_once(underwriter, issued):
    policy = bind(issued, underwriter)
    declined = decline(issue_quote(renew(policy, underwriter), underwriter), underwriter, "Dear")
    bind(issue_quote(renew(policy, underwriter), underwriter), underwriter)
    revived = issue_quote(revise(declined, underwriter), underwriter)
    with pytest.raises(QuoteRefused, match="already renewed"):
        bind(revived, underwriter)


@pytest.mark.postgresql
def test_a_declined_option_offers_no_revision_once_another_is_bound(client, underwriter, issued):
    client.force_login(underwriter)
    other = issue_quote(add_alternative(issued, underwriter), underwriter)
    decline(issued, underwriter, "Too dear")
    assert "do/revise" in client.get(issued.get_absolute_url()).text
    bind(other, underwriter)
    assert "do/revise" not in client.get(issued.get_absolute_url()).text


def test_a_renewal_shows_what_the_new_version_changes(client, underwriter):
    policy = bind(issue_quote(draft(underwriter, [{"age": 40}]), underwriter), underwriter)
    publish_changed("combined-2018", with_rate("A1", Decimal("0.5")), date(2028, 1, 1))
    renewal = renew(policy, underwriter)
    assert renew(policy, underwriter) == renewal
    assert renewal.persons() == [{"age": 41}]
    client.force_login(underwriter)
    page = client.get(f"/quotes/{renewal.pk}/renewal/")
    assert "+944.00 ₽" in squeezed(page.text)
    assert page.context["blocks"]["Base rates, %"][0].cells == ["0.382", "0.5"]


def test_a_renewal_shows_a_change_of_the_term_scale(client, underwriter):
    policy = bind(issue_quote(draft(underwriter, end="2027-06-30"), underwriter), underwriter)
    scale = (TermStep(TermUnit.MONTHS, 12, Decimal(100)),)
    publish_changed("combined-2018", lambda book: replace(book, term_scale=scale), date(2027, 7, 1))
    client.force_login(underwriter)
    terms = client.get(f"/quotes/{renew(policy, underwriter).pk}/renewal/").context["blocks"]
    assert dict(terms["Terms"])["Share of the yearly premium"] == ["0.70", "1.00"]


@pytest.mark.postgresql
def test_a_renewal_names_the_choice_that_is_no_longer_allowed(client, underwriter, issued):
    def narrowed(book):
        options = {"": Option("", (Range(Decimal("0.9"), Decimal(1)),))}
        factor = replace(book.factors["cover_time"], options=options)
        return replace(book, factors=book.factors | {"cover_time": factor})

    publish_changed("combined-2018", narrowed, date(2028, 1, 1))
    renewal = renew(bind(issued, underwriter), underwriter)
    client.force_login(underwriter)
    [(_factor, text)] = client.get(f"/quotes/{renewal.pk}/renewal/").context["errors"]
    assert text == "0.8 is outside the filing. Allowed: 0.9–1."
