"""Base rates and coefficients from tables, prices in money, and the settings that go with them."""

import itertools
import random
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from django.utils import translation

from tariffs.formats.display import show
from tariffs.formats.notation import dump_condition, dump_rows, load_condition, load_rows
from tariffs.formats.results import rating_json
from tariffs.rating import read_application
from tariffs.rating.book import (
    FactorSet,
    LongTermRule,
    NoRow,
    Option,
    Pick,
    RateUnit,
    TermStep,
    TermUnit,
)
from tariffs.rating.conditions import exactly
from tariffs.rating.formula import line_premium, rated_sum
from tariffs.rating.summary import waterfall
from tariffs.rating.tables import overlap
from tariffs.rating.target import find_target, levers, with_values
from tariffs.rating.text import Name
from tests.books import book as example
from tests.books import rated
from tests.tariffs.rating.made_up import (
    asking,
    factor,
    priced,
    question,
    ranges,
    refusals,
    small_book,
    table,
    table_book,
    table_factor,
)
from tests.tariffs.rating.test_cases import EXAMPLE_CASES

TYPE = question("type", "choice", "car lorry bus")
IN_MONEY = {"rate_unit": RateUnit.MONEY}


def fleet(*types):
    return [{"answers": {"type": code}} for code in types]


def premiums(rating):
    assert rating.errors == ()
    return [line.premium for line in rating.lines]


def test_the_index_finds_exactly_the_rows_that_a_scan_finds():
    rng = random.Random(1)

    def band():
        low, high = sorted(rng.sample(range(12), 2))
        ends = rng.choice([f"{low},{high}", f"{low},", f",{high}"])
        return rng.choice(["*", f"[{low}]", rng.choice("[(") + ends + rng.choice("])")])

    def conditions():
        return [band(), rng.choice(["*", "a", "b", "c", "a|c"]), band()]

    for size in (0, 1, 2, 30, 200):
        made = table("T", "x y z", *(" ".join([*conditions(), "1"]) for _ in range(size)))
        points = itertools.product([None, 0, 5, Decimal("5.5"), 11], [None, "a"], [None, 3, 12])
        wanted = [list(map(exactly, point)) for point in points]
        for each in wanted + [list(map(load_condition, conditions())) for _ in range(40)]:
            scan = [i for i, row in enumerate(made.rows) if all(map(overlap, row.conditions, each))]
            assert sorted(made.meeting(each)) == scan
        assert load_rows(dump_rows(made.rows)) == made.rows


@pytest.mark.parametrize(
    ("key", "stored", "words"),
    [
        ("power", "[70]", "70"),
        ("power", "[1,10]", "1–10"),
        ("power", "(,70]", "up to 70"),
        ("power", "(,70)", "under 70"),
        ("power", "(70,150]", "over 70 to 150"),
        ("power", "[70,150)", "from 70, under 150"),
        ("power", "(150,)", "over 150"),
        ("power", "*", "any"),
        ("type", "bus|car", "car / bus"),
    ],
)
def test_a_condition_is_stored_and_put_in_words(key, stored, words):
    condition = load_condition(stored)
    with translation.override("en"):
        assert show(example("example-motor").table_keys[key].describe(condition)) == words
    assert dump_condition(condition) == stored


def test_every_kind_of_key_selects_its_row():
    keys = "@days @months @age @sex @head_count @currency @sum_insured alarm built"
    right = ["[365]", "[12]", "[40]", "F", "[3]", "RUB", "[100000]", "no", "[20010203,20010203]"]
    wrong = ["[364]", "[11]", "[41]", "M", "[1]", "EUR", "[99999]", "yes", "(20010203,)"]
    rows = [" ".join([*right[:at], wrong[at], *right[at + 1 :], "9"]) for at in range(len(right))]
    book = table_book(
        [question("alarm", "yes_no"), question("built", "date")],
        [table("A", keys, *rows, " ".join([*right, "2"]))],
    )
    answers = {"alarm": False, "built": "2001-02-03"}

    rating = priced(book, answers=answers, insured=[{"sex": "F", "age": 40, "count": 3}])

    assert rating.premium == 6000
    assert refusals(priced(book, answers=answers, insured=[{"count": 3}])) == [
        ("required", "insured.0.birth_date"),
        ("required", "insured.0.sex"),
    ]


def test_a_factor_by_sum_insured_has_a_row_for_each_line():
    by_sum = table("size", "@sum_insured", "(,1000] 2", "(1000,) 0.5..0.9")
    book = replace(small_book({"A": "1", "B": "1"}, table_factor("size")), tables={"size": by_sum})

    rating = priced(
        book, insured=[{"sums": {"A": "1000"}}], factors=[{"code": "size", "value": "0.5"}]
    )

    assert premiums(rating) == [20, 500]


