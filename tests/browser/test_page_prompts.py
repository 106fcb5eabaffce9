"""What the quote page proposes and asks for, beyond what the engine needs."""

from decimal import Decimal

from playwright.sync_api import expect

from tariffs.rating.book import Band, BandSource, FactorKind, Option, Ref, Rule, RuleKind
from tests.quoting import draft, publish_new
from tests.tariffs.rating.made_up import asking, factor, ranges, small_book
from underwriting.quotes.models import Quote
from underwriting.quotes.services.drafts import create_draft

OPTIONS = [
    Option("a", ranges("2"), proposed_risks=frozenset({"works", "plant"})),
    Option("b", ranges("3"), proposed_risks=frozenset({"plant"})),
    Option("c", ranges("5")),
]
MONTHS = [
    Option("short", ranges("1"), band=Band(Decimal(1), Decimal(12))),
    Option("long", ranges("7"), band=Band(Decimal(13), Decimal(60))),
]
BOOK = small_book(
    {"works": "1", "liability": "0.1", "plant": "0.01"},
    factor("clause", OPTIONS, many=True),
    factor("kind", OPTIONS),
    factor("months", MONTHS, FactorKind.BAND, band_source=BandSource.INPUT_OR_TERM),
    rules=(Rule(Ref(factor="months"), RuleKind.NEEDS_ANY, (Ref(risk="plant"),), advisory=True),),
)


def open_draft(desk, author, **fields):
    """A premium of 1 000 for the works and 100 for the liability."""
    publish_new(BOOK)
    application = asking(BOOK, **fields)
    del application["covers"][-1]
    desk.open(create_draft(author, application, [], policyholder="Sample LLC").get_absolute_url())


def test_a_clause_starts_on_its_proposed_risks_and_can_be_widened(desk, underwriter):
    open_draft(desk, underwriter)
    desk.type({"f.clause.a.on": True, "f.clause.b.on": True})
    assert desk.premium == "2,100.00 ₽"
    expect(desk.page.locator("[data-text='scope:f.clause.a.']")).to_have_text("works")
    expect(desk.note("f.clause.b.on")).to_contain_text("meant for plant, and none of these")
    desk.page.reload()
    desk.type({"sum.plant": "100 000"})
    assert desk.premium == "2,120.00 ₽"
    desk.type({"f.clause.a.risks.liability": True})
    assert desk.premium == "2,220.00 ₽"


def test_picking_an_option_from_a_list_proposes_its_risks(desk, underwriter):
    open_draft(desk, underwriter)
    desk.type({"f.kind.-.on": True, "f.kind.-.option": "a"})
    assert desk.premium == "2,100.00 ₽"
    desk.type({"f.kind.-.option": "c"})
    assert desk.premium == "5,500.00 ₽"


def test_a_stored_clause_without_risks_stays_on_all_of_them(desk, underwriter):
    clause = {"code": "clause", "option": "a"}
    open_draft(desk, underwriter, factors=[clause])
    desk.press("One year")
    desk.type({"address": "1 Sample Street"})
    expect(desk.page.locator("[data-text='scope:f.clause.a.']")).to_have_text("All risks")
    assert Quote.objects.get().application["factors"] == [clause]
    assert desk.premium == "2,200.00 ₽"


def test_an_optional_number_stands_in_for_the_term_and_advice_does_not_block(desk, underwriter):
    open_draft(desk, underwriter)
    desk.type({"f.months.-.on": True})
    assert desk.premium == "1,100.00 ₽"
    desk.type({"f.months.-.input": "18"})
    assert desk.premium == "7,700.00 ₽"
    expect(desk.note("f.months.-.on")).to_contain_text("is meant to go with")
    expect(desk.field("f.months.-.on")).to_have_attribute("data-level", "warning")
    expect(desk.page.locator("body")).not_to_have_class("unfinished")


def test_a_lowered_load_needs_a_reason_and_a_past_start_is_a_warning(desk, underwriter):
    covers = [{"risk": "DEATH_A", "sum_insured": "1000000"}]
    terms = {"product": "accident-2021", "variant": "collective", "factors": None}
    desk.open(draft(underwriter, covers=covers, **terms).get_absolute_url())
    expect(desk.field("load_reason")).to_be_hidden()
    desk.type({"load": "10", "start": "2024-01-01", "end": "2024-12-31"})
    expect(desk.note("start")).to_contain_text("back-dated")
    desk.press("Issue the quote")
    expect(desk.field("load_reason")).to_be_focused()
    desk.type({"load_reason": "."})
    expect(desk.note("load_reason")).to_contain_text("Give the reason in words")
    desk.type({"load_reason": "No broker"})
    desk.page.reload()
    expect(desk.field("load_reason")).to_have_value("No broker")
    assert Quote.objects.get().application["load_reason"] == "No broker"


def test_a_new_currency_stops_the_issue_until_the_sums_are_confirmed(desk, underwriter):
    publish_new(book := small_book({"works": "1"}, currencies=("RUB", "EUR")))
    persons = [{"name": "One", "sum_insured": "500000"}]
    quote = create_draft(underwriter, asking(book), persons, policyholder="Sample LLC")
    desk.open(quote.get_absolute_url())
    question = desk.page.locator("#unconverted")
    expect(question).to_be_hidden()
    desk.type({"currency": "EUR"})
    desk.page.reload()
    expect(question).to_contain_text("now mean EUR")
    desk.press("Issue the quote")
    expect(desk.field("currency")).to_be_focused()
    desk.press("The sums are right in this currency")
    expect(question).to_be_hidden()
    desk.issue()
    assert desk.premium.startswith("5,000.00")


def test_importing_the_same_figures_again_confirms_them(desk, underwriter):
    publish_new(book := small_book({"works": "1"}, currencies=("RUB", "EUR")))
    desk.open(create_draft(underwriter, asking(book), []).get_absolute_url())
    staff = {"name": "staff.csv", "mimeType": "text/csv", "buffer": b"Name;Sum insured\nOne;5000"}

    def import_list():
        with desk.page.expect_navigation():
            desk.page.set_input_files("[name=file]", staff)
        desk.follow("Import the list")
        desk.saved()

    import_list()
    desk.type({"currency": "EUR"})
    expect(desk.page.locator("#unconverted")).to_be_visible()
    import_list()
    expect(desk.page.locator("#unconverted")).to_be_hidden()
