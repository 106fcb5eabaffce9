import hashlib
import json
from decimal import Decimal

import pytest

from tariffs.catalogue.store import open_draft
from tariffs.models import Product, TariffVersion
from tariffs.rating import read_application
from tests import word
from tests.advice import advised_version
from tests.pages import pdf_text
from tests.staff_cover import APPLICATION, COVER, PREMIUM, PRODUCT, STAFF
from tests.tariffs.rating.test_cases import CASES
from tests.underwriting.api.conftest import Api
from underwriting.api import bodies, representations
from underwriting.quotes.models import AuthorityLimit, Quote
from underwriting.quotes.services.drafts import save_draft
from underwriting.quotes.services.pricing import whole_application
from underwriting.quotes.services.referrals import approve, refer

pytestmark = pytest.mark.fast

NEW = {"policyholder": "Example LLC", "language": "en", "application": APPLICATION}


def refusal(response):
    return response.status_code, [(e["code"], e["field"]) for e in response.json()["errors"]]


def with_sport(**choice):
    return APPLICATION | {"factors": [{"code": "sport", **choice}]}


def test_the_catalogue_shows_published_versions_only(api):
    version = TariffVersion.objects.get()
    open_draft(version)
    Product.objects.create(code="unreleased", name_en="Unreleased")

    (product,) = api.get("/products").json()
    catalogue = api.get(f"/products/{PRODUCT}/versions/1").json()

    assert product["versions"] == [{"number": 1, "effective_from": str(version.effective_from)}]
    (sport,) = (factor for factor in catalogue["factors"] if factor["code"] == "sport")
    assert sport["name"] == {"ru": "Спорт и отдых", "en": "Sport and leisure"}
    assert sport["options"][0]["ranges"] == [{"low": "0.6", "high": "2.3"}]
    assert len(catalogue["risks"]) == version.risks.count()
    assert refusal(api.get(f"/products/{PRODUCT}/versions/2")) == (404, [("unknown", "")])


def test_the_catalogue_has_advice_variants_ages_and_proposed_risks(underwriter):
    advised_version(published=True)

    catalogue = Api(underwriter).get("/products/combined-2018/versions/1").json()

    advice, by_variant = catalogue["rules"][:2]
    ages = {"low": "0", "high": "17", "low_included": True, "high_included": True}
    assert (advice["advisory"], advice["targets"][0]["ages"]) == (True, ages)
    assert (by_variant["advisory"], by_variant["subject"]["variant"]) == (False, "abroad")
    assert catalogue["factors"][0]["options"][0]["proposed_risks"] == ["A1", "A4"]


def test_every_case_and_every_catalogue_comes_through(underwriter, filings):
    api = Api(underwriter)

    for case in CASES:
        answer = api.post("/rate", case["application"])
        if "error" in case["expect"]:
            assert answer.status_code == 422
            assert case["expect"]["error"] in [e["code"] for e in answer.json()["errors"]]
        else:
            assert answer.json()["premium"] == case["expect"]["premium"]
    assert [api.get(f"/products/{code}/versions/1").status_code for code in filings] == [200] * 5


def test_an_application_is_stored_as_it_was_read():
    for case in CASES:
        if "premium" in case["expect"]:
            read = read_application(case["application"])
            stored = json.loads(json.dumps(whole_application(*bodies.stored_form(read))))
            assert read_application(stored) == read


def test_numbers_nulls_and_padding_are_stored_plainly(api):
    loose = COVER | {"covers": [{"risk": " DEATH_A ", "sum_insured": "SUM"}], "load": None}
    body = json.dumps({"application": loose}).replace('"SUM"', "1e6").replace('"1.2"', "1.2")

    assert api.post("/quotes", body).json()["application"] == COVER | {"currency": "RUB"}


def test_messages_come_in_the_language_asked_for(api):
    answer = api.post("/rate", with_sport(value="9"), accept_language="ru")

    assert refusal(answer) == (422, [("out_of_range", "factors.0.value")])
    assert "0,6–2,3" in answer.json()["errors"][0]["message"]


