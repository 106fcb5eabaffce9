"""The quote page over HTTP."""

import html
import json
import re
from dataclasses import replace
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.books import book
from tests.quoting import MOTOR, SMALL_HOUSE, draft, publish_changed, with_rate
from underwriting.jobs.worker import run_queued
from underwriting.quotes.models import Quote
from underwriting.quotes.services.checks import sums_currency_after_edit
from underwriting.quotes.services.drafts import copy_draft, create_draft, replace_insured
from underwriting.quotes.services.pricing import rating_of, unfinished

pytestmark = [pytest.mark.usefixtures("filings"), pytest.mark.fast, pytest.mark.once]

FORM = {
    "policyholder": "Sample LLC",
    "language": "en",
    "start": "2027-01-01",
    "end": "2027-12-31",
    "variant": "accident",
    "currency": "RUB",
    "cover.A1": "on",
    "sum.A1": "1 000 000",
}


@pytest.fixture
def client(client, underwriter):
    client.force_login(underwriter)
    return client


def post(client, quote, texts, edits=None):
    edits = Quote.objects.get(pk=quote.pk).edits if edits is None else edits
    return client.post(f"/quotes/{quote.pk}/edit/", FORM | texts | {"edits": edits})


def state(response):
    return json.loads(re.search(r'"application/json">(.*?)</script>', response.text)[1])


def test_a_value_outside_its_range_is_told_beside_the_field_and_saved(client, underwriter):
    quote = draft(underwriter)
    answer = state(post(client, quote, {"f.cover_time.-.on": "on", "f.cover_time.-.value": "1,5"}))
    assert answer["notes"] == [
        {
            "input": "f.cover_time.-.value",
            "level": "error",
            "text": "1.5 is outside the filing. Allowed: 0.1–0.99.",
        }
    ]
    assert not answer["ready"]
    assert 'value="1.5"' in client.get(f"/quotes/{quote.pk}/edit/").text


def test_only_the_factors_that_reach_the_ticked_risks_are_shown(client, underwriter):
    shown = state(post(client, draft(underwriter), {}))["shown"]
    factors = {key.removeprefix("factor:") for key in shown if key.startswith("factor:")}
    assert factors == {f.code for f in book("combined-2018").factors.values() if f.applies_to("A1")}
    assert "risk:MED" not in shown


def test_the_currency_range_is_scaled_to_the_term(client, underwriter):
    quote = draft(underwriter, product="accident-2021")
    texts = {"variant": "collective", "cover.DEATH_A": "on", "currency": "USD", "end": "2027-03-14"}
    # 73 days are a fifth of a year: 1 − 0.28 / 5 and 1 + 0.51 / 5.
    assert state(post(client, quote, texts))["texts"]["allowed:f.currency.-."] == "0.944–1.102"


def test_a_stale_page_is_refused_and_can_be_saved_as_a_copy(client, underwriter):
    quote = draft(underwriter)
    post(client, quote, {"sum.A1": "2 000 000"})
    refused = post(client, quote, {"sum.A1": "3 000 000"}, edits=0)
    assert refused.status_code == 409
    assert "Last edit: underwriter" in refused.text
    post(client, quote, {"sum.A1": "3 000 000", "action": "copy"}, edits=0)
    assert [q.premium for q in Quote.objects.order_by("pk")] == [7640, 11460]


def test_a_copy_leaves_out_the_persons_that_a_colleague_added(client, underwriter):
    quote = draft(underwriter, [{"name": "Mine"}])
    post(client, quote, {"p.1.name": "Theirs"})
    post(client, quote, {"listed": "1", "action": "copy"}, edits=0)
    assert Quote.objects.latest("pk").persons() == [{"name": "Mine"}]


@pytest.mark.parametrize("page", ["", "edit/", "target/", "documents/quote/", "options/pdf/"])
def test_a_number_too_large_for_the_database_is_not_found(client, page):
    assert client.get(f"/quotes/{10**30}/{page}").status_code == 404


