from decimal import Decimal, localcontext

import pytest

from tariffs.rating import rate, read_application
from tariffs.rating.book import (
    Band,
    BandSource,
    BaseRate,
    FactorKind,
    LongTermRule,
    Option,
    Presence,
    TermStep,
    TermUnit,
)
from tests.tariffs.rating.made_up import asking, factor, priced, ranges, refusals, small_book

BOOK = small_book({"A": "1", "B": "2"}, factor("k", "0.5..2"), factor("fixed", "0.9"))
BY_AGE = small_book(
    {"A": "1", "B": (BaseRate(Decimal("0.5"), age_from=18, age_to=65),)}, factor("k", "0.5..2")
)


def k(value, **fields):
    return [{"code": "k", "value": value} | fields]


def premiums(rating):
    return [(line.insured, line.risk.code, line.premium) for line in rating.lines]


def warnings(rating):
    return [(str(problem.code), problem.field) for problem in rating.warnings]


def banded(source, **fields):
    options = [
        Option("few", ranges("1.5"), band=Band(Decimal(0), Decimal(40))),
        Option("more", ranges("2"), band=Band(Decimal(41), Decimal(400))),
    ]
    band = factor("band", options, FactorKind.BAND, band_source=source)
    return priced(small_book({"A": "1"}, band), factors=[{"code": "band"}], **fields)


def test_an_exact_half_kopeck_rounds_up_though_the_share_does_not_end():
    book = small_book({"A": "1"}, long_term=LongTermRule.STARTED_MONTHS)
    assert str(priced(book, sum_insured="6", end="2028-01-31").premium) == "0.07"
    assert str(priced(book, sum_insured="5.99", end="2028-01-31").premium) == "0.06"


def test_the_callers_decimal_context_does_not_matter():
    with localcontext(prec=3):
        rating = priced(BOOK, sum_insured="1234567.89", factors=k("1.2345"))
        assert [str(line.premium) for line in rating.lines] == ["15240.74", "30481.48"]
        assert str(rating.premium) == "45722.22"


def test_a_rate_of_exactly_100_is_the_most():
    book = small_book({"A": "50"}, factor("k", "1..3"))
    assert priced(book, factors=k("2")).premium == 100000
    assert refusals(priced(book, factors=k("2.00000000000000000001"))) == [
        ("rate_over_100", "covers.0.risk")
    ]


def test_one_persons_coefficient_is_not_held_against_anothers_base_rate():
    rates = (BaseRate(Decimal(60), sex="M"), BaseRate(Decimal(10), sex="F"))
    book = small_book({"A": rates}, factor("k", "1..3"))
    assert priced(book, insured=[{"sex": "M"}, {"sex": "F", "factors": k("3")}]).premium == 90000


def test_a_refusal_lists_everything_with_persons_last_and_in_order():
    rating = priced(
        BY_AGE,
        currency="XXX",
        load="5",
        factors=[*k("3"), {"code": "nothing"}],
        insured=[{"age": 66}, {"age": 30, "factors": k("9")}, {}],
    )
    assert refusals(rating) == [
        ("unknown", "currency"),
        ("not_applicable", "load"),
        ("unknown", "factors.1.code"),
        ("out_of_range", "factors.0.value"),
        ("no_rate", "insured.0"),
        ("out_of_range", "insured.1.factors.0.value"),
        ("required", "insured.2.birth_date"),
    ]
    assert (rating.premium, rating.lines) == (None, ())


def test_a_broken_total_bound_does_not_hide_a_rate_over_100():
    book = small_book({"A": "50"}, factor("k", "1..9"), total_bounds=ranges("1..4")[0])
    codes = [code for code, _field in refusals(priced(book, factors=k("5")))]
    assert codes == ["total_out_of_range", "rate_over_100"]


def test_a_person_without_a_cover_needs_no_rate_for_it():
    rating = priced(BY_AGE, insured=[{"age": 66, "sums": {"B": "0"}}, {"age": 65}])
    assert premiums(rating) == [(0, "A", 1000), (1, "A", 1000), (1, "B", 500)]
    assert rating.warnings == ()


def test_somebody_must_be_covered():
    assert refusals(priced(BOOK, insured=[{"sum_insured": "0"}])) == [("invalid", "insured")]


