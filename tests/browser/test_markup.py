"""Markup stays text when the quote page redraws. tests/security checks whole pages."""

from playwright.sync_api import expect

from tests.quoting import draft
from tests.security.office import MARKUP, marked
from underwriting.quotes.models import Policyholder


def test_markup_stays_text_while_it_is_typed(desk, underwriter):
    Policyholder.objects.create(name=marked("Holder"), address=MARKUP)
    persons = [{"name": MARKUP, "category": MARKUP}, {"category": "Office"}]
    desk.open(draft(underwriter, persons).get_absolute_url())
    markup, reason = desk.page.locator("u"), f"</script>{MARKUP}"

    desk.field("policyholder").fill("hold")
    expect(desk.page.get_by_role("option", name=marked("Holder"))).to_be_visible()
    assert markup.count() == 0
    desk.type({"f.cover_time.-.reason": reason, "sum.A1": MARKUP})
    expect(desk.note("sum.A1")).to_contain_text(MARKUP)
    assert markup.count() == 0
    desk.type({"sum.A1": "5000"})
    desk.press("Add a group")

    assert markup.count() == 0
    expect(desk.field("f.cover_time.-.reason")).to_have_value(reason)
