"""An editor builds the motor example through the admin alone, in Chromium."""

from dataclasses import replace

import pytest
from playwright.sync_api import expect

from tariffs.catalogue.load import book_for
from tariffs.models import TariffVersion
from tariffs.rating import rate, read_application
from tariffs.rating.text import Name
from tests.books import book
from tests.browser.test_sixth_product import add_row, click, fill, save
from tests.tariffs.rating.test_cases import EXAMPLE_CASES, outcome

pytestmark = pytest.mark.once

MOTOR = book("example-motor")
PASTE = """text => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  document.activeElement.dispatchEvent(
    new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


@pytest.fixture
def filings():
    """Start from an empty catalogue."""


def both(field, name):
    return {f"{field}_ru": name.ru, f"{field}_en": name.en}


def named(item, code=None):
    return {"code": code or item.code} | both("name", item.name)


def cell(desk, name):
    row, column = int(name[1:]) - 1, ord(name[0]) - ord("A")
    return desk.page.locator(f"[data-row='{row}'] [data-column='{column}']")


def paste(desk, name, *lines):
    cell(desk, name).click()
    desk.page.evaluate(PASTE, "".join(f"{line.replace('|', chr(9))}\r\n" for line in lines))


def press(desk, *strokes):
    """Press each of the named keys, and type anything else."""
    for stroke in strokes:
        is_key = stroke.startswith(("Arrow", "Tab", "Enter", "Control"))
        (desk.page.keyboard.press if is_key else desk.page.keyboard.type)(stroke)


def button(desk, label):
    desk.page.get_by_role("button", name=label, exact=True).click()


def choose_key(desk, place, name):
    desk.page.get_by_label(f"Key {place}", exact=True).select_option(label=name)


def enter_settings(desk):
    click(desk, "Edit", "#filing")
    expect(desk.page.locator("[name=object_name_en]")).to_be_hidden()
    names = both("object_name", MOTOR.object_name) | both("objects_name", MOTOR.objects_name)
    save(desk, both("filing", MOTOR.filing) | {"insures": "objects"} | names)
    click(desk, "Edit", "#structure")
    save(desk, {f"sections-0-{k}": v for k, v in named(MOTOR.sections["motor"]).items()})
    click(desk, "Edit", "#term")
    for index, step in enumerate(MOTOR.term_scale):
        if index:
            add_row(desk, "term_steps")
        unit = "days" if step.unit == "days" else "started months"
        typed = {"up_to": step.up_to, "unit": unit, "percent": step.percent}
        fill(desk, {f"term_steps-{index}-{name}": str(value) for name, value in typed.items()})
    save(desk, {"long_term": "whole years plus the scale"})


def start_question(desk, code, kind):
    question = MOTOR.questions[code]
    fill(desk, named(question, question.key) | both("guidance", question.guidance) | {"type": kind})
    if not question.parent:
        fill(desk, {"asked_of": "each insured"})
    if question.maximum:
        fill(desk, {"minimum": str(question.minimum), "maximum": str(question.maximum)})
    for flag in ("printed", "whole"):
        if getattr(question, flag):
            desk.page.check(f"[name={flag}]")


def enter_questions(desk):
    click(desk, "Add a question")
    expect(desk.page.locator("[name=minimum]")).to_be_hidden()
    start_question(desk, "type", "choice from a list")
    answers = ("bus|автобус", "car|легковой", "lorry|грузовой")
    paste(desk, "A2", "Name in English|Name in Russian", *answers)
    # The English names must follow the Russian ones into their new order.
    paste(desk, "A2", "легковой", "грузовой", "автобус")
    click(desk, "Save")

    click(desk, "Add a question")
    start_question(desk, "power", "number")
    expect(desk.page.locator(".grid-editor")).to_be_hidden()
    click(desk, "Save")

    click(desk, "Add a question")
    start_question(desk, "drivers", "repeated set of answers")
    click(desk, "Save")
    expect(desk.page.locator("h1")).to_have_text("A part of “Drivers”")
    start_question(desk, "drivers.age", "number")
    click(desk, "Save and add a part")
    start_question(desk, "drivers.experience", "number")
    click(desk, "Save")


def start_table(desk, code, *keys):
    click(desk, "Add a table")
    table = MOTOR.tables[code]
    fill(desk, named(table) | both("clause", table.clause))
    for place, key in enumerate(keys, start=1):
        choose_key(desk, place, key)


def enter_hull_rates(desk):
    """Paste rows under the prefilled headings, then turn the table and turn it back."""
    start_table(desk, "hull", "Sum insured", "Vehicle type")
    paste(desk, "A2", "Sum insured, %|car|bus", "5|1|2")
    expect(desk.page.get_by_text("has another unit than “Sum insured”")).to_be_visible()
    expect(cell(desk, "D1")).to_have_text("bus")
    paste(
        desk,
        "A2",
        "up to 1 000 000|6,2|3,1|2,9",
        "over 1 000 000 to 3 000 000|4,8|3,1|2,9",
        "over 3 000 000|3,9|2,6|–",
    )
    expect(cell(desk, "C4")).to_have_text("2,6")
    choose_key(desk, 1, "Vehicle type")
    expect(cell(desk, "D3")).to_have_text("2,6")
    choose_key(desk, 3, "Currency")
    expect(cell(desk, "C2")).to_have_text("any")
    choose_key(desk, 3, "Remove this key")
    choose_key(desk, 2, "Vehicle type")
    click(desk, "Save")


def enter_other_tables(desk):
    start_table(desk, "liability", "Vehicle type")
    paste(desk, "B2", "1 500–8 000", "2 500–12 000", "4 000–9 000")
    expect(cell(desk, "B4")).to_have_text("4 000–9 000")
    click(desk, "Save")

    start_table(desk, "power", "Power, hp")
    cell(desk, "A2").click()
    press(desk, "up to 70", "Tab", "1", "Enter", "70–150", "ArrowRight", "1.2", "Enter")
    press(desk, "over 150", "Tab", "0", "Enter", "a slip")
    button(desk, "Remove the row")
    click(desk, "Save")
    expect(cell(desk, "B3")).to_contain_text("overlaps")
    press(desk, "ArrowLeft", "over 70 to 150", "Enter", "oops", "Control+z")
    click(desk, "Save")
    expect(cell(desk, "B4")).to_contain_text("Must be above zero")
    press(desk, "1.6")
    click(desk, "Save")

    start_table(desk, "drivers", "Driver's age", "Years of experience")
    paste(
        desk,
        "B2",
        'Age / experience|0–2|3–7|"8\nor more"',
        "18–24|1.9|1.4|",
        "25–59|1.5|1.1|0.9",
        "60 or more|1.4|1.0|0.95",
    )
    expect(cell(desk, "D4")).to_have_text("0.95")
    button(desk, "Add a column")
    expect(cell(desk, "E4")).to_have_text("0.95")
    button(desk, "Remove the column")
    click(desk, "Save")


def enter_risks_and_factors(desk):
    for code, unit, sums in (
        ("HULL", "percent of the sum insured", "100 000 – 20 000 000"),
        ("TPL", "money for each insured", "400 000"),
    ):
        risk = MOTOR.risks[code]
        click(desk, "Add a risk")
        table = MOTOR.tables[risk.table].name.en
        fill(desk, named(risk) | {"section": "Motor", "rate_unit": unit, "table": table})
        expect(desk.page.locator("#rates-group")).to_be_hidden()
        save(desk, {"sums": sums})
    for factor in MOTOR.factors.values():
        click(desk, "Add a factor")
        for code in factor.risks:
            desk.page.get_by_role("checkbox", name=code).check()
        if factor.table:
            fill(desk, {"kind": "from a table", "table": MOTOR.tables[factor.table].name.en})
        else:
            fill(desk, {"options-0-allowed": "0.95"})
        save(desk, named(factor))


def without_texts(tariff):
    """Return the tariff without the guidance and wording, which this test does not type in."""

    def cleared(item, *names):
        return replace(item, **dict.fromkeys(names, Name()))

    risks = {
        code: cleared(replace(risk, is_liability=False), "client_name", "definition", "guidance")
        for code, risk in tariff.risks.items()
    }
    factors = {
        code: cleared(factor, "client_name", "client_wording", "guidance")
        for code, factor in tariff.factors.items()
    }
    tariff = replace(tariff, risks=risks, factors=factors, rules_date=None)
    return cleared(tariff, "rules_title", "rules_number", "standard_wording")


def test_the_motor_tariff_is_built_in_the_admin(desk_of, editor):
    desk = desk_of(editor)
    desk.open("/admin/tariffs/product/add/")
    save(desk, named(MOTOR, MOTOR.product))
    enter_settings(desk)
    enter_questions(desk)
    enter_hull_rates(desk)
    enter_other_tables(desk)
    enter_risks_and_factors(desk)
    assert "Fix before publishing" not in desk.text
    desk.open("/admin/")
    expect(desk.page.locator("#awaiting")).to_contain_text("A colleague must publish it")

    built = book_for(TariffVersion.objects.get(product__code=MOTOR.product))
    built = replace(built, effective_from=MOTOR.effective_from)
    assert built == replace(without_texts(MOTOR), tests=(), version=1)
    cases = [case for case in EXAMPLE_CASES if case["application"]["product"] == MOTOR.product]
    assert len(cases) > 20
    for case in cases:
        rating = rate(built, read_application(case["application"]))
        assert outcome(rating, case["expect"]) == case["expect"], case["name"]