def test_a_missing_row_names_the_table_and_the_facts():
    (case,) = (c for c in EXAMPLE_CASES if c["name"] == "example-property-refused-0")
    with translation.override("en"):
        (error,) = rating_json(rated(case["application"]))["errors"]
    assert error == {
        "code": "no_rate",
        "field": "insured.0",
        "message": "The table “Fire rates” has no row for: wood, warehouse.",
    }


def test_overlapping_rows_and_missing_tables_are_refused_rather_than_guessed():
    twice = table_book([TYPE], [table("A", "type", "car 1", "* 2")])
    assert refusals(priced(twice, insured=fleet("car"))) == [("conflict", "insured.0")]
    for broken in (
        table_book([], [table("A", "type", "car 1")]),
        table_book([], [], risk={"table": "A", "rates": ()}),
        table_book([], [], table_factor("k")),
        table_book([], [table("k", "type", "car 1")], table_factor("k")),
    ):
        assert refusals(priced(broken)) == [("no_rate", "covers.0.risk")]


@pytest.mark.parametrize(
    ("pick", "ages", "premium"),
    [
        ("highest", [20, 60], 1800),
        ("lowest", [20, 60], 900),
        ("highest", [40, 60], 1000),
        ("highest", [20, 40], 1800),
        ("lowest", [20, 40], 1000),
        ("lowest", [40, 60], 900),
    ],
)
def test_over_a_repeated_question_a_set_without_a_row_counts_as_one(pick, ages, premium):
    book = table_book(
        [question("drivers", "repeated"), question("drivers.age", "number")],
        [table("k", "drivers.age", "(,25) 1.8", "[60,) 0.9")],
        table_factor("k", pick=Pick(pick), no_row=NoRow.NOT_APPLIED),
    )
    assert priced(book, answers={"drivers": [{"age": age} for age in ages]}).premium == premium


def test_a_repeated_question_is_needed_only_by_the_rows_that_read_it():
    book = table_book(
        [
            question("anyone", "yes_no"),
            question("drivers", "repeated"),
            question("drivers.age", "number"),
        ],
        [table("k", "anyone drivers.age", "yes * 2.3", "no (,25) 1.8", "no [25,) 1")],
        table_factor("k"),
    )
    assert priced(book, answers={"anyone": True}).premium == 2300
    assert refusals(priced(book, answers={"anyone": False})) == [
        ("required", "insured.0.answers.drivers")
    ]
    assert refusals(priced(book, answers={"anyone": False, "drivers": [{"age": 30}, {}]})) == [
        ("required", "insured.0.answers.drivers.1.age")
    ]


MIXED = table_book(
    [TYPE],
    [table("k", "type", "car 2", "lorry 0.5..0.9")],
    table_factor("k", no_row=NoRow.NOT_APPLIED),
)


def test_a_shared_value_is_for_the_rows_that_give_a_range():
    rating = priced(
        MIXED, insured=fleet("car", "lorry", "bus"), factors=[{"code": "k", "value": "0.7"}]
    )
    assert premiums(rating) == [2000, 700, 1000]
    assert [problem.field for problem in rating.missing_reasons] == ["factors.0.reason"]


@pytest.mark.parametrize(
    ("kind", "value", "shared", "own"),
    [
        ("car", "0.7", "out_of_range", "out_of_range"),
        ("lorry", "1", "out_of_range", "out_of_range"),
        ("lorry", None, "required", "required"),
        ("bus", "0.7", "not_applicable", "not_applicable"),
    ],
)
def test_a_value_that_no_row_takes_is_refused(kind, value, shared, own):
    choices = {"factors": [{"code": "k", "value": value}]}
    assert refusals(priced(MIXED, insured=fleet(kind), **choices)) == [(shared, "factors.0.value")]
    assert refusals(priced(MIXED, insured=[fleet(kind)[0] | choices])) == [
        (own, "insured.0.factors.0.value")
    ]


def test_a_table_factor_needs_listing_only_for_a_range():
    assert priced(MIXED, insured=fleet("car")).missing_reasons == ()
    assert priced(MIXED, insured=fleet("bus"), factors=[{"code": "k"}]).premium == 1000
    (error,) = priced(MIXED, insured=fleet("car", "lorry")).errors
    assert (str(error.code), error.field, error.factor) == ("required", "factors", "k")


BASES = table_book(
    [TYPE], [table("A", "type", "car 100..300", "lorry 200..500", "bus 50")], risk=IN_MONEY
)


