"""An underwriter prices objects from questions and tables."""

from playwright.sync_api import expect

from tests.pages import Desk


def test_an_underwriter_issues_a_quote_for_two_vehicles(
    live_server, browser, examples, underwriter
):
    desk = Desk(browser, live_server.url, underwriter)
    page = desk.page
    desk.new_quote("example-motor")
    desk.type({"policyholder": "Sample Haulage LLC", "sum.HULL": "2 000 000"})
    expect(desk.field("p.0.a.power")).to_be_hidden()
    desk.type({"cover.TPL": True})
    expect(desk.note("p.0.a.power")).to_have_text("Answer the question “Power, hp”.")

    desk.type({"p.0.name": "Saloon", "p.0.a.type": "car", "p.0.a.power": "120"})
    desk.type({"p.0.a.drivers.0.age": "40", "p.0.a.drivers.0.experience": "20"})
    for _driver in range(2):
        desk.press("Add another: Drivers")
    expect(desk.field("p.0.a.drivers.2.age")).to_be_focused()
    desk.type({"p.0.a.drivers.2.age": "17", "p.0.a.drivers.2.experience": "1"})
    expect(desk.note("p.0.a.drivers.2.age")).to_have_text("“Driver's age” must be 18–99.")
    desk.press("Remove: Drivers 2")
    desk.type({"p.0.a.drivers.1.age": "22"})

    desk.press("Add an object")
    desk.type({"p.1.a.type": "lorry", "p.1.a.power": "300", "p.1.sum_insured": "4 000 000"})
    desk.type({"p.1.a.drivers.0.age": "45", "p.1.a.drivers.0.experience": "25"})
    expect(page.locator("[data-text='base:TPL']")).to_have_text("2,500–8,000 ₽")
    desk.type({"base.TPL": "5000", "base_reason.TPL": "No claims in five years"})

    # (96,000 + 5,000 × 1.2) × 1.9 + (104,000 + 5,000 × 1.6) × 0.9
    assert desk.premium == "294,600.00 ₽"
    assert "over 70 to 150 → 1.2" in desk.text
    assert "Hull rates · Sum insured: over 3,000,000, lorry → 2.6%" in desk.text
    assert not any(word in desk.text.lower() for word in ("person", "sex", "birth"))

    page.reload()
    expect(desk.field("p.0.a.drivers.1.age")).to_have_value("22")
    desk.issue()
    assert desk.premium == "294,600.00 ₽"
    assert desk.errors == []