def test_a_quote_is_created_read_issued_and_downloaded(api):
    created = api.post("/quotes", NEW)
    path = f"/quotes/{created.json()['id']}"
    assert (created.status_code, api.get(path).json()) == (201, created.json())
    assert created.json()["application"]["insured"] == STAFF

    issued = api.post(f"{path}/issue").json()

    assert (issued["status"], issued["premium"]) == ("issued", PREMIUM)
    assert issued["number"].endswith("-000001")
    assert api.post(f"{path}/issue").json() == issued == api.get(path).json()
    files = {d["kind"]: api.client.get(d["url"]).getvalue() for d in issued["documents"]}
    assert [hashlib.sha256(file).hexdigest() for file in files.values()] == [
        document["sha256"] for document in issued["documents"]
    ]
    assert "12,960.00" in pdf_text(files["quote"])
    assert "12,960.00" in word.text(files["quote-word"])
    assert "Amateur football" in pdf_text(files["justification"])


def test_a_retried_create_makes_one_quote(api, senior):
    first = api.post("/quotes", NEW, idempotency_key="a")
    retry = api.post("/quotes", dict(reversed(NEW.items())), idempotency_key="a")
    misused = api.post("/quotes", NEW | {"language": "ru"}, idempotency_key="a")

    assert (first.status_code, retry.status_code, retry.json()) == (201, 200, first.json())
    assert refusal(misused) == (409, [("conflict", "Idempotency-Key")])
    assert Quote.objects.count() == 1
    assert Api(senior).post("/quotes", NEW, idempotency_key="a").status_code == 201


def test_a_refused_create_lists_everything_and_leaves_its_key_free(api):
    bad = {"tax_number": "1", "language": "de", "x": 1, "application": with_sport(value="9")}

    assert refusal(api.post("/quotes", bad, idempotency_key="a")) == (
        422,
        [
            ("invalid", "x"),
            ("unknown", "language"),
            ("invalid", "tax_number"),
            ("out_of_range", "factors.0.value"),
        ],
    )
    assert not Quote.objects.exists()
    assert api.post("/quotes", NEW, idempotency_key="a").status_code == 201


def test_issuing_needs_a_policyholder_and_reasons(api):
    quote = api.post("/quotes", {"application": with_sport(value="1.2")}).json()
    answer = api.post(f"/quotes/{quote['id']}/issue")

    assert refusal(answer) == (
        422,
        [("required", "policyholder"), ("required", "factors.0.reason")],
    )
    assert answer.json()["errors"] == quote["unfinished"]


@pytest.mark.postgresql
def test_a_quote_beyond_authority_is_issued_only_once_approved(api, underwriter, senior):
    AuthorityLimit.objects.create(
        group=underwriter.groups.get(), product=Product.objects.get(), max_premium=Decimal(100)
    )
    issue = f"/quotes/{api.post('/quotes', NEW).json()['id']}/issue"

    assert refusal(api.post(issue)) == (403, [("beyond_authority", "")])
    approve(refer(Quote.objects.get(), underwriter, "Large"), senior)
    assert api.post(issue).json()["status"] == "issued"


def test_a_caller_can_insist_on_the_quote_that_it_read(api, senior):
    quote = api.post("/quotes", NEW).json()
    save_draft(Quote.objects.get(), senior, persons=STAFF[:1])

    answer = api.post(f"/quotes/{quote['id']}/issue?edits={quote['edits']}")

    assert refusal(answer) == (409, [("conflict", "")])


@pytest.mark.parametrize(
    "body",
    ["", "{", b"\xff", '{"load": NaN}', '{"a": 1, "a": 2}', "[" * 17 + "]" * 17, "[" * 10**5],
    ids=["empty", "cut", "not UTF-8", "NaN", "key twice", "nested", "nested past the stack"],
)
def test_unreadable_json_is_a_bad_request(api, body):
    assert refusal(api.post("/rate", body)) == (400, [("invalid", "")])


def test_a_body_may_be_larger_than_a_form_but_has_a_limit(api, monkeypatch):
    padded = json.dumps(APPLICATION) + " " * 11 * 2**20

    assert api.post("/rate", padded).json()["premium"] == PREMIUM
    monkeypatch.setattr(bodies, "MAX_MEGABYTES", 11)
    assert refusal(api.post("/rate", padded)) == (413, [("invalid", "")])


def test_too_many_lines_are_left_out_and_the_answer_says_so(api, monkeypatch):
    monkeypatch.setattr(representations, "MAX_LINES", 1)
    rating = api.post("/rate", APPLICATION).json()

    assert (rating["premium"], rating["lines"], rating["lines_omitted"]) == (PREMIUM, [], True)
