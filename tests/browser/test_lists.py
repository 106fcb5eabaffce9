import io
import time

import openpyxl
from axe_playwright_python.sync_playwright import Axe
from django.shortcuts import render
from playwright.sync_api import expect

from tests.quoting import draft
from tests.underwriting.insured.samples import APPLICATION, LISTS
from underwriting.insured import tasks, views
from underwriting.jobs.worker import run_queued

DROP = """text => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], "staff.csv"));
    document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
}"""


def open_quote(desk, author):
    quote = draft(author, variant=None, factors=None, **APPLICATION)
    desk.open(quote.get_absolute_url())


def test_a_workbook_goes_from_upload_to_premium(desk, underwriter):
    open_quote(desk, underwriter)
    with desk.page.expect_navigation():
        desk.page.set_input_files("[name=file]", LISTS / "same/title-and-total.xlsx")
    assert desk.premium == "371,917.50 ₽"
    expect(desk.page.locator("#set-aside")).to_contain_text("Страхователь ________")
    desk.follow("Import the list")
    assert desk.premium == "371,917.50 ₽"
    expect(desk.field("p.5.name")).to_have_value("Шаблонова Зоя Фёдоровна")


def test_a_dropped_list_is_mended_on_the_page(desk, underwriter):
    open_quote(desk, underwriter)
    lines = ["Name,Sex,DOB,X", "Ann Sample,,03/04/1985,1500000", "Bob Sample,M,never,1000"]
    with desk.page.expect_navigation():
        desk.page.evaluate(DROP, "\n".join(lines))
    expect(desk.page.get_by_role("button", name="Import the list")).to_have_count(0)
    found = Axe().run(desk.page).response["violations"]
    assert [v["id"] for v in found if v["impact"] in ("serious", "critical")] == []
    marked = openpyxl.load_workbook(io.BytesIO(desk.download("Download the marked-up copy")))
    assert "not a date" in marked.active["E3"].value

    desk.page.get_by_label("month first").check()
    desk.page.get_by_role("radiogroup", name="Ann Sample").get_by_label("female").check()
    desk.page.get_by_label("D · X").select_option(label="Sum insured for all covers")
    desk.page.get_by_label("Leave out rows").fill("3")
    with desk.page.expect_navigation():
        desk.page.keyboard.press("Enter")
    desk.follow("Import the list")
    assert desk.premium == "17,775.00 ₽"


def test_the_progress_bar_leads_on_to_a_page_that_is_slow_to_load(desk, underwriter, monkeypatch):
    def slow_render(*arguments):
        time.sleep(2)
        return render(*arguments)

    monkeypatch.setattr(tasks, "LONG_FILE_BYTES", 0)
    monkeypatch.setattr(views, "render", slow_render)
    open_quote(desk, underwriter)
    desk.page.set_input_files("[name=file]", LISTS / "same/clean.csv")
    expect(desk.page.get_by_role("progressbar")).to_be_visible()
    with desk.page.expect_response("**/jobs/**"):
        pass
    run_queued()
    expect(desk.page.locator(".review .premium")).to_contain_text("371,917.50")
