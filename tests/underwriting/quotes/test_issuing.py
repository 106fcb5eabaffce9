import hashlib
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from tests.pages import pdf_text
from tests.quoting import draft, publish_changed, with_rate
from underwriting.quotes.models import Document, Event, NumberSeries, Policyholder, Quote
from underwriting.quotes.services.drafts import save_draft
from underwriting.quotes.services.guards import QuoteRefused, Stale
from underwriting.quotes.services.issuing import issue_quote
from underwriting.quotes.services.pricing import rating_of

pytestmark = pytest.mark.usefixtures("filings")


def downloaded(client, quote, kind):
    return b"".join(client.get(f"/quotes/{quote.pk}/documents/{kind}/").streaming_content)


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"factors": [{"code": "cover_time", "value": "0.8"}]}, "factors.0.reason"),
        ({"factors": [{"code": "cover_time", "value": "1", "reason": "x"}]}, "factors.0.value"),
        ({"policyholder": ""}, "policyholder"),
        ({"tax_number": "1234567890"}, "tax_number"),
    ],
)
def test_an_unfinished_quote_is_not_issued_and_takes_no_number(underwriter, changes, field):
    with pytest.raises(QuoteRefused) as refusal:
        issue_quote(draft(underwriter, **changes), underwriter)
    assert [problem.field for problem in refusal.value.problems] == [field]
    assert not NumberSeries.objects.exists()


def test_a_later_tariff_changes_neither_the_quote_nor_its_files(client, underwriter):
    client.force_login(underwriter)
    quote = issue_quote(draft(underwriter), underwriter)
    assert quote.number == f"Q-{timezone.localdate().year}-000001"
    publish_changed("combined-2018", with_rate("A1", Decimal("0.5")))
    assert "3,056.00" in client.get(quote.get_absolute_url()).text
    assert rating_of(Quote.objects.get()).premium == Decimal("3056.00")
    for document in quote.documents.all():
        assert (
            hashlib.sha256(downloaded(client, quote, document.kind)).hexdigest() == document.sha256
        )


def test_a_price_that_the_underwriter_has_not_seen_is_not_issued(underwriter):
    quote = draft(underwriter)
    publish_changed("combined-2018", with_rate("A1", Decimal("0.5")))
    with pytest.raises(Stale, match="new tariff version"):
        issue_quote(quote, underwriter)


def test_a_double_click_issues_once(client, underwriter):
    client.force_login(underwriter)
    quote = draft(underwriter)
    for _click in range(2):
        page = client.post(f"/quotes/{quote.pk}/do/issue/", {"edits": 0}, follow=True)
        assert "alert-success" in page.text
    assert NumberSeries.objects.get().last == 1
    assert quote.events.filter(kind="issued").count() == 1


def test_an_issued_quote_is_neither_edited_nor_deleted(underwriter):
    quote = issue_quote(draft(underwriter), underwriter)
    with pytest.raises(Stale):
        save_draft(quote, underwriter, details={"policyholder": "Another"})
    for kept in (quote, Quote.objects.all(), Event.objects.all(), Document.objects.first()):
        with pytest.raises(PermissionDenied):
            kept.delete()


def test_a_draft_is_previewed_with_a_watermark(client, underwriter):
    client.force_login(underwriter)
    quote = draft(underwriter)
    for kind in ("justification", "quote"):
        response = client.get(f"/quotes/{quote.pk}/preview/{kind}/")
        assert "DRAFT" in pdf_text(b"".join(response.streaming_content))
    issue_quote(quote, underwriter)
    assert "DRAFT" not in pdf_text(downloaded(client, quote, "quote"))


def test_a_policyholder_is_remembered_and_suggested(client, underwriter):
    client.force_login(underwriter)
    for name in ("ООО «Ёлка»", "ООО «Ёлка-Пример»"):
        issue_quote(draft(underwriter, policyholder=name, tax_number="7700000016"), underwriter)
    assert Policyholder.objects.get().name == "ООО «Ёлка-Пример»"
    assert "7700000016" in client.get("/policyholders/", {"policyholder": "елка"}).text
