import itertools
import random
from copy import deepcopy
from decimal import Decimal

import pytest

from tariffs.rating import rate, read_application
from tariffs.rating.book import Band, BandSource, FactorKind, Option
from tariffs.rating.target import find_target, levers, with_values
from tests.books import book as filing
from tests.tariffs.rating.made_up import asking, factor, priced, ranges, small_book

WIDE = small_book({"A": "1"}, factor("a", "0.5..2"), factor("b", "0.5..2"), factor("c", "0.95"))


def choices(**values):
    return [{"code": code, "value": value} for code, value in values.items()]


def aim(book, target, locked=(), **fields):
    return find_target(
        book, read_application(asking(book, **fields)), target and Decimal(target), locked
    )


def values(outcome):
    return [str(value) for value in outcome.proposal.values.values()]


def test_the_reach_is_every_lever_at_its_end():
    outcome = aim(WIDE, None, factors=choices(a="1", b="1", c=None))
    assert (str(outcome.lowest), str(outcome.highest)) == ("237.50", "3800.00")
    assert outcome.proposal is None


def test_levers_move_evenly_to_short_values():
    outcome = aim(WIDE, "810", factors=choices(a="1", b="1"))
    assert values(outcome) == ["0.9", "0.9"]
    assert (outcome.proposal.premium, outcome.miss, outcome.out_of_reach) == (810, 0, False)


def test_only_one_lever_takes_the_further_digits_that_the_target_needs():
    outcome = aim(WIDE, "777.77", factors=choices(a="1", b="1"))
    assert outcome.miss == 0
    assert sorted(values(outcome), key=len) == ["0.88", "0.88383"]


def test_a_locked_choice_keeps_its_value_and_narrows_the_reach():
    outcome = aim(WIDE, "900", ["factors.0"], factors=choices(a="1.2", b="1"))
    assert outcome.proposal.values == {"factors.1": Decimal("0.75")}
    assert (outcome.lowest, outcome.highest) == (600, 2400)


@pytest.mark.parametrize(("target", "ends", "miss"), [("100", "0.5", 150), ("4100", "2", -100)])
def test_a_target_out_of_reach_gets_the_nearest_end_and_the_distance(target, ends, miss):
    outcome = aim(WIDE, target, factors=choices(a="1", b="1"))
    assert (values(outcome), outcome.miss, outcome.out_of_reach) == ([ends, ends], miss, True)


def test_a_target_already_met_changes_nothing():
    assert values(aim(WIDE, "1234", factors=choices(a="1.234", b="1"))) == ["1.234", "1"]


def test_with_nothing_to_move_the_premium_is_its_own_reach():
    outcome = aim(WIDE, "900", factors=choices(c=None))
    assert (outcome.lowest, outcome.highest, outcome.miss, values(outcome)) == (950, 950, 50, [])


def test_a_target_in_a_gap_gets_the_nearer_side():
    book = small_book({"A": "1"}, factor("a", "0.8..0.9 1.1..1.3"))
    outcome = aim(book, "980", factors=choices(a="1.2"))
    assert (values(outcome), outcome.miss, outcome.out_of_reach) == (["0.9"], -80, False)


def test_another_lever_bridges_a_gap():
    book = small_book({"A": "1"}, factor("a", "0.8..0.9 1.1..1.3"), factor("b", "0.5..2"))
    assert aim(book, "1000", factors=choices(a="1.2", b="1.2")).miss == 0


def test_a_narrow_lever_gives_way_so_that_a_wide_one_can_rise_within_the_total_bound():
    book = small_book(
        {"A": "1", "B": "1"},
        factor("wide", "1..4"),
        factor("narrow", "1..3", risks=frozenset("A")),
        total_bounds=ranges("0.1..4")[0],
    )
    outcome = aim(book, "9000", factors=choices(wide="1", narrow="2"))
    assert (values(outcome), outcome.highest) == (["4", "1"], 8000)


