"""Retake the pictures in docs/images from a fresh demo: `python -m scripts.screenshots`."""

from pathlib import Path

from tests.pages import Desk, demonstration

IMAGES = Path(__file__).parent.parent / "docs" / "images"
CONSTRUCTION, GROUP = "/quotes/3/", "/quotes/4/"


def take(desk: Desk, name: str, height: int = 900, part: str = "") -> None:
    page = desk.page
    clip = {"x": 0, "y": 0, "width": 1440, "height": height}
    png = page.locator(part).screenshot() if part else page.screenshot(clip=clip)
    (IMAGES / f"{name}.png").write_bytes(png)


def pricing(desk: Desk) -> None:
    desk.open(CONSTRUCTION)
    for box in desk.page.get_by_label("Only chosen").all():
        box.check()
    desk.type(
        {
            "policyholder": "Sample Construction LLC",
            "language": "en",
            "f.clause.001.reason": "A site within the city",
            "f.work_type.-.reason": "A standard design",
            "f.deductible.-.reason": "A deductible of 500 000",
        }
    )
    desk.page.evaluate("document.activeElement.blur(); scrollTo(0, 0)")
    take(desk, "quote")
    desk.type({"f.deductible.-.value": "0.1"})
    desk.page.locator(".choice:has([name='f.deductible.-.on']) .apart > summary").click()
    desk.press("Another value for some risks")
    take(desk, "coefficients", part="section:has(#factors)")
    desk.page.locator("[data-action^=remove_choice]").click()
    desk.saved()
    desk.type({"f.deductible.-.value": "0.8"})
    desk.open(GROUP)
    take(desk, "insured", part="#insured")


def the_day(desk: Desk, senior: Desk) -> None:
    desk.open(f"{CONSTRUCTION}target/?target=3+000+000")
    take(desk, "target", 640)
    desk.open(GROUP)
    desk.follow("Add an alternative")
    desk.type({"sum.A1": "2 000 000", "f.risk_factor.deductible.value": "0.45"})
    desk.follow("Compare alternatives")
    take(desk, "alternatives", 800)
    desk.page.go_back()
    desk.page.fill("[name=comment]", "Five years without a claim")
    desk.follow("Refer to a senior")
    senior.open("/referrals/")
    senior.follow("Review")
    take(senior, "referral", 700)
    senior.follow("Approve")
    desk.page.reload()
    desk.issue()
    take(desk, "issued", 700)


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with demonstration() as (_installation, log_in):
        desk = log_in("underwriter")
        pricing(desk)
        the_day(desk, log_in("senior"))


if __name__ == "__main__":
    main()
