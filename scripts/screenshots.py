"""Retake the guides' pictures from a fresh demo: `python -m scripts.screenshots [en] [ru]`."""

import io
import subprocess
import sys
from pathlib import Path

from babel.messages.pofile import read_po
from PIL import Image

from tests.pages import Desk, demonstration

ROOT = Path(__file__).parent.parent
FOLDERS = {"en": ROOT / "docs/images", "ru": ROOT / "docs/ru/images"}
CONSTRUCTION, GROUP = "/quotes/3/", "/quotes/4/"
# The demo's quotes are typed in Russian. The English pictures retype these texts.
RETYPED = {
    "Жилой дом «Образцовый»": "Sample House apartments",
    "Строительство кирпичного дома": "Construction of a brick building",
    "г. Условный, ул. Примерная, 1": "1 Example Street, Sampletown",
    "Площадка в черте города": "A site within the city",
    "Типовой проект": "A standard design",
    "Франшиза 500 000 ₽": "A deductible of 500 000",
    "Франшиза 10 000 ₽": "A deductible of 10 000",
    "Руководители": "Managers",
    "Водители": "Drivers",
    "Диспетчеры": "Dispatchers",
}
COMMENT = {"en": "Five years without a claim", "ru": "Пять лет без убытков"}


class Camera:
    """Takes the pictures of one language."""

    def __init__(self, language: str) -> None:
        self.language = language
        with (ROOT / "underwriting/locale/ru/LC_MESSAGES/django.po").open("rb") as file:
            self.russian = read_po(file)

    def label(self, english: str) -> str:
        return self.russian[english].string if self.language == "ru" else english

    def open(self, desk: Desk, path: str, english_name: str) -> None:
        """Open a demo quote, with its texts and its documents in the pictures' language."""
        desk.open(path)
        if self.language == "en":
            for russian, english in RETYPED.items():
                for box in desk.page.locator(f"#editor input[value='{russian}']").element_handles():
                    box.fill(english)
            desk.type({"policyholder": english_name, "language": "en"})
            desk.open(path)

    def take(self, desk: Desk, name: str, height: int = 900, part: str = "") -> None:
        page = desk.page
        clip = {"x": 0, "y": 0, "width": 1440, "height": height}
        self.save(name, page.locator(part).screenshot() if part else page.screenshot(clip=clip))

    def save(self, name: str, png: bytes) -> None:
        """Save a picture in 256 colours, to keep the file small."""
        folder = FOLDERS[self.language]
        folder.mkdir(exist_ok=True)
        picture = Image.open(io.BytesIO(png)).convert("RGB")
        picture = picture.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=1)
        picture.save(folder / f"{name}.png", optimize=True)


def pricing(camera: Camera, desk: Desk) -> None:
    camera.open(desk, CONSTRUCTION, "Sample Construction LLC")
    for box in desk.page.get_by_label(camera.label("Only chosen")).all():
        box.check()
    desk.page.evaluate("document.activeElement.blur(); scrollTo(0, 0)")
    camera.take(desk, "quote")
    desk.page.locator(".choice:has([name='f.deductible.-.on']) .apart > summary").click()
    desk.press(camera.label("Another value for some risks"))
    camera.take(desk, "coefficients", part="section:has(#factors)")
    desk.page.locator("[data-action^=remove_choice]").click()
    desk.saved()
    camera.open(desk, GROUP, "Sample Logistics LLC")
    camera.take(desk, "insured", part="#insured")


def the_day(camera: Camera, desk: Desk, senior: Desk) -> None:
    label = camera.label
    desk.open(f"{CONSTRUCTION}target/?target=3+000+000")
    camera.take(desk, "target", part="main")
    desk.open(GROUP)
    desk.follow(label("Add an alternative"))
    desk.type({"sum.A1": "2 000 000", "f.risk_factor.deductible.value": "0.45"})
    desk.follow(label("Compare alternatives"))
    camera.take(desk, "alternatives", 800)
    desk.page.go_back()
    desk.page.fill("textarea[name=comment]", COMMENT[camera.language])
    desk.follow(label("Refer to a senior"))
    senior.open("/referrals/")
    senior.follow(label("Review"))
    camera.take(senior, "referral", 700)
    senior.follow(label("Approve"))
    desk.page.reload()
    desk.follow(label("Issue the quote"))
    camera.take(desk, "issued", 700)


def offer(camera: Camera, desk: Desk) -> None:
    """Take the first page of an issued offer, for the README."""
    desk.open(CONSTRUCTION)
    desk.issue()
    link = desk.page.get_by_role("link", name="Client quote").get_attribute("href")
    pdf = desk.page.request.get(desk.url + link).body()
    command = ["pdftoppm", "-png", "-r", "90", "-singlefile", "-"]
    camera.save("offer", subprocess.run(command, input=pdf, capture_output=True, check=True).stdout)


def main() -> None:
    for language in sys.argv[1:] or FOLDERS:
        camera = Camera(language)
        locale = {"en": "en-GB", "ru": "ru-RU"}[language]
        with demonstration() as (_installation, log_in):
            desk = log_in("underwriter", locale=locale)
            pricing(camera, desk)
            the_day(camera, desk, log_in("senior", locale=locale))
            if language == "en":
                offer(camera, desk)


if __name__ == "__main__":
    main()
