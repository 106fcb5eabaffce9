"""Typed values survive a redraw of the form, and the premium matches what the form shows."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from playwright.sync_api import expect

from tariffs.rating.book import Presence
from tests.quoting import draft, publish_changed, with_rate
from tests.tariffs.rating.made_up import factor
from underwriting.quotes.models import Quote

COVERS = [{"risk": risk, "sum_insured": "1000000"} for risk in ("A1", "A2")]


def cover_time(value, **more):
    return {"code": "cover_time", "value": value, "reason": f"Reason for {value}"} | more


def test_what_is_out_of_play_comes_back_after_a_button(desk, underwriter):
    factors = [cover_time("0.8", risks=["A1"]), cover_time("0.5", risks=["A2"])]
    groups = [{"sums": {"A2": "2000000"}}]
    desk.open(draft(underwriter, covers=COVERS, factors=factors, groups=groups).get_absolute_url())
    desk.type({"cover.A2": False, "f.cover_time.-.on": False})
    desk.press("One year")
    assert desk.premium == "3,820.00 ₽"
    desk.type({"cover.A2": True, "f.cover_time.-.on": True})
    assert desk.premium == "3,776.00 ₽"  # 3 820 × 0.8 + 1 440 × 0.5
    expect(desk.field("f.cover_time.-.reason")).to_have_value("Reason for 0.8")


def test_coefficients_stay_with_their_owners_when_others_are_removed(desk, underwriter):
    persons = [
        {"name": "One", "factors": [cover_time("0.1")]},
        {"name": "Two", "factors": [cover_time("0.2")]},
        {"name": "Three", "category": "b"},
    ]
    groups = [
        {"category": "a", "factors": [cover_time("0.3")]},
        {"category": "b", "factors": [cover_time("0.4")]},
    ]
    quote = draft(underwriter, persons, groups=groups)
    desk.open(quote.get_absolute_url())
    desk.page.locator("[data-action='remove_group:0']").click()
    desk.saved()
    first = desk.page.locator("[data-action='remove_person:0']")
    first.click()
    desk.saved()
    first.dispatch_event("click", {"detail": 2})  # a double click, slower than the server
    desk.type({"address": "1 Sample Street"})
    assert quote.persons() == persons[1:]
    assert desk.premium == "2,292.00 ₽"  # 3 820 × (0.2 + 0.4)


def test_a_button_pressed_again_while_the_server_is_away_acts_once(desk, underwriter):
    quote = draft(underwriter, [{"name": name} for name in ("One", "Two", "Three")])
    desk.open(quote.get_absolute_url())
    desk.page.context.set_offline(True)
    for _ in range(2):
        desk.page.locator("[data-action='remove_person:0']").click()
        expect(desk.page.locator("#editor")).to_have_attribute("data-state", "unsaved")
    desk.page.context.set_offline(False)
    desk.type({"address": "1 Sample Street"})
    assert quote.persons() == [{"name": "Two"}, {"name": "Three"}]


def test_a_price_that_the_form_completes_is_saved_on_opening(desk, underwriter):
    quote, fee = draft(underwriter), factor("fee", "1.5", presence=Presence.COMPULSORY)
    publish_changed(
        "combined-2018", lambda book: replace(book, factors=book.factors | {"fee": fee})
    )
    desk.open(quote.get_absolute_url())
    desk.saved()
    assert (desk.premium, Quote.objects.get().premium) == ("4,584.00 ₽", 4584)


def test_a_date_under_another_version_reopens_the_page_with_all_that_was_typed(desk, underwriter):
    publish_changed("combined-2018", with_rate("A1", Decimal("0.5")), date(2027, 2, 1))
    desk.open(draft(underwriter).get_absolute_url())
    with desk.page.expect_navigation():
        desk.field("start").fill("2027-02-01")
        desk.field("end").fill("2028-01-31")
    assert "Another version of the tariff" in desk.text
    assert desk.premium == "4,000.00 ₽"


def test_a_field_that_stops_the_issue_is_not_left_hidden_by_a_search(desk, underwriter):
    desk.open(draft(underwriter, factors=[cover_time("7")]).get_absolute_url())
    desk.page.get_by_label("Find a coefficient").fill("funeral")
    desk.press("Issue the quote")
    expect(desk.field("f.cover_time.-.value")).to_be_focused()


def test_a_proposal_is_withdrawn_when_a_lock_changes(desk, underwriter):
    desk.open(f"/quotes/{draft(underwriter).pk}/target/?target=1910")
    accept = desk.page.get_by_role("button", name="Accept these values")
    expect(accept).to_be_visible()
    desk.page.locator("[name=lock]").check()
    expect(accept).to_be_hidden()
