from decimal import Decimal

import pytest
from playwright.sync_api import expect

from tests.tariffs.series.samples import XML


@pytest.mark.once
@pytest.mark.django_db(transaction=True)
def test_an_editor_derives_and_adopts_a_rate_and_a_corridor(
    browser, live_server, editor, draft, page, rate, tmp_path
):
    tab = browser.new_page(locale="en")
    complaints = []
    tab.on("console", lambda message: message.type == "error" and complaints.append(message.text))
    tab.goto(f"{live_server.url}/admin/tariffs/baserate/{rate('THEFT').pk}/change/")
    tab.fill("[name=username]", "editor")
    tab.fill("[name=password]", "editor")
    tab.keyboard.press("Enter")

    for label, typed in {"Contracts": "100", "Claim prob": "0,2", "Mean sum": "1 000"}.items():
        tab.get_by_label(label).fill(typed)
    tab.get_by_label("Mean claim").press_sequentially("500")
    expect(tab.locator("#derived")).to_contain_text("15.500")
    expect(tab.get_by_label("Mean claim")).to_be_focused()
    tab.get_by_label("Pool").fill("weather")
    expect(tab.locator("#derived")).to_contain_text("14.000")

    tab.get_by_role("button", name="Save and adopt").click()
    tab.get_by_label("Counted as").select_option("places")
    expect(tab.locator("#proposals b")).to_have_text("14.000")
    tab.get_by_role("button", name="Adopt").click()
    expect(tab.get_by_text("1 rate was changed")).to_be_visible()
    assert str(rate("THEFT").rate) == "14.000"

    (tmp_path / "XML_dynamic.xml").write_bytes(XML.encode("cp1251"))
    tab.goto(live_server.url + page("overview"))
    tab.get_by_role("link", name="Currency corridor").click()
    tab.get_by_label("Daily rates").set_input_files(tmp_path / "XML_dynamic.xml")
    tab.get_by_role("button", name="Derive the corridor").click()
    tab.get_by_role("combobox").select_option("EUR")
    tab.get_by_role("button", name="Adopt 1.25–1.48").click()
    expect(tab.locator("#filed")).to_contain_text("EUR Euro")
    assert draft.factors.get().options.get().allowed == ((Decimal("1.25"), Decimal("1.48")),)
    assert complaints == []