def test_no_target_is_sought_for_a_date_without_a_tariff(client, underwriter):
    quote = draft(underwriter, start="2010-01-01", end="2010-12-31")
    page = client.get(f"/quotes/{quote.pk}/target/?target=2000", follow=True)
    assert "Lowest the filing allows" not in page.text
    assert "in force only from" in str(*page.context["messages"])


def test_a_spell_of_typing_is_one_line_of_the_log(client, underwriter):
    quote = draft(underwriter)
    for amount in ("1", "10", "100"):
        post(client, quote, {"sum.A1": amount})
    assert [event.kind for event in quote.events.all()] == ["created", "edited"]


def test_a_draft_follows_a_newly_published_version(client, underwriter):
    quote = draft(underwriter)
    publish_changed("combined-2018", with_rate("A1", Decimal("0.5")))
    page = client.get(quote.get_absolute_url(), follow=True).text
    assert "4,000.00" in page
    assert "A new tariff version has been published" in page
    run_queued()
    assert quote.events.last().kind == "repriced"


def test_what_a_new_version_drops_stays_in_view_and_is_refused(client, underwriter):
    quote = draft(underwriter)

    def without_the_factor(tariff):
        return replace(tariff, factors={"no_funeral": tariff.factors["no_funeral"]}, rules=())

    publish_changed("combined-2018", without_the_factor)
    page = client.get(f"/quotes/{quote.pk}/edit/")
    assert "No longer in the tariff" in page.text
    assert "Working hours only" in page.text
    assert [note["input"] for note in state(page)["notes"]] == ["n.0.owner"]


def test_persons_with_no_rate_are_excluded_in_one_step(client, underwriter):
    persons = [{"sex": "M", "age": 66 if place % 20 == 0 else 40} for place in range(60)]
    quote = draft(underwriter, persons, product="group-2018")
    texts = {"variant": "", "cover.G1": "on", "sum.G1": "100 000"}
    refused = post(client, quote, texts)
    assert "Insured 1 and 2 more" in refused.text
    troubled = post(client, quote, texts | {"action": "show_troubled:on"})
    assert re.findall(r'name="p\.(\d+)\.name"', troubled.text) == ["0", "20", "40"]
    assert state(post(client, quote, texts | {"action": "exclude:G1"}))["ready"]
    assert [place for place, p in enumerate(quote.persons()) if "sums" in p] == [0, 20, 40]


def test_a_person_is_found_in_any_case_and_removed(client, underwriter):
    persons = [{"name": f"Образцов {place}"} for place in range(80)] + [{"name": "Ёлкин-Пример"}]
    quote = draft(underwriter, persons)
    found = post(client, quote, {"view.search": "ЕЛКИН", "action": "turn_to:1"})
    assert re.findall(r'name="p\.(\d+)\.name"', found.text) == ["80"]
    post(client, quote, {"action": "remove_person:80"})
    assert quote.persons() == persons[:80]


def test_the_query_count_grows_with_neither_risks_nor_persons(client, underwriter):
    def queries(risks, persons):
        quote = draft(underwriter, [{"age": 30}] * persons, product="travel-2019")
        texts = {"variant": "", "days": "1"}
        texts |= {f"{key}.{r}": v for r in risks for key, v in (("cover", "on"), ("sum", "1000"))}
        form = {k: v for k, v in (FORM | texts).items() if not k.endswith(".A1")}
        with CaptureQueriesContext(connection) as captured:
            assert state(client.post(f"/quotes/{quote.pk}/edit/", form | {"edits": 0}))["ready"]
        return len(captured)

    assert queries(["R1"], 1) == queries(book("travel-2019").risks, 300)


