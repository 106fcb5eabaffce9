from playwright.sync_api import expect

from tests.pages import pdf_text
from tests.quoting import draft
from underwriting.quotes.models import Quote


def test_the_terms_typed_on_the_page_reach_the_client(desk, underwriter):
    desk.open(draft(underwriter).get_absolute_url())
    desk.type({"broker": "Example Brokers"})
    expect(desk.field("first_percent")).to_be_hidden()
    desk.type({"instalments": "13"})
    expect(desk.note("instalments")).to_contain_text("after the term ends")
    desk.type({"instalments": "2", "first_percent": "25"})
    expect(desk.page.locator(".instalments")).to_contain_text("2,292.00 ₽ by 1 Jul 2027")
    demands = desk.field("subjectivities")
    demands.press_sequentially("A form\nA survey")
    desk.saved()
    expect(demands).to_have_value("A form\nA survey")
    desk.issue()
    printed = pdf_text(Quote.objects.get().documents.get(kind="quote").file.read())
    for expected in ("Broker Example Brokers", "A survey", "1 1 Jan 2027 764.00"):
        assert expected in printed
