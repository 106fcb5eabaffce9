"""A new filing goes from nothing to an issued quote, in Chromium and with no code of its own."""

import pytest
from playwright.sync_api import expect

from tests.pages import pdf_text
from underwriting.office import roles

pytestmark = pytest.mark.once


def fill(desk, values):
    for name, value in values.items():
        field = desk.page.locator(f"[name='{name}']")
        if field.evaluate("input => input.tagName") == "SELECT":
            field.select_option(label=value)
        else:
            field.fill(value)


def click(desk, label, within="main"):
    role = desk.page.locator(within).get_by_role
    with desk.page.expect_navigation():
        role("link", name=label, exact=True).or_(role("button", name=label, exact=True)).click()


def save(desk, values):
    fill(desk, values)
    click(desk, "Save")


def add_row(desk, table):
    desk.page.locator(f"#{table}-group .add-row a").click()


def enter_risks(desk):
    click(desk, "Edit", "#structure")
    save(desk, {"sections-0-code": "bike", "sections-0-name_en": "The bicycle"})
    for code, name, rate in (("THEFT", "Theft", "2,50"), ("DAMAGE", "Damage", "1.2")):
        click(desk, "Add a risk")
        risk = {"code": code, "name_en": name, "section": "The bicycle"}
        save(desk, risk | {"rates-0-rate": rate})


def enter_factors(desk):
    page = desk.page
    click(desk, "Add a factor")
    expect(page.locator("[name='options-0-band_from']")).to_be_hidden()
    page.get_by_label("THEFT Theft").check()
    save(desk, {"code": "lock", "name_en": "Lock", "options-0-allowed": "0,8 – 1,5"})

    click(desk, "Add a factor")
    fill(desk, {"code": "years", "name_en": "Years in use", "kind": "band of a number"})
    fill(desk, {"options-0-code": "new", "options-0-band_to": "2", "options-0-allowed": "1"})
    add_row(desk, "options")
    save(desk, {"options-1-code": "old", "options-1-band_from": "2", "options-1-allowed": "1,1"})
    expect(page.locator("#options-group")).to_contain_text("Overlaps the band")
    page.uncheck("[name='options-1-band_from_included']")
    click(desk, "Save")


def enter_rule_and_scale(desk):
    click(desk, "Add a rule")
    desk.page.get_by_role("checkbox", name="THEFT Theft").check()
    save(desk, {"risk": "DAMAGE Damage", "kind": "needs all of"})
    click(desk, "Edit", "#term")
    save(desk, {"term_steps-0-up_to": "6", "term_steps-0-percent": "70"})


def test_a_sixth_product_is_built_published_and_quoted(desk_of, make_user, editor, underwriter):
    desk = desk_of(editor)
    desk.open("/admin/")
    click(desk, "Products")
    click(desk, "Add product")
    save(desk, {"code": "bicycle", "name_ru": "Велосипед", "name_en": "Bicycle"})
    assert "Add at least one risk." in desk.text
    enter_risks(desk)
    enter_factors(desk)
    enter_rule_and_scale(desk)
    assert "“Damage” also needs: Theft." in desk.text
    assert "Fix before publishing" not in desk.text

    # 100 000 × (2.50% × 1.2 + 1.2%) × 1.1 × 70%
    premium, half_year = "3,234.00", {"start": "2040-01-01", "end": "2040-06-30"}
    sums = {"sum.THEFT": "100 000", "sum.DAMAGE": "100 000"}
    click(desk, "Try a quote")
    desk.type(half_year | sums | {"f.lock.-.value": "1,2", "f.years.-.on": True})
    expect(desk.note("f.years.-.input")).to_contain_text("Give the number")
    desk.type({"f.years.-.input": "3"})
    assert premium in desk.premium

    click(desk, "Bicycle, version 1", ".breadcrumbs")
    click(desk, "Review and publish")
    assert "a second person must publish it" in desk.text
    expect(desk.page.get_by_role("button", name="Publish", exact=True)).to_have_count(0)

    second = desk_of(make_user("publisher", roles.EDITORS))
    second.page.goto(desk.page.url)
    click(second, "Publish")
    assert "in force since" in second.text

    seller = desk_of(underwriter)
    seller.new_quote("bicycle")
    seller.type({"policyholder": "Sample Cycles LLC", "language": "en"} | half_year | sums)
    seller.type({"f.lock.-.value": "1.2", "f.lock.-.reason": "A cable lock"})
    seller.type({"f.years.-.on": True, "f.years.-.input": "3"})
    assert premium in seller.premium
    seller.issue()
    justification = pdf_text(seller.download("Tariff justification"))
    assert premium in justification
    assert "A cable lock" in justification