def with_base(base, *types, **cover):
    covers = [{"risk": "A", "sum_insured": "1000", "base": base} | cover]
    return priced(BASES, covers=covers, insured=fleet(*types))


def test_a_chosen_base_must_suit_every_range_and_needs_a_reason():
    rating = with_base("250", "car", "lorry", "bus")

    assert premiums(rating) == [250, 250, 50]
    assert [base.allowed for base in rating.base_ranges] == [ranges("200..300")]
    assert [problem.field for problem in rating.missing_reasons] == ["covers.0.reason"]
    assert with_base("250", "car", reason="A clean record").missing_reasons == ()
    assert with_base(None, "bus").missing_reasons == ()
    assert refusals(with_base("150", "car", "lorry")) == [("out_of_range", "covers.0.base")]
    assert refusals(with_base(None, "car")) == [("required", "covers.0.base")]
    assert refusals(with_base("60", "bus")) == [("out_of_range", "covers.0.base")]


def test_a_base_is_refused_where_the_rate_is_filed():
    covers = [{"risk": "A", "sum_insured": "1000", "base": "2"}]
    rating = priced(small_book({"A": "1"}), covers=covers)
    assert refusals(rating) == [("out_of_range", "covers.0.base")]


def test_a_price_in_money_cannot_exceed_a_sum_in_the_same_currency():
    book = table_book([], [table("A", "", "2500")], risk=IN_MONEY)
    foreign = table_book([], book.tables.values(), risk=IN_MONEY | {"sum_currency": "EUR"})

    assert priced(book, sum_insured="2500").premium == 2500
    assert refusals(priced(book, sum_insured="2499")) == [("rate_over_100", "covers.0.risk")]
    (line,) = rating_json(priced(foreign, sum_insured="30"))["lines"]
    assert (line["premium"], line["rate_unit"], line["sum_currency"]) == ("2500.00", "money", "EUR")


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"sum_insured": "99"}, "covers.0.sum_insured"),
        ({"groups": [{"sums": {"A": "201"}}]}, "groups.0.sums.A"),
        ({"insured": [{}, {"sum_insured": "201"}]}, "insured.1.sum_insured"),
        ({"insured": [{"sums": {"A": "499"}}]}, "insured.0.sums.A"),
    ],
)
def test_a_sum_outside_those_allowed_is_refused_where_it_was_given(fields, field):
    book = table_book([], [], risk={"sums": ranges("100..200 500")})
    assert refusals(priced(book, **{"sum_insured": "500"} | fields)) == [("out_of_range", field)]


def test_a_fixed_sum_is_not_replaced_by_the_one_sum_of_an_entry():
    book = table_book([], [], risk={"sums": ranges("500")})
    insured = [{"sum_insured": "9000"}, {"sum_insured": "0"}, {}]

    rating = priced(book, covers=[{"risk": "A"}], insured=insured)

    assert [(line.insured, line.sum_insured) for line in rating.lines] == [(0, 500), (2, 500)]


def test_a_cover_needs_no_sum_if_every_entry_has_one():
    fields = {"covers": [{"risk": "A"}], "groups": [{"sex": "F", "sums": {"A": "300"}}]}
    insured = [{"sex": "M", "sum_insured": "100"}, {"sex": "M", "sums": {"A": "200"}}, {"sex": "F"}]
    book = small_book({"A": "1"})

    assert premiums(priced(book, insured=insured, **fields)) == [1, 2, 3]
    assert refusals(priced(book, insured=[*insured, {"sex": "M"}], **fields)) == [
        ("invalid", "covers.0.sum_insured")
    ]


@pytest.mark.parametrize(("pick", "premium", "passed"), [("lowest", 400, 2), ("highest", 1500, 2)])
def test_only_one_coefficient_of_a_set_applies_and_counts_towards_the_bounds(pick, premium, passed):
    options = [Option("ski", ranges("2")), Option("dive", ranges("3"))]
    book = small_book(
        {"A": "1"},
        factor("sport", options, many=True, factor_set="s"),
        factor("club", "0.8", factor_set="s"),
        factor("other", "0.5"),
        factor_sets={"s": FactorSet("s", Name(en="s"), Pick(pick))},
        total_bounds=ranges("0.4..1.5")[0],
    )
    chosen = [{"code": "sport", "option": option.code} for option in options]

    rating = priced(book, factors=[*chosen, {"code": "club"}, {"code": "other"}])

    assert (rating.premium, len(rating.pricings[0].passed_over)) == (premium, passed)


