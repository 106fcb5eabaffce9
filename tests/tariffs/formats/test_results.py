from decimal import Decimal

import pytest
from django.utils import translation

from tariffs.catalogue.pricing import price
from tariffs.formats.numbers import Unreadable
from tariffs.formats.results import parse_json, rating_json
from tariffs.rating import read_application
from tests.books import rated
from tests.tariffs.rating import generated
from tests.tariffs.rating.made_up import refusals

ASKED = {
    "product": "group-2018",
    "start": "2027-01-01",
    "end": "2028-01-31",
    "covers": [{"risk": "G1", "sum_insured": "1e6"}],
}


def test_a_json_number_is_the_decimal_it_spells():
    assert parse_json(b"\xef\xbb\xbf[0.1000000000000000055]") == [Decimal("0.1000000000000000055")]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"a": 1,\n}', "line 2, column 1"),
        ('{"a": 1, "a": 2}', "given twice"),
        ("[NaN]", "NaN"),
        (b'"\xe0\xe1\xe2"', "not UTF-8"),
        ("[" * 100_000, "nested too deeply"),
        ("9" * 5000, "huge number"),
    ],
    ids=lambda value: value[:12],
)
def test_unreadable_json_says_why(text, words):
    with pytest.raises(Unreadable, match=words):
        parse_json(text)


def test_a_line_gives_plain_decimals_and_leaves_its_division_undone():
    (line,) = rating_json(rated(ASKED | {"insured": [{"sex": "M", "age": 42, "count": 2}]}))[
        "lines"
    ]
    figures = [line[key] for key in ("sum_insured", "count", "rate", "premium")]
    assert figures == ["1000000", 2, "0.556833333333", "11136.66"]
    steps = [(step["kind"], step["value"], step.get("divisor")) for step in line["steps"]]
    assert steps == [("base_rate", "0.514", None), ("term", "13", "12")]


def test_an_error_in_a_list_has_its_row_and_names_what_is_allowed_but_not_the_person():
    rating = rated(ASKED | {"insured": [{"name": "Образцов", "sex": "M", "age": 66, "row": 14}]})
    with translation.override("ru"):
        (error,) = rating_json(rating)["errors"]
    assert (error["code"], error["field"], error["row"]) == ("no_rate", "insured.0", 14)
    assert error["message"].endswith("Возраст по методике: 18–65.")
    assert "Образцов" not in error["message"]


def test_every_message_met_is_translated():
    for seed in range(300):
        rating = rated(generated.application(seed))
        messages = {}
        for language in ("en", "ru"):
            with translation.override(language):
                answer = rating_json(rating)
            problems = answer.get("errors") or answer["warnings"]
            messages[language] = {problem["message"] for problem in problems}
        assert not messages["en"] & messages["ru"]


@pytest.mark.usefixtures("filings")
def test_without_a_version_the_cause_is_named():
    def why(**changes):
        return refusals(price(read_application(ASKED | changes))[1])

    assert why(product="none") == [("unknown", "product")]
    assert why(start="2018-09-11") == [("no_rate", "start")]
    assert why(start="soon") == [("invalid", "start")]
