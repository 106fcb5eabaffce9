"""The broker, the underwriter's texts and the payment plan through a quote's life."""

import pytest

from tests.offers import OFFERS
from tests.pages import pdf_text, squeezed
from tests.quoting import APPLICATION, draft
from tests.underwriting.api.conftest import Api
from tests.underwriting.api.test_calls import refusal
from tests.underwriting.quotes.test_editing import post, state
from underwriting.operations.anonymisation import anonymise
from underwriting.operations.verification import differences
from underwriting.quotes.models import Quote, Status
from underwriting.quotes.services.comparison import changes_since_return
from underwriting.quotes.services.drafts import add_alternative, copy_draft, save_draft
from underwriting.quotes.services.guards import QuoteRefused, Stale
from underwriting.quotes.services.issuing import issue_quote
from underwriting.quotes.services.offer_terms import MAX_TEXT, offer_terms_of, unstated_facts
from underwriting.quotes.services.outcomes import bind, decline, renew, revise
from underwriting.quotes.services.pricing import rating_of
from underwriting.quotes.services.referrals import approve, refer, send_back

pytestmark = [pytest.mark.usefixtures("filings"), pytest.mark.once]

TEXTS = {
    "broker": "Primerov Brokers",
    "special_conditions": "Primerov keeps a log.\nNo night work.",
    "subjectivities": "Primerov's passport",
    "excluded": "Anna Primerova",
}
PLAN = {"instalments": 3, "first_percent": "50.5", "first_due": "2027-01-10"}
TERMS = TEXTS | {"payment_plan": PLAN}
TYPED = TEXTS | {"instalments": "3", "first_percent": "50,5", "first_due": "2027-01-10"}


@pytest.fixture
def client(client, underwriter):
    client.force_login(underwriter)
    return client


@pytest.fixture
def quote(underwriter):
    return save_draft(draft(underwriter, factors=None), underwriter, details=TERMS)[0]


def notes(response):
    return {
        note["input"]: (note["level"], squeezed(note["text"])) for note in state(response)["notes"]
    }


def client_quote(quote):
    return pdf_text(quote.documents.get(kind="quote").file.read())


def test_the_page_saves_the_terms_and_lists_the_instalments(client, underwriter):
    quote = draft(underwriter)
    crlf = {"special_conditions": " Primerov keeps a log.\r\n\r\nNo night work.\r\n"}
    answer = state(post(client, quote, TYPED | crlf))
    assert offer_terms_of(Quote.objects.get()) == TERMS
    assert answer["ready"] and "instalments" in answer["shown"]
    assert answer["texts"]["instalments"].replace("\xa0", " ").splitlines() == [
        "1,929.10 ₽ by 10 Jan 2027",
        "945.45 ₽ by 1 May 2027",
        "945.45 ₽ by 1 Sep 2027",
    ]
    page = client.get(f"/quotes/{quote.pk}/edit/").text
    assert 'id="offer" open' in page and "Primerov keeps a log.\nNo night work." in page


def test_a_faulty_term_is_kept_told_beside_its_field_and_stops_the_issue(client, underwriter):
    quote, long = draft(underwriter), "x" * (MAX_TEXT + 1)
    typed = {"instalments": "four", "special_conditions": long, "broker": "\ue000"}
    found = notes(post(client, quote, typed))
    assert {name: level for name, (level, _text) in found.items()} == dict.fromkeys(typed, "error")
    assert "10,001 characters. The limit is 10,000" in found["special_conditions"][1]
    page = client.get(f"/quotes/{quote.pk}/edit/").text
    assert 'value="four"' in page and long in page
    with pytest.raises(QuoteRefused, match="not finished"):
        issue_quote(Quote.objects.get(), underwriter)


def test_a_shorter_term_shows_that_the_instalments_no_longer_fit(client, quote):
    found = notes(post(client, quote, TYPED | {"end": "2027-02-28"}))
    assert "Instalment 3 would fall due on 1 Mar 2027" in found["instalments"][1]


def test_a_first_payment_in_the_past_is_a_warning(client, quote):
    response = post(client, quote, {"first_due": "2025-01-10"})
    assert notes(response)["first_due"][0] == "warning" and state(response)["ready"]


def test_someone_both_excluded_and_charged_for_is_a_warning(client, underwriter):
    quote = draft(underwriter)
    listed = {"p.0.name": "Образцов Борис", "p.0.age": "40", "listed": "1"}
    level, text = notes(post(client, quote, listed | {"excluded": "ОБРАЗЦОВ Борис, пилот"}))[
        "excluded"
    ]
    assert level == "warning" and text.startswith("No. 1 on the list")
    assert "excluded" not in notes(post(client, quote, listed | {"excluded": "Образцов Глеб"}))


def test_control_characters_pasted_into_a_text_do_not_stop_the_issue(client, underwriter):
    quote = draft(underwriter)
    post(client, quote, dict.fromkeys(TEXTS, "One\x01\x0btwo\x1f\ufeff"))
    assert (
        client_quote(issue_quote(Quote.objects.get(), underwriter, strict=True)).count("two") == 4
    )