@pytest.mark.parametrize(
    ("before", "action", "after"),
    [
        (0, "add_person", [{}, {}]),
        (60, "add_person", [*({"age": age} for age in range(60)), {}]),
        (60, "remove_person:0", [{"age": age} for age in range(1, 60)]),
        (1, "remove_person:0", []),
    ],
)
def test_a_repeated_request_changes_the_list_once(client, underwriter, before, action, after):
    quote = draft(underwriter, [{"age": age} for age in range(before)])
    texts = {"action": action, "listed": max(before, 1), "p.0.born": "0" if before else ""}
    for request in (1, 2, 3):
        answer = post(client, quote, texts | {"save_token": f"page:{request}"}, edits=0)
        assert (answer.status_code, quote.persons()) == (200, after)


@pytest.mark.parametrize("token", ["page:1", "page:2", "other:3", "", "page:x", "\x00:3"])
def test_only_a_later_request_of_the_same_page_may_follow_its_save(client, underwriter, token):
    quote = draft(underwriter)
    post(client, quote, {"sum.A1": "2 000 000", "save_token": "page:2"}, edits=0)
    assert post(client, quote, {"save_token": token}, edits=0).status_code == 409


def test_a_change_made_elsewhere_after_a_lost_answer_is_a_conflict(client, underwriter):
    quote = draft(underwriter)
    post(client, quote, {"save_token": "page:1"}, edits=0)
    replace_insured(Quote.objects.get(), underwriter, [{"name": "Imported"}])
    assert post(client, quote, {"save_token": "page:2"}, edits=0).status_code == 409


def asks_about_sums(response):
    return "unconfirmed sums" in state(response)["shown"]


@pytest.mark.parametrize(
    ("own", "asked"),
    [
        ({}, False),
        ({"p.0.sums.A1": "0"}, False),
        ({"p.0.sum_insured": "500"}, True),
        ({"p.0.sums.A1": "500"}, True),
        ({"g.0.sums.A1": "500"}, True),
    ],
)
def test_a_new_currency_asks_about_own_sums_until_it_is_undone(client, underwriter, own, asked):
    quote = draft(underwriter)
    post(client, quote, own)
    for currency in ("EUR", "USD"):
        assert asks_about_sums(post(client, quote, own | {"currency": currency})) == asked
    assert not asks_about_sums(post(client, quote, own))


def test_a_new_currency_asks_about_answers_and_base_rates_in_money(examples, underwriter):
    def is_asked(application):
        quote = create_draft(underwriter, application, [])
        return sums_currency_after_edit(quote, [], application | {"currency": "EUR"}, []) == "RUB"

    assert is_asked(MOTOR)
    assert not is_asked(MOTOR | {"covers": [{"risk": "TPL"}]})
    assert is_asked(SMALL_HOUSE | {"answers": {"deductible": "50000"}})
    assert not is_asked(SMALL_HOUSE)


def test_an_amount_comes_back_in_grouped_digits(client, underwriter):
    quote = draft(underwriter)
    answer = state(post(client, quote, {"sum.A1": "450 млн", "p.0.sum_insured": "1 000"}))
    assert answer["amounts"] == {"sum.A1": ["450 млн", "450 000 000"]}
    assert Quote.objects.get().application["covers"][0]["sum_insured"] == "450000000"


def test_a_covers_sum_says_when_the_list_replaces_it(client, underwriter):
    quote = draft(underwriter, [{}, {}])

    def answer(texts):
        return state(post(client, quote, {"p.0.count": "3", "p.1.category": "Drivers"} | texts))

    some, everyone = {"p.0.sums.A1": "500"}, {"p.0.sums.A1": "500", "p.1.sum_insured": "700"}
    group = {"g.0.category": "Drivers", "g.0.sums.A1": "900"}
    assert "replaced:A1" not in answer({})["texts"]
    assert answer(some)["texts"]["replaced:A1"] == "Own sums replace this one (persons: 3)."
    assert answer(group)["texts"]["replaced:A1"].endswith("(Group 1: Drivers).")
    for own in (everyone, some | group):
        assert answer(own)["texts"]["replaced:A1"].startswith("Not used")
        without = answer(own | {"sum.A1": ""})
        assert (without["ready"], without["texts"]["sum:A1"]) == (True, "each has its own")
    assert not answer(some | {"sum.A1": ""})["ready"]


