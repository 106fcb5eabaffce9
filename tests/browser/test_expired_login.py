"""A button pressed after the login expired, or after logging in again in another tab."""

from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from tests.quoting import draft
from underwriting.quotes.models import Quote
from underwriting.quotes.services.referrals import refer


def log_in(page, user):
    page.fill("[name=username]", str(user))
    page.fill("[name=password]", str(user))
    with page.expect_navigation():
        page.press("[name=password]", "Enter")


def log_in_again_in_another_tab(desk, user):
    tab = desk.page.context.new_page()
    tab.goto(f"{desk.url}/login/")
    log_in(tab, user)
    tab.close()


def test_a_step_returns_to_its_quote_with_the_comment(desk_of, underwriter, senior):
    quote, desk = refer(draft(underwriter), underwriter, "Please look"), desk_of(senior)
    desk.open(quote.get_absolute_url())
    comment = desk.page.locator("[name=comment]")
    comment.fill("Too cheap")
    Session.objects.all().delete()
    desk.follow("Return to the author")
    assert "Your login has expired" in desk.text
    log_in(desk.page, senior)
    assert desk.page.url == desk.url + quote.get_absolute_url()
    assert "not carried out: your login had expired" in desk.text
    expect(comment).to_have_value("Too cheap")

    log_in_again_in_another_tab(desk, senior)
    desk.follow("Return to the author")
    assert "not carried out: the page was out of date" in desk.text
    assert Quote.objects.get().status == "referred"
    desk.follow("Return to the author")
    assert quote.events.last().comment == "Too cheap"


def test_the_quote_page_goes_on_after_a_login_in_another_tab(desk, underwriter):
    desk.open(draft(underwriter).get_absolute_url())
    Session.objects.all().delete()
    desk.field("sum.A1").fill("2 000 000")
    expect(desk.page.locator("#offline")).to_be_visible()
    log_in_again_in_another_tab(desk, underwriter)
    desk.issue()
    assert Quote.objects.get().premium == 6112