def test_a_line_that_rounds_to_zero_is_priced_with_a_warning():
    rating = priced(BOOK, sum_insured="0.40")
    assert premiums(rating) == [(0, "A", 0), (0, "B", Decimal("0.01"))]
    assert warnings(rating) == [("zero_premium", "covers.0.sum_insured")]


def test_a_line_without_a_sum_or_a_rate_is_not_said_to_round_to_zero():
    assert warnings(priced(BOOK, sum_insured=None)) == []
    for_women = small_book({"A": (BaseRate(Decimal(1), sex="F"),)})
    assert warnings(priced(for_women, insured=[{"sex": "M"}])) == []


def test_a_persons_choice_replaces_the_groups_and_that_the_policys_only_where_it_reaches():
    rating = priced(
        BOOK,
        factors=k("2"),
        groups=[{"category": "Водитёли", "factors": k("1.5")}],
        insured=[
            {},
            {"category": " водители"},
            {"category": "ВОДИТЕЛИ", "factors": k("0.5", risks=["B"])},
        ],
    )
    assert [line.premium for line in rating.lines] == [2000, 4000, 1500, 3000, 1500, 1000]


def test_the_most_particular_sum_wins():
    rating = priced(
        BOOK,
        groups=[{"sex": "F", "age_from": 30, "age_to": 39, "sums": {"A": "300"}}],
        insured=[
            {"sex": "M", "age": 30},
            {"sex": "F", "age": 40, "sum_insured": "200"},
            {"sex": "F", "age": 39, "sum_insured": "200"},
            {"sex": "F", "age": 30, "sums": {"A": "400"}},
        ],
    )
    sums = [line.sum_insured for line in rating.lines]
    assert sums == [100000, 100000, 200, 200, 300, 200, 400, 100000]


@pytest.mark.parametrize(
    ("first", "second", "field"),
    [
        ({"sums": {"A": "1"}}, {"sums": {"A": "2"}}, "groups.1.sums.A"),
        ({"factors": k("1")}, {"factors": k("2")}, "groups.1.factors.0.code"),
    ],
)
def test_groups_that_disagree_conflict_only_if_someone_is_in_both(first, second, field):
    groups = [first | {"sex": "M"}, second | {"age_from": 50}]
    apart = [{"sex": "M", "age": 30}, {"sex": "F", "age": 50}]
    assert refusals(priced(BOOK, groups=groups, insured=apart)) == []
    both = priced(BOOK, groups=groups, insured=[{"sex": "M", "age": 50}])
    assert refusals(both) == [("conflict", field)]


def test_nobody_is_put_in_or_out_of_a_group_by_guess():
    rating = priced(BOOK, groups=[{"sex": "M", "factors": k("2")}], insured=[{"sex": "M"}, {}])
    assert refusals(rating) == [("required", "insured.1.sex")]


def test_an_empty_group_warns_and_its_values_are_still_judged():
    assert warnings(priced(BOOK, groups=[{"category": "x"}])) == [("empty_group", "groups.0")]
    rating = priced(BOOK, groups=[{"category": "x", "factors": k("3")}])
    assert refusals(rating) == [("out_of_range", "groups.0.factors.0.value")]


def test_bands_are_picked_by_age_head_count_and_days():
    persons = [{"age": 40, "count": 40}, {"age": 41}]
    assert banded(BandSource.AGE, insured=persons).premium == 62000
    assert banded(BandSource.HEAD_COUNT, insured=persons).premium == 82000
    assert banded(BandSource.TERM_DAYS).premium == 2000
    assert refusals(banded(BandSource.AGE)) == [("required", "insured.0.birth_date")]


def test_a_compulsory_factor_refuses_and_an_expected_one_warns():
    def left_out(presence):
        book = small_book({"A": "1", "B": "1"}, factor("k", "1..2", presence=presence))
        return priced(book, factors=k("1", risks=["A"]))

    assert refusals(left_out(Presence.COMPULSORY)) == [("required", "factors")]
    assert warnings(left_out(Presence.EXPECTED)) == [("expected_factor", "factors")]


def test_reasons_are_owed_for_values_chosen_within_a_range():
    rating = priced(
        BOOK,
        factors=[{"code": "fixed"}, *k("1", reason="  ")],
        insured=[{}, {"factors": k("2", reason="Diver")}, {"factors": k("2")}],
    )
    fields = [problem.field for problem in rating.missing_reasons]
    assert fields == ["factors.1.reason", "insured.2.factors.0.reason"]


