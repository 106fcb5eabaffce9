"""`rate()` computes premiums in whole numbers. They must equal those of the plain formula."""

import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from itertools import product

import pytest

from tariffs.rating import limits
from tariffs.rating.book import BaseRate, FactorKind, LongTermRule, TermStep, TermUnit
from tariffs.rating.formula import line_premium, line_rate, unrounded_premium
from tariffs.rating.summary import waterfall
from tests.tariffs.rating.made_up import factor, priced, small_book

TERM_SHARES = {
    "2027-06-30": Fraction(70, 100),
    "2027-12-31": Fraction(1),
    "2028-01-31": Fraction(13, 12),
}
PLACES = {"RUB": 2, "JPY": 0}
FILED_LOAD = 30
HUNDREDTH = Decimal("0.01")


def test_the_example_of_the_manual():
    rate = line_rate(
        Fraction("0.54"),
        load_adjustment=Fraction(5, 20),
        coefficients=Fraction("1.5") * Fraction("1.2"),
        term_share=Fraction("0.70"),
    )
    assert rate == Fraction("0.1701")
    assert str(line_premium(Decimal(333_000), rate, 2, count=40)) == "22657.20"


@pytest.mark.parametrize(("amount", "places", "premium"), [(6, 2, "0.07"), (600, 0, "7")])
def test_half_a_minor_unit_rounds_up_even_with_a_term_share_of_13_12(amount, places, premium):
    rate = line_rate(Fraction(1), term_share=Fraction(13, 12))
    assert str(line_premium(Decimal(amount), rate, places)) == premium


def random_case(pick):
    """Return a rate book, an application's fields, and each line's sum, rate and head count."""
    currency, end = pick.choice(list(PLACES)), pick.choice(list(TERM_SHARES))
    load, digits = pick.choice(("30", "30", "0", "12.5", "23")), pick.choice((1, 1, 2, 6, 20))

    def figure():
        return Decimal(pick.randint(5 * 10 ** (digits - 1), 2 * 10**digits)).scaleb(-digits)

    def choices(*codes):
        return [{"code": code, "value": figure()} for code in codes if pick.random() < 0.5]

    def amount(rate):
        largest, usual = limits.MAX_SUM_INSURED, pick.randint(1, 10**11) * HUNDREDTH
        # If the denominator is even, this sum's premium ends in exactly half a minor unit.
        share = unrounded_premium(HUNDREDTH, rate) * 10 ** PLACES[currency]
        tie = min(share.denominator // 2 * pick.choice((1, 3, 999)) * HUNDREDTH, largest)
        return pick.choice((usual, usual, tie, tie, largest, largest - HUNDREDTH))

    book = small_book(
        {"A": str(figure()), "B": tuple(BaseRate(figure(), sex=sex) for sex in "MF")},
        factor("plus", "0.5..2", FactorKind.ADDITION),
        factor("k", "0.5..2"),
        factor("m", "0.5..2"),
        load=Decimal(FILED_LOAD),
        load_adjustable=True,
        term_scale=(TermStep(TermUnit.MONTHS, 6, Decimal(70)),),
        long_term=LongTermRule.STARTED_MONTHS,
        currencies=tuple(PLACES),
    )
    shared, insured, lines = choices("plus", "k", "m"), [], []
    for _ in range(pick.randint(1, 4)):
        sex, count, own = pick.choice("MF"), pick.choice((1, 1, 7, 40_000)), choices("plus", "k")
        values = {choice["code"]: Fraction(choice["value"]) for choice in shared + own}
        sums = {"B": Decimal(0)}
        for code in pick.choice(("AB", "AB", "A")):
            (base,) = (row for row in book.risks[code].rates if row.sex in ("", sex))
            rate = line_rate(
                Fraction(base.rate),
                values.get("plus", 0),
                (100 - FILED_LOAD) / (100 - Fraction(load)),
                values.get("k", 1) * values.get("m", 1),
                TERM_SHARES[end],
            )
            sums[code] = amount(rate)
            lines.append((sums[code], rate, count))
        insured.append({"sex": sex, "count": count, "sums": sums, "factors": own})
    fields = {"currency": currency, "end": end, "load": load, "factors": shared, "insured": insured}
    return book, fields, lines


def test_whole_numbers_give_the_premiums_of_the_formula():
    pick, ties = random.Random(1), Counter()
    for _ in range(300):
        book, fields, lines = random_case(pick)
        rating, places = priced(book, **fields), PLACES[fields["currency"]]
        premiums = [line_premium(amount, rate, places, count) for amount, rate, count in lines]

        assert [line.rate for line in rating.lines] == [rate for _, rate, _ in lines], fields
        assert [str(line.premium) for line in rating.lines] == list(map(str, premiums)), fields
        assert rating.premium == sum(premiums), fields

        exact = [unrounded_premium(amount, rate) * 10**places for amount, rate, _ in lines]
        ties[fields["currency"], fields["end"]] += sum(units.denominator == 2 for units in exact)
    # Exactly half a minor unit occurred often in each currency and with each term share.
    assert min(ties[key] for key in product(PLACES, TERM_SHARES)) >= 10


def test_the_waterfall_reaches_the_unrounded_premium_of_the_formula():
    pick = random.Random(2)
    for _ in range(100):
        book, fields, lines = random_case(pick)
        rating = priced(book, **fields)
        exact = sum(unrounded_premium(s, rate) * n for s, rate, n in lines)
        (term,) = (stage for stage in waterfall(rating) if stage.title[0] == "Term")
        assert abs(Fraction(term.after) - exact) <= rating.policy.minor_unit / 2, fields
