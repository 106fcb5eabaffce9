from datetime import date, timedelta
from itertools import islice

import pytest

from tariffs.rating.term import Term, age_on, month_end
from tests.books import rated
from tests.tariffs.rating.made_up import refusals
from tests.tariffs.rating.oracle import month_ends

day = date.fromisoformat


@pytest.mark.parametrize(
    ("start", "months", "end"),
    [
        ("2027-01-15", 1, "2027-02-14"),
        ("2027-01-31", 1, "2027-02-28"),
        ("2027-01-31", 2, "2027-03-30"),
        ("2028-01-29", 1, "2028-02-28"),
        ("2028-02-29", 12, "2029-02-28"),
        ("2027-12-01", 1, "2027-12-31"),
    ],
)
def test_a_month_ends_before_the_starts_day_or_with_the_calendar(start, months, end):
    assert month_end(day(start), months) == day(end)


def test_months_agree_with_a_walk_through_the_calendar():
    for start in (day("2027-11-25") + timedelta(n) for n in range(130)):
        for number, last in enumerate(islice(month_ends(start), 14), 1):
            whole, over = Term(start, last), Term(start, last + timedelta(1))
            assert (whole.started_months, whole.full_months) == (number, number)
            assert (over.started_months, over.full_months) == (number + 1, number)


@pytest.mark.parametrize(
    ("born", "on", "age"),
    [
        ("1985-03-04", "2027-03-03", 41),
        ("1985-03-04", "2027-03-04", 42),
        ("2000-02-29", "2027-02-27", 26),
        ("2000-02-29", "2027-02-28", 27),
        ("2000-02-29", "2028-02-28", 27),
        ("2027-01-01", "2027-01-01", 0),
    ],
)
def test_age_is_full_years(born, on, age):
    assert age_on(day(born), day(on)) == age


def for_term(product, risk, end, **fields):
    covers = [{"risk": risk, "sum_insured": "1000000"}]
    return rated({"product": product, "start": "2027-01-01", "end": end, "covers": covers} | fields)


@pytest.mark.parametrize(
    ("product", "risk", "end", "share"),
    [
        ("accident-2021", "DEATH_A", "2027-01-07", ("0.10", None)),
        ("accident-2021", "DEATH_A", "2027-01-08", ("0.15", None)),
        ("accident-2021", "DEATH_A", "2027-01-16", ("0.20", None)),
        ("group-2018", "A1", "2027-01-01", ("0.25", None)),
        ("group-2018", "A1", "2027-12-01", ("1.00", None)),
        ("group-2018", "A1", "2028-01-01", ("13", 12)),
        ("construction", "W1", "2027-01-10", ("1.00", None)),
        ("construction", "W1", "2028-01-30", ("12", 12)),
        ("construction", "W1", "2028-01-31", ("13", 12)),
        ("travel-2019", "R1", "2028-01-31", ("396", None)),
    ],
)
def test_the_share_of_a_term(product, risk, end, share):
    variant = {"variant": "individual"} if product == "accident-2021" else {}
    step = for_term(product, risk, end, **variant).lines[0].steps[-1]
    assert (str(step.value), step.divisor) == share


def test_a_term_without_a_rule_is_refused():
    rating = for_term("accident-2021", "DEATH_A", "2028-01-01", variant="individual")
    assert refusals(rating) == [("term", "end")]
