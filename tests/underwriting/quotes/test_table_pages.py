"""The pages around a quote, on tariffs with questions and tables."""

import html
import re

import pytest
from django.urls import reverse
from django.utils import translation
from django.utils.html import strip_tags

from tests.questionnaire import CAR, YEAR, fleet, vehicles
from tests.quoting import draft, publish_new
from underwriting.quotes.models import Event, Status
from underwriting.quotes.services.comparison import changes_since_return, snapshot
from underwriting.quotes.services.drafts import create_draft, save_draft
from underwriting.quotes.services.issuing import issue_quote
from underwriting.quotes.services.outcomes import renew
from underwriting.quotes.services.pricing import rating_of

pytestmark = pytest.mark.once

SHED = {"name": "Shed", "id": "b1", "answers": {"walls": "stone", "use": "warehouse"}}


@pytest.fixture
def read(client, underwriter):
    client.force_login(underwriter)

    def text(name, argument, **query):
        url = reverse(f"quotes:{name}", args=[argument])
        page = client.get(url, query, headers={"Accept-Language": "en"})
        assert page.status_code == 200
        return re.sub(r"\s+", " ", html.unescape(strip_tags(page.text.replace("<", " <"))))

    return text


def building(user, amount="100000", deductible="0"):
    covers = [{"risk": "FIRE", "sum_insured": amount}]
    application = {"product": "example-property", "covers": covers}
    application |= YEAR | {"answers": {"deductible": deductible}}
    return create_draft(user, application, [SHED], policyholder="Sample LLC")


def test_a_policy_shows_its_answers_and_rows_and_is_renewed_with_them(examples, underwriter, read):
    policy = building(underwriter)
    policy.status, policy.policy_number = Status.BOUND, "P-1"
    policy.save()
    text = read("detail", policy.pk)
    assert "Fire rates · stone, warehouse → 0.18%" in text
    assert "Top-up to the minimum premium 2,820.00" in text
    assert "Shed Walls stone Use warehouse" in text
    assert not re.search("person|sex|birth|head count", text, re.IGNORECASE)

    renewal = renew(policy, underwriter)
    assert renewal.persons() == [SHED]
    text = read("renewal", renewal.pk)
    assert "Shed: Walls stone stone" in text
    assert "The answers are copied" in text


def test_a_changed_answer_is_shown_to_the_senior_and_changes_the_price(examples, underwriter):
    quote = building(underwriter)
    before = snapshot(quote, rating_of(quote))
    application = quote.application | {"answers": {"deductible": "500"}}
    quote, rating = save_draft(quote, underwriter, application=application)
    quote.returned_state = before
    with translation.override("en"):
        [row] = changes_since_return(quote, rating)["Answers"]
    assert row == ("Deductible", ["0.00\u00a0₽", "500.00\u00a0₽"])
    assert not quote.events.get(kind=Event.Kind.EDITED).price_kept


def test_a_long_figure_is_shown_rounded(filings, underwriter, read):
    factors = [{"code": "cover_time", "value": "0.910349263", "reason": "Office hours"}]
    quote = issue_quote(draft(underwriter, factors=factors), underwriter)
    text = read("detail", quote.pk)
    assert "× ≈0.910349 " in text
    assert "Rate ≈0.347753%" in text
    assert not re.search(r"\.\d{7}", text)


def test_the_product_page_shows_no_placeholders_code(filings, read):
    text = read("product", "combined-2018")
    assert "…% of the sum insured for group I" in text
    assert "group_1" not in text


def test_the_target_price_fills_in_a_tables_open_range(examples, underwriter, client, read):
    quote = building(underwriter, "10000000", deductible="50000")
    assert "Deductible 0.9–0.98 — 0.95" in read("target", quote.pk, target="17100")
    posted = {"edits": quote.edits, "factors.0": "0.95"}
    client.post(reverse("quotes:target", args=[quote.pk]), posted)
    quote.refresh_from_db()
    assert quote.premium == 17_100
    assert "minimum premium" in read("target", building(underwriter).pk)


def test_the_target_price_moves_a_base_rate(underwriter, read):
    publish_new(fleet())
    quote = create_draft(underwriter, vehicles(covers=[{"risk": "TPL"}]), [{"answers": CAR}])
    text = read("target", quote.pk, target="5400")
    assert "Base rate: Third-party liability 1,500–8,000 ₽ — 5,000" in text


def test_the_product_page_opens_a_large_table_on_request(read):
    publish_new(fleet())
    text = read("product", "fleet")
    assert "over 3,000,000 3.9 2.6 —" in text
    assert "Show the table (figures: 301)" in text
    assert "@" not in text
    assert "Town 299 1 " in read("product", "fleet", table="town")
