"""The quote page without a mouse, and its guidance."""

from dataclasses import replace
from datetime import date

from playwright.sync_api import expect

from tariffs.rating.text import Name
from tests.quoting import draft, publish_changed
from underwriting.quotes.models import Policyholder, Quote

KEYS = ("Tab", "Shift+", "Enter", "Arrow", "Escape", "Control+", "Space")


def press(desk, *strokes):
    for stroke in strokes:
        keyboard = desk.page.keyboard
        (keyboard.press if stroke.startswith(KEYS) else keyboard.type)(stroke)


def tabs_to(desk, selector):
    """Press Tab until the element has the focus, and return how many times."""
    for count in range(200):
        if desk.page.evaluate("selector => document.activeElement.matches(selector)", selector):
            return count
        press(desk, "Tab")
    raise AssertionError(f"Tab never reaches {selector}.")


def test_a_quote_of_three_risks_is_issued_in_few_tabs(desk):
    Policyholder.objects.create(name="Sample LLC", tax_number="7700000016")
    desk.new_quote("combined-2018")
    press(desk, "samp")
    expect(desk.page.get_by_role("option", name="Sample LLC")).to_be_visible()
    press(desk, "ArrowDown", "Enter")
    expect(desk.field("tax_number")).to_have_value("7700000016")
    tabs = tabs_to(desk, "[data-find]")
    press(desk, "Enter", "1m", "Enter", "500k", "ArrowDown", "0,25 млн")
    desk.saved()
    expect(desk.field("sum.A1")).to_have_value("1 000 000")
    tabs += tabs_to(desk, "section:has(#factors) [data-find]")
    press(desk, "Enter", "0.8", "Tab", "Tab", "Working hours only")
    desk.saved()
    press(desk, "Control+Enter")
    with desk.page.expect_navigation():
        press(desk, "Enter")
    quote = Quote.objects.get()
    sums = [cover["sum_insured"] for cover in quote.application["covers"]]
    assert (quote.status, sums) == ("issued", ["1000000", "500000", "250000"])
    assert quote.application["factors"][0]["reason"] == "Working hours only"
    assert tabs <= 35


def test_the_arrows_pass_through_folded_sections_and_down_the_list(desk, underwriter):
    persons = [{"category": "Drivers"}, {}, {}]
    desk.open(draft(underwriter, persons).get_absolute_url())
    desk.field("p.0.born").focus()
    press(desk, "31", "Enter", "42", "ArrowDown", "53", "Tab", "dri", "ArrowDown", "Enter")
    press(desk, "ArrowUp", "Office")
    desk.saved()
    typed = [(person["age"], person["category"]) for person in Quote.objects.get().persons()]
    assert typed == [(31, "Drivers"), (42, "Office"), (53, "Drivers")]

    desk.new_quote("travel-2019")
    desk.page.locator(".fold[open] [data-sum]:visible").last.focus()
    folded = desk.page.locator(".fold:has([data-sum])").nth(1)
    press(desk, "ArrowDown")
    expect(folded.locator("> summary")).to_be_focused()
    press(desk, "Enter", "ArrowDown")
    expect(folded.locator("[data-fill]:visible, [data-sum]").first).to_be_focused()
    press(desk, "Escape")
    expect(desk.page.get_by_label("Find a risk")).to_be_focused()
    press(desk, "Control+ArrowUp")
    expect(desk.field("policyholder")).to_be_focused()
    press(desk, "Control+ArrowDown")
    expect(desk.page.get_by_label("Find a risk")).to_be_focused()


def test_a_sum_is_grouped_only_once_it_is_left(desk, underwriter):
    desk.open(draft(underwriter).get_absolute_url())
    desk.type({"sum.A1": "1,5 млрд"})
    expect(desk.field("sum.A1")).to_have_value("1,5 млрд")
    press(desk, "Enter", "1,500 млн", "Enter")
    desk.saved()
    expect(desk.field("sum.A1")).to_have_value("1 500 000 000")
    expect(desk.field("sum.A2")).to_have_value("1,500 млн")
    expect(desk.note("sum.A2")).to_contain_text("two ways")


def test_moving_the_start_keeps_the_length_of_the_term(desk, underwriter):
    desk.open(draft(underwriter).get_absolute_url())
    terms = [
        ("2027-12-31", {"2027-03-01": "2028-02-29", "2028-02-29": "2029-02-28"}),
        ("2027-01-31", {"2027-01-31": "2027-02-28", "2027-04-15": "2027-05-14"}),
        ("2027-01-28", {"2027-02-01": "2027-02-28", "2027-03-01": "2027-03-28"}),
    ]
    for end, moves in terms:
        desk.field("start").fill("2027-01-01")
        desk.field("end").fill(end)
        for start, moved in moves.items():
            desk.field("address").focus()
            desk.field("start").fill(start)
            expect(desk.field("end")).to_have_value(moved)
    desk.saved()
    assert Quote.objects.get().application["end"] == "2027-03-28"


def with_occupations(book):
    texts = ["Руководители, бухгалтеры.", "Водители автобусов, продавцы.", "Шахтёры <b>, miners."]
    factor = book.factors["occupation"]
    options = {
        code: replace(option, name=Name(en=f"Class {number}"), guidance=Name(en=text))
        for number, ((code, option), text) in enumerate(
            zip(factor.options.items(), texts, strict=False), 1
        )
    }
    return replace(book, factors={"occupation": replace(factor, options=options)}, rules=())


def test_an_occupation_finds_its_class_and_the_page_shows_why(desk):
    publish_changed("accident-2021", with_occupations, date(2026, 1, 1))
    desk.new_quote("accident-2021")
    desk.type({"sum.DEATH_A": "1 000 000"})
    search, hits = desk.page.get_by_label("Find a coefficient"), desk.page.locator(".hit")
    found = {"ШАХТЕРОМ": "Шахтёры", "miner": "miners", "продавец": "продавцы"}
    for typed, marked in (found | {"водителя": "Водители"}).items():
        search.fill(typed)
        expect(hits.locator("mark")).to_have_text([marked])
    expect(hits).to_contain_text("Class 2")
    press(desk, "Enter", "Enter")
    desk.saved()
    expect(desk.page.locator("[data-chosen]")).to_have_text("Водители автобусов, продавцы.")
    expect(desk.field("f.occupation.-.option").locator(":checked")).to_contain_text("Class 2")
    assert Quote.objects.get().application["factors"][0]["code"] == "occupation"
    search.fill("шахтёр")
    expect(hits).to_contain_text("Шахтёры <b>")
    search.fill("водитель-космонавт")
    assert "Nothing matches the search." in desk.text
