"""Applications whose premium or refusal was worked out apart from the engine, in fractions."""

import json
from pathlib import Path

import pytest

from tariffs.catalogue.pricing import price
from tariffs.rating import read_application


def read_cases(name):
    lines = Path(__file__).with_name(name).read_text(encoding="utf-8").splitlines()
    return [json.loads(line) for line in lines]


CASES = read_cases("quotes.jsonl")
EXAMPLE_CASES = read_cases("examples.jsonl")


def outcome(rating, expect):
    if "error" in expect:
        codes = [str(problem.code) for problem in rating.errors]
        return {"error": expect["error"] if expect["error"] in codes else codes}
    lines = [
        {"insured": line.insured, "risk": line.risk.code, "premium": str(line.premium)}
        for line in rating.lines
    ]
    return {"premium": str(rating.premium), "lines": lines}


@pytest.mark.parametrize(
    ("tariffs", "cases", "count"), [("filings", CASES, 168), ("examples", EXAMPLE_CASES, 68)]
)
@pytest.mark.django_db
def test_every_case_comes_out_to_the_kopeck_from_the_stored_tariffs(request, tariffs, cases, count):
    request.getfixturevalue(tariffs)
    found = [
        (case["name"], outcome(price(read_application(case["application"]))[1], case["expect"]))
        for case in cases
    ]
    assert len(found) == count
    assert found == [(case["name"], case["expect"]) for case in cases]
