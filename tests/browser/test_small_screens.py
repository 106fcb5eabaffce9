from decimal import Decimal

from playwright.sync_api import expect

from tests.quoting import FLEET, MOTOR, draft, limit
from underwriting.office.roles import UNDERWRITERS
from underwriting.quotes.models import Quote
from underwriting.quotes.services.drafts import add_alternative, create_draft
from underwriting.quotes.services.issuing import issue_quote
from underwriting.quotes.services.outcomes import bind, renew
from underwriting.quotes.services.referrals import refer

PHONE = {"width": 390, "height": 800}
# A grid of rates may scroll sideways within its own frame.
OVERFLOWING = """() => [...document.querySelectorAll("body *:not(.rate-table *)")]
  .filter((each) => each.checkVisibility() && !each.closest(".visually-hidden, summary > *"))
  .map((each) => [each.getBoundingClientRect(), each.outerHTML.slice(0, 100)])
  .filter(([{ left, right }]) => right > innerWidth + 1 || left < -1)
  .map(([, html]) => html).slice(0, 3)"""


def referred(underwriter):
    limit(UNDERWRITERS, min_total_coefficient=Decimal("0.9"))
    persons = [{"name": "Образцова Анна Сергеевна", "category": "Руководители", "age": 40}] * 2
    covers = [{"risk": "A1", "sum_insured": "450000000"}]
    return refer(draft(underwriter, persons, covers=covers), underwriter, "A long-standing client")


def test_nothing_overflows_on_a_phone(examples, desk_of, underwriter, senior):
    policy = bind(issue_quote(draft(underwriter), underwriter), underwriter)
    waiting, fleet = referred(underwriter), create_draft(underwriter, MOTOR, FLEET)
    grouped = draft(underwriter, groups=[{"category": "Водители", "sums": {"A1": "5000"}}])
    add_alternative(grouped, underwriter)
    paths = [
        *("/", "/quotes/", "/referrals/", "/products/", "/password/"),
        *("/products/construction/", "/products/example-motor/"),
        *(quote.get_absolute_url() for quote in (policy, waiting, fleet, grouped)),
        f"/quotes/{waiting.pk}/target/?target=1000000",
        f"/quotes/{grouped.pk}/options/",
        f"/quotes/{renew(policy, underwriter).pk}/renewal/",
    ]
    desk, found = desk_of(senior, locale="ru-RU"), {}
    desk.page.set_viewport_size(PHONE)
    for path in paths:
        desk.open(path)
        desk.page.evaluate("document.querySelectorAll('details').forEach((d) => (d.open = true))")
        if overflowing := desk.page.evaluate(OVERFLOWING):
            found[path] = overflowing
    assert found == {}


def test_a_senior_approves_on_a_phone(desk_of, underwriter, senior):
    referred(underwriter)
    desk = desk_of(senior)
    desk.page.set_viewport_size(PHONE)
    desk.open("/referrals/")
    desk.follow("Review")
    expect(desk.page.get_by_text("A long-standing client").last).to_be_in_viewport(ratio=1)
    expect(desk.page.get_by_role("button", name="Approve")).to_be_in_viewport(ratio=1)
    desk.follow("Approve")
    assert Quote.objects.get().status == "approved"


def test_a_small_laptop_shows_the_terms_a_sum_and_the_price_at_once(desk_of, underwriter):
    desk = desk_of(underwriter, locale="ru-RU")
    desk.page.set_viewport_size({"width": 1280, "height": 720})
    desk.open(draft(underwriter).get_absolute_url())
    for selector in ("[name=start]", "[name='sum.A2']", ".premium", ".steps"):
        expect(desk.page.locator(selector)).to_be_in_viewport(ratio=1)
