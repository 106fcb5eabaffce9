from playwright.sync_api import expect

from tests.pages import pdf_text
from tests.tariffs.workbook.files import Excel
from underwriting.office import roles

QUOTE = {"policyholder": "Sample LLC", "start": "2027-01-01", "end": "2027-12-31"}
QUOTE |= {"sum.A1": "1 000 000"}


def test_a_rate_raised_in_excel_reprices_new_quotes_and_leaves_the_old(
    desk, desk_of, editor, make_user, filings, tmp_path
):
    desk.new_quote("combined-2018")
    desk.type(QUOTE)
    desk.issue()
    assert desk.premium == "3,820.00 ₽"
    old_quote, old_pdf = desk.page.url, desk.download("Client quote")

    actuary = desk_of(editor)
    actuary.open(filings["combined-2018"].versions.get().get_absolute_url())
    excel = Excel(content=actuary.download("Export to Excel"))
    excel.type("Base rates", "A1", "Rate, % of the sum insured", 0.45)
    excel.book.save(tmp_path / "raised.xlsx")
    actuary.follow("Import from Excel")
    actuary.page.get_by_label("File:").set_input_files(tmp_path / "raised.xlsx")
    actuary.follow("Preview the changes")
    expect(actuary.page.locator(".preview tbody tr")).to_contain_text(["0.382 → 0.450"])
    expect(actuary.page.locator(".preview tbody tr")).to_have_count(1)
    actuary.follow("Confirm the import")
    actuary.follow("Review and publish")
    assert "a second person must publish it" in actuary.text

    chief = desk_of(make_user("chief", roles.EDITORS))
    chief.page.goto(actuary.page.url)
    chief.page.fill("[name=effective_from]", "2027-01-01")
    chief.follow("Compare for this date")
    expect(chief.page.locator("#impact")).to_contain_text("4,500.00")
    with chief.page.expect_navigation():
        chief.page.click("[name=publish]")

    desk.new_quote("combined-2018")
    desk.type(QUOTE)
    desk.issue()
    assert desk.premium == "4,500.00 ₽"
    assert "4,500.00 ₽" in pdf_text(desk.download("Client quote"))

    desk.page.goto(old_quote)
    assert desk.premium == "3,820.00 ₽"
    assert desk.download("Client quote") == old_pdf
