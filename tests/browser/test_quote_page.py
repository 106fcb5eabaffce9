from playwright.sync_api import expect

from tests.quoting import draft
from underwriting.quotes.models import Policyholder, Quote


def test_the_premium_follows_the_typing_and_the_focus_stays(desk, underwriter):
    desk.open(draft(underwriter, factors=None).get_absolute_url())
    field = desk.field("sum.A1")
    field.clear()
    field.press_sequentially("2 500 000,5", delay=120)
    desk.saved()
    expect(field).to_be_focused()
    expect(field).to_have_value("2 500 000,5")
    assert desk.premium == "9,550.00 ₽"
    expect(desk.page.locator(".steps")).to_contain_text("0.382%")


def test_a_value_outside_its_range_says_so_and_is_not_issued(desk, underwriter):
    desk.open(draft(underwriter).get_absolute_url())
    desk.type({"f.cover_time.-.value": "1,2"})
    expect(desk.note("f.cover_time.-.value")).to_contain_text("Allowed: 0.1–0.99")
    desk.press("Issue the quote")
    expect(desk.field("f.cover_time.-.value")).to_be_focused()
    desk.page.reload()
    expect(desk.field("f.cover_time.-.value")).to_have_value("1.2")
    assert Quote.objects.get().status == "draft"


def test_issuing_straight_after_typing_issues_what_was_typed(desk, underwriter):
    desk.open(draft(underwriter).get_absolute_url())
    desk.field("sum.A1").fill("2000000")
    with desk.page.expect_navigation():
        desk.page.get_by_role("button", name="Issue the quote").dblclick()
    desk.open("/quotes/")
    assert [(quote.status, quote.premium) for quote in Quote.objects.all()] == [("issued", 6112)]


def test_one_sum_fills_a_section_and_a_long_list_of_risks_is_searched(desk):
    desk.new_quote("travel-2019")
    section = desk.page.locator(".fold:has([name='sum.R1'])")
    section.locator("[data-fill]").fill("30 000")
    desk.saved()
    covers = Quote.objects.get().application["covers"]
    assert [cover["sum_insured"] for cover in covers] == ["30000"] * section.locator(
        ".item"
    ).count()
    expect(section.get_by_label("The whole section")).to_be_checked()
    expect(desk.page.locator("[name='f.pet_risk.-.on']")).to_be_hidden()
    desk.page.get_by_label("Find a risk").fill("BAGGAGE")
    found = desk.page.locator(".risk.item:visible").all_inner_texts()
    assert found
    assert all("baggage" in text.lower() for text in found)


def test_a_coefficient_is_set_apart_for_a_risk_a_group_and_a_person(desk, underwriter):
    covers = [{"risk": risk, "sum_insured": "1000000"} for risk in ("A1", "A2")]
    persons = [{"name": "Sample One"}, {"name": "Sample Two", "category": "Drivers"}]
    desk.open(draft(underwriter, persons, covers=covers).get_absolute_url())
    plus = desk.page.locator(".choice:has([name='f.cover_time.-.on']) .apart > summary")

    def set_apart(label, row, value, **more):
        plus.click()
        desk.press(label)
        desk.type({f"n.{row}.{key}": text for key, text in (more | {"value": value}).items()})

    set_apart("Another value for some risks", 0, "0.5")
    assert desk.premium == "6,832.00 ₽"  # 2 × (3 820 × 0.8 + 720 × 0.5)
    desk.press("Add a group")
    desk.type({"g.0.category": "drivers", "g.0.sums.A2": "0"})
    set_apart("Another value for a person or a group", 1, "0.9")
    assert desk.premium == "6,854.00 ₽"  # 3 416 + 3 820 × 0.9
    set_apart("Another value for a person or a group", 2, "0.1", owner="p0")
    desk.page.reload()
    assert desk.premium == "3,892.00 ₽"  # 4 540 × 0.1 + 3 438


def test_the_keyboard_keeps_its_place_when_a_row_is_added_and_removed(desk, underwriter):
    desk.open(draft(underwriter).get_absolute_url())
    desk.field("f.cover_time.-.value").focus()
    for key in ("Tab", "Enter", "Tab", "Enter"):
        desk.page.keyboard.press(key)
    expect(desk.field("n.0.owner")).to_be_focused()
    for key in ("Tab", "Enter", "Tab", "Tab", "Tab"):
        desk.page.keyboard.press(key)
    expect(desk.page.locator(".menu[open]")).to_have_count(0)
    desk.page.keyboard.press("Enter")
    expect(desk.field("f.cover_time.-.on")).to_be_focused()


def test_two_people_editing_one_draft_get_a_conflict(desk, desk_of, underwriter, senior):
    address, other = draft(underwriter).get_absolute_url(), desk_of(senior)
    desk.open(address)
    other.open(address)
    other.type({"sum.A1": "2 000 000"})
    desk.field("sum.A1").fill("3 000 000")
    expect(desk.page.locator("#conflict")).to_contain_text("Last edit: senior")
    desk.follow("Save mine as a copy")
    assert [quote.premium for quote in Quote.objects.order_by("pk")] == [6112, 9168]


def test_typing_is_kept_while_the_server_does_not_answer(desk, underwriter):
    desk.open(draft(underwriter).get_absolute_url())
    desk.page.context.set_offline(True)
    desk.field("sum.A1").fill("2 000 000")
    expect(desk.page.locator("#offline")).to_be_visible()
    expect(desk.page.locator(".premium")).to_have_css("text-decoration-line", "line-through")
    desk.page.context.set_offline(False)
    desk.type({"address": "1 Sample Street"})
    assert Quote.objects.get().premium == 6112


def test_a_known_policyholder_is_picked_not_retyped(desk, underwriter):
    Policyholder.objects.create(name="ООО «Ёлка»", tax_number="7700000016", address="Образцово")
    desk.open(draft(underwriter).get_absolute_url())
    desk.field("policyholder").fill("елк")
    desk.page.get_by_role("option", name="Ёлка").click()
    desk.saved()
    quote = Quote.objects.get()
    assert (quote.policyholder, quote.tax_number) == ("ООО «Ёлка»", "7700000016")