def test_guidance_and_labels_are_on_the_page_but_not_in_each_answer(client, underwriter):
    construction = book("construction")
    limit = next(code for code, risk in construction.risks.items() if risk.is_liability)
    covers = [{"risk": limit, "sum_insured": "1000000"}]
    quote = draft(underwriter, product="construction", variant=None, covers=covers, factors=None)
    page = html.unescape(client.get(f"/quotes/{quote.pk}/edit/").text)
    banded = construction.factors["building_age"]
    assert page.count(banded.guidance.en) == 1
    label = rf"<label>{banded.input_name.en} <input[^>]+> {banded.input_unit.en}"
    assert re.search(label, page)
    assert re.search(rf'name="sum.{limit}"[^>]+aria-label="Limit of liability', page)
    order = re.findall(r'data-when="factor:(\w+)"', page)
    assert (order[0], order[-1]) == ("warranty_years", "clause")
    form = {"variant": "", f"cover.{limit}": "on", "f.building_age.-.on": "on"}
    assert banded.guidance.en not in html.unescape(post(client, quote, form).text)


def test_sums_retyped_in_the_new_currency_are_asked_about_in_the_old(client, underwriter):
    quote = draft(underwriter, [{"sum_insured": "500000"}])
    post(client, quote, {"currency": "EUR"})
    post(client, quote, {"currency": "EUR", "p.0.sum_insured": "5000"})
    assert asks_about_sums(post(client, quote, {}))


@pytest.mark.parametrize("groups", [{}, {"g.0.sums.A1": "500"}])
def test_a_copy_inherits_the_question_and_an_import_answers_it(client, underwriter, groups):
    quote = draft(underwriter, [{"sum_insured": "500000"}])
    post(client, quote, groups | {"currency": "EUR"})
    copy = copy_draft(Quote.objects.get(), underwriter)
    rating = rating_of(copy)
    page_only = set(unfinished(copy, rating)) - set(unfinished(copy, rating, strict=False))
    assert [problem.field for problem in page_only] == ["currency"]
    assert asks_about_sums(client.get(f"/quotes/{copy.pk}/edit/"))
    replace_insured(copy, underwriter, [{"sum_insured": "5000"}])
    assert asks_about_sums(client.get(f"/quotes/{copy.pk}/edit/")) == bool(groups)


def test_texts_that_stop_the_issue_are_told_beside_their_fields(client, underwriter):
    unprintable = "\U0010fffd"
    quote = draft(underwriter, [{"category": "a"}] * 30 + [{"category": unprintable}])
    texts = {"policyholder": unprintable, "address": unprintable, "tax_number": "0000000000"}
    texts |= {"f.cover_time.-.on": "on", "f.cover_time.-.value": "0.8"}
    texts |= {"f.cover_time.-.reason": ".", "action": "show_troubled:on"}
    notes = state(post(client, quote, texts))["notes"]
    marked = {"policyholder", "address", "tax_number", "f.cover_time.-.reason", "p.30.category"}
    assert {note["input"] for note in notes if note["level"] == "error"} == marked


def test_a_long_term_on_rates_by_age_is_a_warning_beside_the_risk(client, underwriter):
    quote = draft(underwriter, [{"sex": "M", "age": 40}], product="group-2018")
    texts = {"variant": "", "cover.G1": "on", "sum.G1": "100 000", "end": "2028-12-31"}
    notes = state(post(client, quote, texts))["notes"]
    assert [(n["input"], n["level"]) for n in notes if "over a year" in n["text"]] == [
        ("cover.G1", "warning")
    ]


def test_the_list_of_problems_names_a_text_that_cannot_be_printed(client, underwriter):
    page = post(client, draft(underwriter), {"address": "1 Sample Street \u0378"})
    assert re.search(r'class="subject">Address</span>\s*<button[^>]*>[^<]*U\+0378', page.text)
