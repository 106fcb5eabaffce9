"""The server saves the form, but its answer never reaches the page."""

from datetime import date
from decimal import Decimal

import pytest
from playwright.sync_api import expect

from tests.quoting import draft, publish_changed, with_rate
from underwriting.quotes.models import Quote


def lose_answer(desk, change):
    def swallow(route):
        route.fetch()
        route.abort()

    desk.page.route("**/edit/", swallow, times=1)
    change()
    expect(desk.page.locator("#offline")).to_be_visible()


@pytest.fixture
def quote(desk, underwriter):
    quote = draft(underwriter, [{"name": name} for name in ("One", "Two", "Three")])
    desk.open(quote.get_absolute_url())
    return quote


def test_typing_and_buttons_are_applied_once_and_a_step_follows(desk, quote):
    lose_answer(desk, desk.page.locator("[data-action='remove_person:0']").click)
    assert quote.persons() == [{"name": "Two"}, {"name": "Three"}]
    desk.type({"p.2.name": "Third"})
    assert quote.persons() == [{"name": "Two"}, {"name": "Third"}]

    lose_answer(desk, desk.page.locator("#add-person").click)
    desk.type({"address": "1 Sample Street"})
    assert quote.persons() == [{"name": "Two"}, {"name": "Third"}, {}]

    lose_answer(desk, lambda: desk.field("sum.A1").fill("2 000 000"))
    desk.issue()
    assert Quote.objects.get().premium == 3 * 6112


def test_the_users_other_tab_is_still_a_conflict_and_one_copy_is_made(desk, quote):
    lose_answer(desk, lambda: desk.field("sum.A1").fill("2 000 000"))
    desk.page.route("**/edit/", lambda route: route.abort())
    tab = desk.page.context.new_page()
    tab.goto(desk.url + quote.get_absolute_url())
    with tab.expect_response("**/edit/"):
        tab.fill("[name='sum.A1']", "3 000 000")
    desk.page.unroute("**/edit/")
    desk.field("address").fill("1 Sample Street")
    expect(desk.page.locator("#conflict")).to_be_visible()

    lose_answer(desk, desk.page.get_by_role("button", name="Save mine as a copy").click)
    with desk.page.expect_navigation():
        desk.field("address").fill("2 Sample Street")
    saved = [(each.premium, each.address) for each in Quote.objects.order_by("pk")]
    assert saved == [(3 * 9168, ""), (3 * 6112, "2 Sample Street")]


def test_a_move_to_another_version_still_reopens_the_page(desk, quote):
    publish_changed("combined-2018", with_rate("A1", Decimal("0.5")), date(2027, 2, 1))
    lose_answer(desk, lambda: desk.field("start").fill("2027-02-01"))
    with desk.page.expect_navigation():
        desk.field("end").fill("2028-01-31")
    assert "Another version of the tariff" in desk.text
    assert desk.premium == "12,000.00 ₽"
