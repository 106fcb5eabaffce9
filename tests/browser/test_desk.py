from decimal import Decimal

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.pages import pdf_text
from tests.quoting import draft, limit, publish_changed, with_rate
from underwriting.office.roles import UNDERWRITERS
from underwriting.quotes.services.drafts import add_alternative
from underwriting.quotes.services.issuing import issue_quote
from underwriting.quotes.services.outcomes import bind, renew
from underwriting.quotes.services.referrals import refer


def test_from_a_draft_through_target_price_and_referral_to_renewal(desk, desk_of, senior):
    limit(UNDERWRITERS, min_total_coefficient=Decimal("0.6"))
    desk.new_quote("combined-2018")
    desk.type({"policyholder": "Sample LLC", "start": "2027-01-01", "sum.A1": "1 000 000"})
    desk.press("One year")
    desk.type({"f.cover_time.-.value": "0.9", "f.cover_time.-.reason": "Working hours only"})

    desk.follow("Target price")
    expect(desk.page.locator("#lowest")).to_contain_text("382.00")
    desk.page.fill("[name=target]", "100")
    desk.follow("Find coefficients")
    assert "out of reach by 282.00 ₽" in desk.text
    desk.page.fill("[name=target]", "1 910")
    desk.follow("Find coefficients")
    assert "needs a senior’s approval. The total coefficient 0.5 is below" in desk.text
    desk.page.get_by_label("Reason for the new value").focus()
    for key in ("ArrowDown", "Enter"):
        desk.page.keyboard.press(key)
    desk.page.keyboard.type(", indoors")
    desk.follow("Accept these values")
    assert desk.premium == "1,910.00 ₽"
    expect(desk.field("f.cover_time.-.reason")).to_have_value("Working hours only, indoors")

    assert "The total coefficient 0.5 is below the authority limit of 0.6." in desk.text
    desk.page.fill("[name=comment]", "A rival offers this price")
    desk.follow("Refer to a senior")
    boss = desk_of(senior)
    boss.open("/referrals/")
    boss.follow("Review")
    assert "A rival offers this price" in boss.text
    boss.follow("Approve")

    desk.page.reload()
    desk.issue()
    assert "senior" in pdf_text(desk.download("Tariff justification"))
    desk.follow("Bind as a policy")
    assert "-000001" in desk.page.locator("dd strong").inner_text()

    publish_changed("combined-2018", with_rate("A1", Decimal("0.4")))
    desk.follow("Renew for the next term")
    assert "Change in premium: +90.00 ₽" in desk.text
    desk.follow("Open the renewal")
    expect(desk.field("end")).to_have_value("2028-12-31")


def test_the_main_pages_have_no_serious_accessibility_violation(desk_of, underwriter, senior):
    persons = [{"name": "Sample", "sex": "MF"[age % 2], "age": age} for age in range(20, 50)]
    wrong = [{"code": "cover_time", "value": "5", "risks": ["A1"]}]
    unfinished = draft(senior, persons, factors=wrong, groups=[{"sex": "F"}])
    priced = draft(senior, persons)
    add_alternative(priced, senior)
    referred = refer(draft(underwriter), underwriter, "Please look")
    policy = bind(issue_quote(draft(underwriter, persons), underwriter), underwriter)
    paths = [
        *("/", "/quotes/", "/referrals/", "/products/", "/products/group-2018/", "/password/"),
        *(quote.get_absolute_url() for quote in (unfinished, priced, referred, policy)),
        f"/quotes/{priced.pk}/target/?target=1000",
        f"/quotes/{priced.pk}/options/",
        f"/quotes/{renew(policy, underwriter).pk}/renewal/",
        "/help/underwriting/",
        "/login/",
    ]
    desk, found = desk_of(senior), []
    for path in paths:
        desk.open(path)
        found += [
            (path, violation["id"], violation["nodes"][0]["html"])
            for violation in Axe().run(desk.page).response["violations"]
            if violation["impact"] in ("serious", "critical")
        ]
    assert found == []