def test_a_senior_sees_the_terms_and_any_change_to_them_voids_the_approval(
    client, quote, underwriter, senior
):
    referred = refer(quote, underwriter, "Please")
    client.force_login(senior)
    page = client.get(referred.get_absolute_url()).text
    assert all(text in page for text in ("Primerov Brokers", "No night work.", "945.45"))
    approve(referred, senior)
    client.force_login(underwriter)
    post(client, quote, TYPED)
    assert Quote.objects.get().status == Status.APPROVED
    post(client, quote, TYPED | {"subjectivities": ""})
    assert Quote.objects.get().status == Status.DRAFT


def test_a_senior_sees_which_terms_changed_since_the_return(quote, underwriter, senior):
    returned = send_back(refer(quote, underwriter, "Please"), senior, "No exclusions")
    changed, rating = save_draft(returned, underwriter, details={"excluded": ""})
    (row,) = changes_since_return(changed, rating)["Terms of the offer"]
    assert row.cells == ["Anna Primerova", ""]


def test_a_quote_returned_by_an_earlier_release_shows_no_change_of_terms(underwriter, senior):
    returned = send_back(refer(draft(underwriter), underwriter, "Please"), senior, "Why?")
    del returned.returned_state["columns"]["en"]["Terms of the offer"]
    assert changes_since_return(returned, rating_of(returned)) == {}


def test_copies_carry_the_terms_and_a_renewal_drops_those_of_the_last_term(
    client, quote, underwriter
):
    other = add_alternative(quote, underwriter)
    issued = issue_quote(quote, underwriter)
    for copy in (other, copy_draft(issued, underwriter), revise(issued, underwriter)):
        assert offer_terms_of(copy) == TERMS
    with pytest.raises(Stale):
        save_draft(issued, underwriter, details={"broker": "Another"})
    renewal = renew(bind(issued, underwriter), underwriter)
    plan = {"instalments": 3, "first_percent": "50.5"}
    assert offer_terms_of(renewal) == TERMS | {"subjectivities": "", "payment_plan": plan}
    assert "Primerov&#x27;s passport" in client.get(f"/quotes/{renewal.pk}/renewal/").text


def test_anonymising_erases_the_texts_from_the_quote_and_its_documents(quote, underwriter):
    issued = decline(issue_quote(quote, underwriter), underwriter, "Too dear")
    assert client_quote(issued).count("Primerov") == 4
    anonymise(issued)
    issued = Quote.objects.get()
    assert "Primerov" not in str(offer_terms_of(issued)) + client_quote(issued)
    assert "1,929.10" in client_quote(issued)
    assert differences(issued) == []


def test_the_api_takes_the_terms_and_gives_the_instalments(underwriter):
    api, application = Api(underwriter), APPLICATION | {"factors": []}
    plain = api.post("/quotes", {"application": application}).json()
    assert plain["payment_plan"] == {} and plain["broker"] == ""
    assert plain["instalments"] == [{"due": "2027-01-01", "amount": "3820.00"}]
    loose = {"payment_plan": PLAN | {"instalments": "3", "interval_months": None}}
    made = api.post("/quotes", TERMS | loose | {"application": application}).json()
    assert {key: made[key] for key in TERMS} == TERMS
    assert [part["amount"] for part in made["instalments"]] == ["1929.10", "945.45", "945.45"]


@pytest.mark.parametrize(
    ("keys", "code", "field"),
    [
        ({"broker": "x" * 201}, "invalid", "broker"),
        ({"excluded": ["Anna"]}, "invalid", "excluded"),
        ({"payment_plan": 4}, "invalid", "payment_plan"),
        ({"payment_plan": {"instalments": 13}}, "term", "payment_plan.instalments"),
        ({"payment_plan": PLAN | {"instalments": 99}}, "invalid", "payment_plan.instalments"),
    ],
)
def test_the_api_refuses_a_faulty_term_by_its_path(underwriter, keys, code, field):
    response = Api(underwriter).post("/quotes", keys | {"application": APPLICATION})
    assert refusal(response) == (422, [(code, field)])
    assert not Quote.objects.exists()


@pytest.mark.parametrize(
    ("value", "answers", "fields"),
    [
        ("0.9", {}, ["answers.deductible_kind"]),
        ("0.9", {"deductible": "50"}, []),
        ("1", {}, []),
    ],
)
def test_a_coefficient_whose_fact_is_blank_is_a_warning(value, answers, fields):
    factors = [{"code": "deductible", "value": value}, {"code": "currency", "value": "1.01"}]
    trip = OFFERS["trip"]("en").changed(factors=factors, answers=answers, insured=[])
    assert trip.rating.premium
    assert [warning.field for warning in unstated_facts(trip.rating)] == fields


def test_the_page_points_at_the_blank_facts_and_the_quote_can_still_be_issued(client, underwriter):
    quote = OFFERS["construction"]("en").changed(answers={}).create(underwriter)
    response = client.get(f"/quotes/{quote.pk}/edit/")
    warnings = [item for item in response.context["problems"] if "will not say" in item.text]
    assert [len(item.inputs) for item in warnings] == [1, 1]
    assert [item.text.split("”")[0] for item in warnings] == [
        "Answer “Insured works",
        "Answer “Kind of deductible",
    ]
    assert response.context["state"]["ready"]
