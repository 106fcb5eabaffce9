"""Questions, tables and prices in money, through the API."""

import json
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest

from tariffs.rating import read_application
from tariffs.rating.book import AnswerRef, Band, Ref, Rule, RuleKind
from tests.quoting import FLEET, MOTOR, SMALL_HOUSE, publish_changed
from tests.tariffs import rating
from underwriting.api import schemas
from underwriting.api.bodies import stored_form
from underwriting.quotes.services.pricing import whole_application

pytestmark = pytest.mark.once


def test_every_example_is_stored_as_it_was_read_and_fits_the_schema():
    lines = Path(rating.__file__).with_name("examples.jsonl").read_text().splitlines()
    priced = [case for case in map(json.loads, lines) if "premium" in case["expect"]]
    assert len(priced) > 20
    for case in priced:
        read = read_application(case["application"])
        stored = json.loads(json.dumps(whole_application(*stored_form(read))))
        assert read_application(stored) == read
        schemas.Application.model_validate(stored)


def test_the_catalogue_describes_questions_tables_and_sets(api, examples):
    young = Ref(answer=AnswerRef("drivers.age", Band(None, Decimal(21))))
    buses = Ref(answer=AnswerRef("type", frozenset(["lorry", "bus"])))
    rule = Rule(buses, RuleKind.EXCLUDES, (young,))
    publish_changed("example-motor", lambda book: replace(book, rules=(rule,)))
    motor = api.get("/products/example-motor/versions/2").json()
    travel = api.get("/products/example-travel/versions/1").json()

    assert (motor["insures"], motor["object_name"]["en"]) == ("objects", "Vehicle")
    assert [(q["code"], q["type"], q["maximum"]) for q in motor["questions"]][1:4] == [
        ("power", "number", "1500"),
        ("drivers", "repeated", "5"),
        ("drivers.age", "number", "99"),
    ]
    assert [answer["code"] for answer in motor["questions"][0]["listed"]] == ["car", "lorry", "bus"]
    liability = motor["risks"][1]
    assert (liability["rate_unit"], liability["table"]) == ("money", "liability")
    assert liability["sums"] == [{"low": "400000", "high": "400000"}]
    assert motor["rules"][0]["subject"]["answer"]["condition"] == ["bus", "lorry"]
    assert motor["rules"][0]["targets"][0]["answer"]["condition"]["high"] == "21"
    assert (travel["minimum_premium"], travel["last_start"]) == ("10", "2027-12-31")
    assert (travel["factor_sets"][0]["pick"], travel["factors"][2]["no_row"]) == (
        "lowest",
        "not_applied",
    )

    page = api.get("/products/example-motor/versions/2/tables/hull?offset=6&limit=1").json()
    assert page["table"] == motor["tables"][0]
    assert (page["table"]["keys"], page["table"]["row_count"]) == (["@sum_insured", "type"], 8)
    ((band, codes),) = (row["conditions"] for row in page["rows"])
    assert (band["low"], band["low_included"], codes) == ("3000000", False, ["car"])
    assert page["rows"][0]["ranges"] == [{"low": "3.9", "high": "3.9"}]
    assert api.get("/products/example-motor/versions/2/tables/none").status_code == 404
    assert api.get("/products/example-motor/versions/2/tables/hull?limit=0").status_code == 422


def test_a_quote_keeps_its_answers_ids_and_base_rates(api, examples):
    application = MOTOR | {"insured": FLEET}
    quote = api.post("/quotes", {"application": application, "policyholder": "Sample LLC"}).json()
    assert (quote["application"], quote["unfinished"]) == (application, [])
    hull, liability = schemas.Rating.model_validate(quote["rating"]).lines[:2]
    assert (hull.rate_unit, liability.rate_unit, liability.rate) == ("percent", "money", "5400")
    assert (liability.steps[0].table, liability.steps[0].row) == ("liability", "car")

    topped_up = schemas.Rating.model_validate(api.post("/rate", SMALL_HOUSE).json())
    assert [(a.kind, a.amount) for a in topped_up.adjustments] == [("minimum_premium", "2920.00")]