def test_no_rate_is_taken_above_the_sum_insured():
    book = small_book({"A": "30", "B": "1"}, factor("a", "1..10"))
    assert str(aim(book, None, factors=choices(a="1")).highest) == "103333.33"


def test_empty_and_refused_values_are_found_too():
    factors = [{"code": "a"}, {"code": "b", "value": "9"}]
    assert aim(WIDE, "1500", factors=factors).miss == 0
    refused = aim(WIDE, "1500", ["factors.1"], factors=factors)
    assert [(e.code, e.field) for e in refused.errors] == [("out_of_range", "factors.1.value")]


def test_bounds_that_no_unlocked_value_can_meet_are_reported():
    book = small_book(
        {"A": "1"}, factor("a", "1..9"), factor("b", "1..2"), total_bounds=ranges("0.1..4")[0]
    )
    outcome = aim(book, "1000", ["factors.0"], factors=choices(a="5", b="1"))
    assert {error.code for error in outcome.errors} == {"total_out_of_range"}
    assert outcome.lowest is outcome.proposal is None


def test_a_head_count_makes_steps_and_the_nearest_is_taken():
    outcome = aim(WIDE, "900007", factors=choices(a="1"), insured=[{"count": 1000}])
    assert (outcome.miss, values(outcome)) == (3, ["0.90001"])


def test_a_range_that_starts_at_zero_reaches_a_premium_of_zero():
    book = small_book({"A": "1"}, factor("a", "0..2"))
    assert aim(book, None, factors=choices(a="0")).lowest == 0


def test_one_value_of_an_age_banded_factor_must_suit_every_age_on_the_list():
    options = [
        Option("young", ranges("0.5..1.5"), band=Band(Decimal(0), Decimal(40))),
        Option("old", ranges("1..3"), band=Band(Decimal(41), None)),
    ]
    book = small_book(
        {"A": "1"}, factor("age", options, FactorKind.BAND, band_source=BandSource.AGE)
    )
    rating = priced(book, factors=choices(age="1"), insured=[{"age": 30}, {"age": 50}])
    assert [lever.allowed for lever in levers(rating)] == [ranges("1..1.5")]


def test_a_proposal_put_into_the_json_prices_the_same_and_leaves_own_values_alone():
    book = filing("accident-2021")
    application = asking(
        book,
        variant="collective",
        currency="USD",
        end="2027-05-20",
        covers=[{"risk": "DEATH_A", "sum_insured": "50000"}],
        factors=[{"code": "currency", "value": "1", "reason": "Hedged"}],
        groups=[{"sex": "M", "factors": choices(sport="1.5")}],
        insured=[{"sex": "M"}, {"sex": "F", "factors": choices(medical="2")}],
    )
    untouched = deepcopy(application)
    reach = find_target(book, read_application(application), None)
    for target in (reach.lowest, reach.lowest + Decimal("33.33"), reach.highest):
        proposal = find_target(book, read_application(application), target).proposal
        accepted = with_values(application, proposal.values)
        assert list(proposal.values) == ["factors.0", "groups.0.factors.0"]
        assert rate(book, read_application(accepted)).premium == target
        assert accepted["factors"][0]["reason"] == "Hedged"
        for field, value in proposal.values.items():
            places = -value.as_tuple().exponent
            if places > 2:
                shorter = with_values(accepted, {field: round(value, places - 1)})
                assert rate(book, read_application(shorter)).premium != target
    assert application == untouched


def random_case(seed):
    """Three levers over four risks, with gaps, both kinds of bound and rates near 100%."""
    pick = random.Random(seed)
    spans = ["0.5..2", "0.2..0.6 1.5..3", "1..1.5", "0.8..0.9 1.1..1.3", "0.3..4"]
    options = [Option(code, ranges(pick.choice(spans))) for code in "xy"]
    book = small_book(
        {code: pick.choice(["0.37", "1.1", "5", "32"]) for code in "ABCD"},
        factor("many", options, many=True, bounds=ranges(pick.choice(["0.5..2", "0.1..9"]))[0]),
        factor("one", pick.choice(spans)),
        total_bounds=ranges(pick.choice(["0.4..2.5", "0.7..1.6", "0.01..50"]))[0],
    )
    factors = [{"code": "many", "option": "x"}, {"code": "many", "option": "y"}, {"code": "one"}]
    for choice in factors:
        choice |= {"risks": pick.sample("ABCD", pick.randint(1, 4)), "value": "1"}
    return book, asking(book, factors=factors), pick


