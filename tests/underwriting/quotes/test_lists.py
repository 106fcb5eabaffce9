"""The home page, the register and the product pages."""

import io
from datetime import timedelta

import openpyxl
import pytest
from django.utils import timezone

from tests.books import PRODUCTS, book
from tests.quoting import draft
from underwriting.quotes.models import Quote
from underwriting.quotes.services.issuing import issue_quote
from underwriting.quotes.services.outcomes import bind
from underwriting.quotes.services.referrals import refer

pytestmark = pytest.mark.usefixtures("filings")


@pytest.fixture
def client(client, underwriter):
    client.force_login(underwriter)
    return client


def test_the_register_searches_and_filters(client, underwriter, senior, filings):
    fir = issue_quote(draft(underwriter, [], "ООО «Ёлка»", "7700000016"), underwriter)
    other = draft(senior, product="travel-2019", policyholder="100% Sample")
    today = timezone.localdate()

    def found(**filters):
        return list(client.get("/quotes/", filters).context["page"])

    for search in ("ЕЛКА", 'ооо "ёлка"', "7700000016", fir.number.lower()):
        assert found(search=search) == [fir]
    assert found(search="%") == found(status="draft") == found(author=senior.pk) == [other]
    assert found(product=filings["travel-2019"].pk) == [other]
    assert found(since=today, until=today) == found(until="9999-12-31") == [other, fir]
    assert found(since=today + timedelta(days=1)) == found(until=today - timedelta(days=1)) == []


def test_the_export_keeps_text_as_text_and_money_as_numbers(client, underwriter):
    draft(underwriter, policyholder="=1+1", tax_number="7700000016")
    draft(underwriter, policyholder="Filtered out")
    content = b"".join(client.get("/quotes/export/", {"search": "=1"}).streaming_content)
    header, row = openpyxl.load_workbook(io.BytesIO(content)).active.iter_rows()
    cells = {name.value: cell for name, cell in zip(header, row, strict=True)}
    assert (cells["Policyholder"].value, cells["Policyholder"].data_type) == ("=1+1", "s")
    assert cells["Tax number (INN)"].value == "7700000016"
    assert cells["Premium"].value == 3056


def test_the_register_makes_no_query_per_row(client, underwriter, django_assert_max_num_queries):
    for _ in range(30):
        draft(underwriter)
    with django_assert_max_num_queries(10):
        assert len(client.get("/quotes/").context["page"]) == 30


def test_the_home_page_shows_what_needs_me(client, underwriter, senior):
    soon = timezone.localdate() + timedelta(days=3)
    theirs = refer(draft(underwriter), underwriter, "Please look")
    mine, expiring, _fresh, ending = (draft(senior) for _ in range(4))
    issue_quote(_fresh, senior)
    Quote.objects.filter(pk=issue_quote(expiring, senior).pk).update(valid_until=soon)
    Quote.objects.filter(pk=bind(issue_quote(ending, senior), senior).pk).update(end=soon)
    client.force_login(senior)
    context = client.get("/").context
    lists = [list(context[name]) for name in ("waiting", "drafts", "expiring", "ending")]
    assert lists == [[theirs], [mine], [expiring], [ending]]


@pytest.mark.postgresql
@pytest.mark.parametrize("product", PRODUCTS)
def test_a_product_page_has_every_rate(client, product):
    text = client.get(f"/products/{product}/").text
    for risk in book(product).risks.values():
        assert all(f" {rate.rate:,f}</div>" in text for rate in risk.rates), risk.code
