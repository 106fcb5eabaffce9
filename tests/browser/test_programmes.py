"""A routine quote from a programme, standard reasons, and notes."""

import pytest
from django.contrib.auth.models import User
from playwright.sync_api import expect

from tests.pages import pdf_text
from tests.quoting import draft
from underwriting.office.roles import create_roles
from underwriting.operations.demo import add_demo
from underwriting.quotes.models import Programme, Quote, StandardReason
from underwriting.quotes.services.drafts import add_alternative

COUNT_CLICKS = """
const count = () => (sessionStorage.clicks = Number(sessionStorage.clicks ?? 0) + 1);
addEventListener("mousedown", count, true);
"""
A_FILE = """() => {
  const transfer = new DataTransfer();
  transfer.items.add(new File(["x"], "dropped".repeat(15) + ".csv"));
  return transfer;
}"""


@pytest.fixture
def demo_underwriter(filings):
    create_roles()
    add_demo()
    user = User.objects.get(username="underwriter")
    user.set_password("underwriter")
    user.save()
    return user


def test_a_routine_quote_takes_four_clicks_and_the_clients_name(desk_of, demo_underwriter):
    desk = desk_of(demo_underwriter)
    desk.page.add_init_script(COUNT_CLICKS)
    desk.open("/")
    desk.follow("New quote")
    desk.follow("Schengen €50,000")
    desk.page.click("[name=policyholder]")
    desk.page.keyboard.type("Anna Sample")
    desk.issue()

    assert desk.page.evaluate("sessionStorage.clicks") == "4"
    quote = Quote.objects.exclude(number="").get()
    assert (quote.policyholder, quote.currency, (quote.end - quote.start).days) == (
        "Anna Sample",
        "EUR",
        13,
    )
    assert "The Schengen Area" in pdf_text(quote.documents.get(kind="quote").file.read())

    add_alternative(quote, demo_underwriter)
    programme = Programme.objects.get(name_en="Schengen €50,000")
    desk.page.set_viewport_size({"width": 390, "height": 800})
    paths = ["/products/", "/programmes/", programme.get_absolute_url(), "/quotes/"]
    for path in (*paths, f"/quotes/{quote.pk}/programme/", f"/quotes/{quote.pk}/options/"):
        desk.open(path)
        assert desk.page.evaluate("document.documentElement.scrollWidth") <= 390, path


def test_a_standard_reason_is_picked_by_keyboard_and_edited(desk, underwriter, filings):
    for subject, ru, en in (
        ("factor", "Без убытков", "No claims"),
        ("factor.risk_factor.age", "Молодой коллектив", "Young staff"),
        ("factor.risk_factor.health", "Медосмотры", "Medical checks"),
    ):
        StandardReason.objects.create(
            product=filings["combined-2018"], subject=subject, text_ru=ru, text_en=en
        )
    quote = draft(underwriter, factors=[{"code": "risk_factor", "option": "age", "value": "0.9"}])
    desk.open(f"/quotes/{quote.pk}/edit/")
    offered, keys = desk.page.locator("#suggestions [role=option]"), desk.page.keyboard

    desk.field("f.risk_factor.age.reason").focus()
    expect(offered).to_have_text(["Young staff", "No claims"])
    desk.page.focus("[name=language]")
    desk.type({"language": "ru"})
    desk.field("f.risk_factor.age.reason").focus()
    expect(offered).to_have_text(["Молодой коллектив", "Без убытков"])
    keys.press("ArrowDown")
    keys.press("Enter")
    keys.type(", до 30 лет")
    desk.saved()

    quote.refresh_from_db()
    assert quote.application["factors"][0]["reason"] == "Молодой коллектив, до 30 лет"

    desk.open(f"/quotes/{quote.pk}/target/?target=3000")
    desk.page.focus("[data-reasons]")
    expect(offered).to_have_text(
        ["Молодой коллектив, до 30 лет", "Молодой коллектив", "Без убытков"]
    )


def test_a_note_with_a_file_is_added_beside_unsaved_typing(desk, underwriter):
    quote = draft(underwriter)
    desk.open(f"/quotes/{quote.pk}/edit/")
    desk.page.get_by_text("Add a note or a file").click()
    desk.page.fill("[name=note]", "The broker's letter")
    box = desk.page.locator("[name=attachment]")
    file = {"name": "письмо.html", "mimeType": "text/html", "buffer": b"<b>Dear Sirs</b>"}
    box.evaluate("input => input.dataset.maxSize = 20")
    box.set_input_files(file | {"buffer": b"x" * 21})
    assert "at most 25 MB" in box.evaluate("input => input.validationMessage")
    box.set_input_files(file)
    desk.page.fill("[name=policyholder]", "Renamed LLC")
    desk.follow("Save the note")

    expect(desk.page.locator(".quote-note")).to_contain_text("The broker's letter")
    expect(desk.field("policyholder")).to_have_value("Renamed LLC")
    assert desk.download("письмо.html") == file["buffer"]

    dropped = desk.page.evaluate_handle(A_FILE)
    desk.page.dispatch_event("#notes", "drop", {"dataTransfer": dropped})
    desk.follow("Save the note")
    expect(desk.page.locator(".quote-note").last).to_contain_text("dropped")
    desk.page.set_viewport_size({"width": 390, "height": 800})
    assert desk.page.locator("#notes").evaluate("panel => panel.scrollWidth <= panel.clientWidth")


def test_the_totals_of_a_long_register_arrive_after_its_page(desk, underwriter, monkeypatch):
    monkeypatch.setattr("underwriting.quotes.views.lists.TOTALLED_AT_ONCE", 1)
    for _ in range(2):
        draft(underwriter)
    desk.open("/quotes/")
    expect(desk.page.locator("#totals")).to_contain_text("6,112.00")


def test_an_editor_sees_only_the_chosen_products_subjects(desk_of, editor, filings):
    desk = desk_of(editor)
    desk.open("/admin/quotes/standardreason/add/")
    desk.page.select_option("[name=product]", str(filings["construction"].pk))

    expect(desk.page.locator("optgroup:not([hidden])")).to_have_count(1)
    desk.page.fill("[name=text_ru]", "Без убытков")
    desk.page.fill("[name=text_en]", "No claims")
    with desk.page.expect_navigation():
        desk.page.click("[name=_save]")
    assert StandardReason.objects.values_list("product__code", "subject").get() == (
        "construction",
        "factor",
    )