def brute_force(book, application, steps):
    found = levers(rate(book, read_application(application)))
    grids = [
        [low + (high - low) * n / steps for low, high in lever.allowed for n in range(steps + 1)]
        for lever in found
    ]
    fields = [lever.field for lever in found]
    for point in itertools.product(*grids):
        tried = with_values(application, dict(zip(fields, point, strict=True)))
        if (premium := rate(book, read_application(tried)).premium) is not None:
            yield premium


@pytest.mark.parametrize("seed", range(12))
def test_brute_force_finds_nothing_lower_higher_or_nearer(seed, steps=4):
    book, application, pick = random_case(seed)
    premiums = list(brute_force(book, application, steps))
    for _ in range(3):
        target = Decimal(pick.randint(int(min(premiums) * 90), int(max(premiums) * 110))) / 100
        outcome = find_target(book, read_application(application), target)
        accepted = with_values(application, outcome.proposal.values)
        assert rate(book, read_application(accepted)).premium == target + outcome.miss
        assert outcome.lowest <= min(premiums)
        assert outcome.highest >= max(premiums)
        assert abs(outcome.miss) <= min(abs(premium - target) for premium in premiums)


def aim_short(book, target, places=3, **fields):
    application = read_application(asking(book, **fields))
    return find_target(book, application, Decimal(target), places=places)


def test_limited_decimals_miss_by_the_least_that_one_lever_can():
    fields = {"factors": choices(a="1"), "covers": [{"risk": "A", "sum_insured": "100000"}]}
    outcome = aim_short(WIDE, "777.77", **fields)
    assert (values(outcome), str(outcome.miss), outcome.out_of_reach) == (["0.778"], "0.23", False)
    assert values(aim_short(WIDE, "777.77", places=2, **fields)) == ["0.78"]


def test_two_levers_of_limited_decimals_come_nearer_than_one():
    outcome = aim_short(WIDE, "777.77", factors=choices(a="1", b="1"))
    assert all(value == round(value, 3) for value in outcome.proposal.values.values())
    assert outcome.miss == Decimal("0.05")  # One lever alone misses by 0.23.
    assert values(aim_short(WIDE, "810", factors=choices(a="1", b="1"))) == ["0.9", "0.9"]


def test_limited_decimals_stay_inside_a_range_with_long_ends():
    book = small_book({"A": "1"}, factor("a", "0.50004..1.99996"))
    outcome = aim_short(book, "1", factors=choices(a="1"))
    assert (values(outcome), str(outcome.lowest)) == (["0.501"], "500.04")
    assert outcome.out_of_reach
    assert values(aim_short(book, "1234.56", factors=choices(a="1.23456"))) == ["1.235"]


def test_a_range_with_no_short_value_gets_a_long_one():
    book = small_book({"A": "1"}, factor("a", "0.5001..0.5009"))
    assert values(aim_short(book, "500.50", factors=choices(a="0.5001"))) == ["0.5005"]


@pytest.mark.parametrize("target", ["1", "700.01", "1033.33", "99999"])
def test_limited_decimals_keep_within_the_bounds_on_the_total(target):
    bounds = ranges("0.7..1.3")[0]
    book = small_book({"A": "1"}, *(factor(code, "0.5..2") for code in "abc"), total_bounds=bounds)
    outcome = aim_short(book, target, factors=choices(a="0.9", b="1.1", c="1.07"))
    assert all(value == round(value, 3) for value in outcome.proposal.values.values())
    assert abs(outcome.proposal.premium - min(max(Decimal(target), 700), 1300)) < 1
