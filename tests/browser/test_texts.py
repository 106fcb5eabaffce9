"""An editor words a factor's option for the client."""

from playwright.sync_api import expect

from tariffs.admin.overview import edit_url
from tariffs.catalogue.store import open_draft


def test_the_options_show_their_texts_on_request_or_with_an_error(desk_of, editor, filings):
    draft = open_draft(filings["construction"].versions.get())
    factor = draft.factors.get(code="duration")
    desk = desk_of(editor)
    desk.open(edit_url(factor))
    wording = desk.page.locator("[name=options-0-client_wording_en]")
    band = desk.page.locator("[name=options-0-band_to]")
    expect(wording).to_be_hidden()
    expect(band).to_be_visible()

    desk.page.get_by_label("Show each option's guidance").check()
    expect(band).to_be_hidden()
    expect(desk.page.locator(".text-help")).to_be_visible()
    wording.fill("Up to {months} months\nof works")
    desk.follow("Save")
    assert "{months} cannot be filled in. This factor has: {number}." in desk.text
    expect(band).to_be_hidden()
    expect(wording).to_have_value("Up to {months} months\nof works")

    wording.fill("Up to {number} months\nof works")
    desk.follow("Save")
    assert factor.options.first().client_wording_en == "Up to {number} months\nof works"
    desk.follow("Review and publish")
    expect(desk.page.locator(".changed-texts")).to_contain_text("Up to {number} months")