MIXED_SCALE = (
    TermStep(TermUnit.DAYS, 15, Decimal(10)),
    TermStep(TermUnit.DAYS, 45, Decimal(25)),
    TermStep(TermUnit.MONTHS, 1, Decimal(20)),
    TermStep(TermUnit.MONTHS, 2, Decimal(30)),
)


@pytest.mark.parametrize(
    ("start", "end", "premium"),
    [
        ("2027-01-01", "2027-01-15", 100),
        ("2027-01-01", "2027-01-20", 200),
        ("2027-01-01", "2027-01-31", 200),
        ("2027-02-01", "2027-03-01", 250),
        ("2027-01-01", "2027-02-14", 250),
        ("2027-01-01", "2027-02-15", 300),
    ],
)
def test_the_term_step_that_ends_soonest_applies(start, end, premium):
    book = small_book({"A": "1"}, term_scale=MIXED_SCALE)

    assert priced(book, start=start, end=end).premium == premium


def fixed_currency_book():
    currency = factor("currency", [Option("USD", ranges("1.3"))], FactorKind.CURRENCY)
    half = (TermStep(TermUnit.MONTHS, 6, Decimal(70)),)
    return small_book({"A": "1"}, currency, term_scale=half, currencies=("RUB", "USD"))


@pytest.mark.parametrize("choice", [{}, {"value": "1.3"}])
def test_a_fixed_currency_coefficient_is_not_scaled_to_the_term(choice):
    chosen = [{"code": "currency"} | choice]

    rating = priced(fixed_currency_book(), end="2027-06-30", currency="USD", factors=chosen)

    assert (rating.premium, rating.missing_reasons) == (910, ())


def test_the_first_edition_still_prices_as_it_did():
    scale, fixed = small_book({"A": "1"}, term_scale=MIXED_SCALE), fixed_currency_book()
    twenty_days = asking(scale, end="2027-01-20")
    fifth_of_a_year = asking(
        fixed, end="2027-03-14", currency="USD", factors=[{"code": "currency"}]
    )

    assert rate(scale, read_application(twenty_days), edition=1).premium == 250
    assert rate(fixed, read_application(fifth_of_a_year), edition=1).premium == 742


@pytest.mark.parametrize(
    ("odd", "refusal"),
    [
        (factor("k", "1.5", kind="new"), ("invalid", "factors.0.code")),
        (factor("k", "1.5", FactorKind.BAND, band_source="new"), ("no_rate", "covers.0.risk")),
        (factor("k", [Option("", ())]), ("no_rate", "covers.0.risk")),
    ],
)
def test_a_line_that_cannot_be_priced_is_refused_instead_of_costing_nothing(odd, refusal):
    rating = priced(small_book({"A": "1"}, odd), factors=[{"code": "k"}])

    assert (rating.premium, refusals(rating)) == (None, [refusal])


@pytest.mark.parametrize(("choice", "premium"), [({}, 2000), ({"input": "3"}, 1100)])
def test_a_band_can_take_a_typed_number_in_place_of_the_term(choice, premium):
    bands = [
        Option("short", ranges("1.1"), band=Band(Decimal(1), Decimal(6))),
        Option("long", ranges("2"), band=Band(Decimal(7), None)),
    ]
    months = factor("k", bands, FactorKind.BAND, band_source=BandSource.INPUT_OR_TERM)

    rating = priced(small_book({"A": "1"}, months), factors=[{"code": "k"} | choice])

    assert rating.premium == premium


@pytest.mark.parametrize(
    ("end", "fields"), [("2027-12-31", []), ("2028-01-01", ["factors.0.code", "covers.1.risk"])]
)
def test_a_term_over_a_year_warns_that_ages_stay_as_at_entry(end, fields):
    by_age = (BaseRate(Decimal(1), age_to=40), BaseRate(Decimal(2), age_from=41))
    anyone = [Option("all", ranges("1"), band=Band(Decimal(0), None))]
    book = small_book(
        {"A": "1", "B": by_age},
        factor("k", anyone, FactorKind.BAND, band_source=BandSource.AGE),
        long_term=LongTermRule.STARTED_MONTHS,
    )

    rating = priced(book, end=end, factors=[{"code": "k"}], insured=[{"age": 40}, {"age": 20}])

    assert {(str(w.code), w.field) for w in rating.warnings} == {("entry_age", f) for f in fields}
    assert len(rating.warnings) == len(fields)
