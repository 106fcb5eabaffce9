"""An editor saves a trial as a test quote, and accepts its new premium at review."""

from django.urls import reverse
from playwright.sync_api import expect

from tariffs.catalogue.store import open_draft
from tests.catalogue import published
from tests.pages import Desk


def test_a_trial_becomes_a_test_quote(live_server, browser, editor):
    draft = open_draft(published("example-motor"))
    desk = Desk(browser, live_server.url, editor)
    page = desk.page
    desk.open(reverse("review:trial", args=[draft.pk]))
    desk.type({"cover.TPL": True, "p.0.a.type": "car", "p.0.a.power": "120"})
    desk.type({"base.TPL": "5000", "p.0.a.drivers.0.age": "40", "p.0.a.drivers.0.experience": "20"})
    desk.press("Add another: Drivers")
    desk.type({"p.0.a.drivers.1.age": "22", "p.0.a.drivers.1.experience": "1"})
    desk.press("Add an object")
    desk.type({"p.1.a.type": "bus", "p.1.a.power": "60"})
    desk.type({"p.1.a.drivers.0.age": "60", "p.1.a.drivers.0.experience": "5"})
    # 5,000 × 1.2 × 1.9 + 5,000
    assert desk.premium == "16,400.00 ₽"

    desk.type({"test-premium": "16 000"})
    expect(page.locator("#verdict")).to_contain_text("Not as expected")
    desk.press("Save the test quote")
    expect(desk.note("test-name")).to_have_text("Give the test quote a name.")
    desk.type({"test-name": "A car and a bus"})
    desk.follow("Save the test quote")
    expect(desk.field("p.0.a.drivers.1.age")).to_have_value("22")
    assert desk.premium == "16,400.00 ₽"

    desk.open(reverse("review:publish", args=[draft.pk]))
    assert "Failing: 1 of 3." in page.locator("#tests").inner_text()
    with page.expect_navigation():
        page.get_by_role("button", name="Accept").click()
    expect(page.locator("#tests .badge.good")).to_have_count(3)
    assert desk.errors == []
