"""Standard reasons in the admin, and the lists that the quote page gets."""

from dataclasses import replace

import pytest

from tests.books import book
from tests.quoting import draft, publish_changed
from underwriting.quotes.models import StandardReason
from underwriting.quotes.services.reasons import subjects_of

ADMIN = "/admin/quotes/standardreason/"


def test_reasons_are_offered_only_where_a_value_is_chosen():
    subjects = subjects_of(book("accident-2021"))
    assert {"factor", "load", "factor.medical", "factor.cover_time.other"} <= set(subjects)
    assert not {"factor.occupation.1", "factor.cover_time.duty"} & set(subjects)
    assert "load" not in subjects_of(book("construction"))


@pytest.fixture
def posted(client, editor, filings):
    client.force_login(editor)
    product = filings["combined-2018"].pk
    texts = {"text_ru": "Рабочее\r\nвремя", "text_en": "Working hours"}
    return {"product": product, "offered_for": f"{product}:factor.cover_time"} | texts


def test_an_editor_adds_a_reason_and_its_products_quotes_offer_it(client, posted, underwriter):
    assert client.post(f"{ADMIN}add/", posted).status_code == 302
    assert "Cover for part of the day only" in client.get(ADMIN).text

    client.force_login(underwriter)
    page = client.get(f"/quotes/{draft(underwriter).pk}/edit/").text
    assert '<datalist id="reasons:ru:factor.cover_time"><option value="Рабочее время">' in page
    other = draft(underwriter, product="travel-2019")
    assert "Рабочее время" not in client.get(f"/quotes/{other.pk}/edit/").text


def test_a_reason_that_no_quote_could_use_is_refused(client, posted, filings):
    wrong = {
        "offered_for": f"{filings['construction'].pk}:factor",
        "text_ru": "...",
        "text_en": "x" * 501,
    }
    errors = client.post(f"{ADMIN}add/", posted | wrong).context["adminform"].form.errors
    assert set(errors) == set(wrong)
    assert not StandardReason.objects.exists()


def test_a_reason_for_a_withdrawn_factor_is_marked_and_can_still_be_saved(client, posted):
    client.post(f"{ADMIN}add/", posted)
    publish_changed("combined-2018", lambda tariff: replace(tariff, factors={}, rules=()))

    assert "Not in the latest tariff version: cover_time" in client.get(ADMIN).text
    url = f"{ADMIN}{StandardReason.objects.get().pk}/change/"
    client.post(url, posted | {"text_en": "At work"})
    assert StandardReason.objects.get().text_en == "At work"
