"""Who may approve a quote, and what the senior sees."""

import pytest
from django.utils import translation

from tests.quoting import APPLICATION, draft
from tests.underwriting.quotes.test_editing import post
from underwriting.quotes.models import Event, Quote
from underwriting.quotes.services.authority import changed_price
from underwriting.quotes.services.documents import Justification
from underwriting.quotes.services.drafts import (
    add_alternative,
    copy_draft,
    discard,
    replace_insured,
    save_draft,
)
from underwriting.quotes.services.guards import BeyondAuthority
from underwriting.quotes.services.issuing import issue_quote
from underwriting.quotes.services.outcomes import bind, renew, revise
from underwriting.quotes.services.referrals import approve, refer, send_back, waiting_for

pytestmark = pytest.mark.usefixtures("filings")

CHEAPER = APPLICATION | {"factors": [{"code": "cover_time", "value": "0.5", "reason": "Days only"}]}
CHOICE = {"f.cover_time.-.on": "on", "f.cover_time.-.value": "0.80"}


def test_whoever_changed_the_price_cannot_approve_it(client, underwriter, senior):
    client.force_login(senior)
    routes = (
        lambda quote: save_draft(quote, senior, application=CHEAPER),
        lambda quote: replace_insured(quote, senior, [{"count": 2}]),
        lambda quote: client.post(f"/quotes/{quote.pk}/target/", {"edits": 0, "factors.0": "0.5"}),
    )
    for change in routes:
        quote = draft(underwriter)
        change(quote)
        quote.refresh_from_db()
        quote, _rating = save_draft(quote, underwriter, details={"address": "1 Sample Street"})
        with pytest.raises(BeyondAuthority, match="You changed"):
            approve(refer(quote, underwriter, "Please look"), senior)
    assert waiting_for(senior) == []


def test_correcting_texts_on_the_page_does_not_change_the_price(client, underwriter, senior):
    quote = draft(underwriter)
    client.force_login(senior)
    texts = CHOICE | {"address": "1 Sample Street", "f.cover_time.-.reason": "Office hours"}
    post(client, quote, texts)
    quote.refresh_from_db()
    assert (quote.edited_by, changed_price(senior, quote)) == (senior, False)
    post(client, quote, texts | {"sum.A1": "2 000 000"})
    assert changed_price(senior, quote)


def test_an_approver_who_corrected_the_address_does_not_sign_for_the_price(underwriter, senior):
    quote, rating = save_draft(draft(underwriter), senior, details={"address": "1 Sample Street"})
    approved = approve(refer(quote, underwriter, "Please look"), senior)
    signed = [(role, name) for role, name, _at in Justification(approved, rating).signatories]
    assert signed == [("Priced by", "underwriter"), ("Approved by", "senior")]


def test_a_change_follows_the_quote_into_its_copies(underwriter, senior):
    source = draft(underwriter)
    earlier = copy_draft(copy_draft(source, senior), underwriter)
    source, _rating = save_draft(source, senior, application=CHEAPER)
    with translation.override("ru"):
        copies = [copy_draft(add_alternative(source, underwriter), underwriter)]
    issued = issue_quote(source, underwriter)
    copies += [revise(issued, underwriter), renew(bind(issued, underwriter), underwriter)]
    copies.append(copy_draft(copy_draft(earlier, senior, application=CHEAPER), underwriter))
    assert all(changed_price(senior, copy) for copy in copies)
    assert not changed_price(senior, earlier)

    # As the first release stored them.
    Quote.objects.update(copied_from=None)
    Event.objects.update(price_kept=False)
    assert all(changed_price(senior, Quote.objects.get(pk=copy.pk)) for copy in copies)


def test_the_senior_sees_what_changed_since_the_return(client, underwriter, senior):
    def changes():
        blocks = client.get(quote.get_absolute_url()).context["changes"]
        return blocks and {(h, row.name): row.cells for h, rows in blocks.items() for row in rows}

    client.force_login(senior)
    quote = refer(draft(underwriter), underwriter, "Please look")
    assert changes() is None
    with translation.override("ru"):
        quote = refer(send_back(quote, senior, "Too cheap"), underwriter, "As it was")
    assert changes() == {}
    quote = send_back(quote, senior, "Still too cheap")
    quote, _rating = save_draft(quote, underwriter, application=CHEAPER, persons=[{"name": "N"}])
    quote = refer(quote, underwriter, "Changed")
    found = changes()
    assert ["0.8", "0.5"] in found.values()
    assert ["Working hours only", "Days only"] in found.values()
    assert {("Quote", "Premium"), ("Insured persons", "List of insured")} <= found.keys()
    assert not {"Terms", "Sums insured"} & {heading for heading, _name in found}
    assert discard(quote, underwriter).returned_state is None
