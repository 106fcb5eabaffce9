from dataclasses import replace
from decimal import Decimal

from tariffs.formats.display import show
from tariffs.formats.results import rating_json
from tariffs.rating import PricedRating, Rating
from tariffs.rating.book import Basis
from tariffs.rating.summary import by_risk, premium_of, waterfall
from tests.books import rated
from tests.tariffs.rating import generated
from tests.tariffs.rating.made_up import factor, priced, small_book

BOOK = small_book({"A": "1", "B": "2"}, factor("k", "0.5..2"), factor("m", "0.5..2"))


def test_totals_by_risk_follow_the_covers_and_count_heads():
    rating = priced(BOOK, insured=[{"count": 2, "sums": {"A": "0"}}, {"sum_insured": "500"}])
    found = [(t.risk.code, t.persons, t.sum_insured, t.premium) for t in by_risk(rating)]
    assert found == [("A", 1, 500, 5), ("B", 3, 200500, 4010)]


def test_the_premium_of_some_entries_is_none_if_they_have_no_cover():
    rating = priced(BOOK, insured=[{"count": 2}, {"sum_insured": "0"}, {"sums": {"B": "0"}}])
    assert [premium_of(rating, entries) for entries in ([0, 2], [1], [2])] == [7000, None, 1000]
    assert rating.largest_sum == 100000


def test_the_waterfall_takes_factors_in_the_filings_order_on_the_lines_they_reach():
    factors = [{"code": "m", "value": "0.5"}, {"code": "k", "value": "2", "risks": ["B"]}]
    stages = [(show(s.title), s.change) for s in waterfall(priced(BOOK, factors=factors))]
    assert stages == [("Base premium", 3000), ("k", 2000), ("m", -2500), ("Term", 0)]


def test_the_rounding_of_lines_is_a_stage_of_its_own():
    *_, last = waterfall(priced(BOOK, sum_insured="0.50", insured=[{"count": 100}]))
    assert (show(last.title), last.change) == ("Rounding of the lines", Decimal("0.50"))


def test_every_waterfall_ends_at_the_premium_with_only_rounding_unexplained():
    for seed in range(200):
        rating = rated(generated.application(seed))
        stages = waterfall(rating)
        assert sum(stage.change for stage in stages) == (rating.premium or 0)
        if stages and show(stages[-1].title) == "Rounding of the lines":
            persons = sum(line.persons for line in rating.lines)
            assert abs(stages[-1].change) <= rating.policy.minor_unit * (persons + 1) / 2


def test_only_an_accepted_application_gives_a_priced_rating():
    accepted, refused = priced(BOOK), priced(BOOK, sum_insured="0")
    assert isinstance(accepted, PricedRating)
    assert accepted.term == accepted.policy.term
    assert not isinstance(refused, PricedRating)


def test_a_rating_that_a_program_built_is_read_by_its_fields_and_not_by_its_class():
    accepted, refused = priced(BOOK), priced(BOOK, sum_insured="0")
    built = Rating(accepted.application, (), (), accepted.policy, Decimal(3000), accepted.columns)
    assert waterfall(built) == waterfall(accepted)
    assert rating_json(built)["lines"] == rating_json(accepted)["lines"]
    voided = replace(accepted, errors=refused.errors, premium=None, columns=())
    assert waterfall(voided) == by_risk(voided) == []
    assert rating_json(voided) == rating_json(refused)


def test_a_days_premium_and_a_trips_are_added_only_for_the_whole_term():
    bases = {"A": Basis.DAY, "B": Basis.TRIP}
    risks = {code: replace(risk, basis=bases[code]) for code, risk in BOOK.risks.items()}
    factors = [{"code": "k", "value": "2", "risks": ["A"]}]
    rating = priced(replace(BOOK, risks=risks), end="2027-01-14", trips=2, factors=factors)
    stages = [(show(s.title), s.change) for s in waterfall(rating)]
    assert stages == [("Base premium for the term", 14 * 1000 + 2 * 2000), ("k", 14 * 1000)]