@pytest.mark.parametrize(
    ("unit", "sum_insured", "premium"),
    [("1", "149", "3.00"), ("1", "150", "6.00"), ("10", "1500", "60.00"), ("0.5", "175", "6.00")],
)
def test_each_line_is_rounded_to_the_unit_before_its_count(unit, sum_insured, premium):
    book = small_book({"A": "1"}, rounding=Decimal(unit))
    assert str(priced(book, sum_insured=sum_insured, insured=[{"count": 3}]).premium) == premium


def test_the_minimum_premium_is_an_adjustment():
    book = small_book({"A": "1"}, minimum_premium=Decimal(1000))
    topped_up, exact = priced(book, sum_insured="12345"), priced(book)

    assert (str(topped_up.premium), str(topped_up.lines_premium)) == ("1000.00", "123.45")
    assert rating_json(topped_up)["adjustments"] == [
        {"kind": "minimum_premium", "amount": "876.55"}
    ]
    assert "adjustments" not in rating_json(exact)


def scale(*steps):
    return tuple(
        TermStep(TermUnit(unit), up_to, Decimal(percent)) for unit, up_to, percent in steps
    )


@pytest.mark.parametrize(
    ("rule", "end", "premium"),
    [
        ("refused", "2028-01-01", 1400),
        ("refused", "2028-06-30", 1400),
        ("refused", "2028-07-01", None),
        ("days", "2027-03-31", 400),
        ("days", "2028-12-30", 2000),
        ("years_and_scale", "2028-12-31", 2000),
        ("years_and_scale", "2029-01-01", 2400),
        ("years_and_scale", "2029-04-01", 3400),
    ],
)
def test_steps_can_pass_a_year_and_come_before_the_rule(rule, end, premium):
    steps = scale(("days", 5, 5), ("days", 366, 100), ("months", 3, 40), ("months", 18, 140))
    book = small_book({"A": "1"}, term_scale=steps, long_term=LongTermRule(rule))
    assert priced(book, end=end).premium == premium


def test_cover_can_start_on_the_last_start_date_and_no_later():
    book = small_book({"A": "1"}, last_start=date(2027, 1, 1))
    assert priced(book).premium == 1000
    assert refusals(priced(book, start="2027-01-02", end="2028-01-01")) == [("no_rate", "start")]


def test_every_example_follows_the_plain_formula_and_its_waterfall_adds_up():
    for case in (case for case in EXAMPLE_CASES if "premium" in case["expect"]):
        rating = rated(case["application"])
        policy = rating.policy
        for line in rating.lines:
            amount = rated_sum(line.sum_insured, line.risk.in_money)
            plain = line_premium(
                amount, line.rate, policy.places, line.persons, policy.book.rounding
            )
            assert line.premium == plain
        stages = waterfall(rating)
        assert sum(stage.change for stage in stages) == stages[-1].after == rating.premium
        rounding = (s.change for s in stages if s.title[0] == "Rounding of the lines")
        assert abs(sum(rounding)) <= policy.rounding_unit * policy.head_count * len(policy.covers)


def aim(book, target, locked=(), **fields):
    asked = asking(book, **fields)
    outcome = find_target(book, read_application(asked), Decimal(target), locked)
    assert priced(book, **with_values(asked, outcome.proposal.values)).premium == (
        outcome.proposal.premium
    )
    return outcome


def test_the_target_price_moves_a_chosen_base_but_not_the_fixed_rows():
    covers = [{"risk": "A", "sum_insured": "280"}]

    outcome = aim(BASES, "501", covers=covers, insured=fleet("car", "lorry", "bus"))

    assert (outcome.lowest, outcome.highest, outcome.miss) == (450, 610, 0)
    assert outcome.proposal.values == {"covers.0": Decimal("225.5")}


def test_the_target_price_knows_table_ranges_rounding_and_the_minimum_premium():
    book = replace(MIXED, rounding=Decimal(100), minimum_premium=Decimal(2650))
    fields = {"insured": fleet("car", "lorry"), "factors": [{"code": "k"}]}

    outcome = aim(book, "2810", **fields)

    assert (outcome.lowest, outcome.highest, outcome.proposal.premium) == (2650, 2900, 2800)
    assert aim(book, "2600", **fields).out_of_reach


def test_a_coefficient_that_competes_in_its_set_is_not_a_lever():
    factors = [factor(code, "0.5..1", factor_set="s") for code in "ab"]
    book = small_book({"A": "1"}, *factors, factor_sets={"s": FactorSet("s", Name(), Pick.LOWEST)})
    a, b = ({"code": code, "value": "0.9"} for code in "ab")

    assert [lever.field for lever in levers(priced(book, factors=[a]))] == ["factors.0"]
    assert levers(priced(book, factors=[a, b])) == []
