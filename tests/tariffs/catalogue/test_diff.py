from dataclasses import fields, replace
from decimal import Decimal
from itertools import pairwise

import pytest

from tariffs.admin.changes import worded
from tariffs.catalogue.diff import compare, rows
from tariffs.rating.book import Range
from tests.advice import advised_book
from tests.books import PRODUCTS, book

pytestmark = pytest.mark.once

OLD = book("construction")


def told(new):
    return [
        (change.action, change.table, [tuple(item) for item in change.differences])
        for change in worded(compare(OLD, new))
    ]


def with_rate(rate):
    risk = OLD.risks["W1"]
    changed = replace(risk, rates=(replace(risk.rates[0], rate=rate),))
    return replace(OLD, risks=OLD.risks | {"W1": changed})


def test_a_raised_rate_is_shown_with_its_move():
    old = OLD.risks["W1"].rates[0].rate
    assert told(with_rate(old * 2)) == [
        ("~", "base rates", [("rate, % of the sum insured", str(old), str(old * 2), 100)])
    ]


def test_a_printed_zero_is_a_change():
    assert len(told(with_rate(OLD.risks["W1"].rates[0].rate * Decimal("1.0")))) == 1


def test_a_range_a_scope_and_a_rule():
    factor = OLD.factors["hot_work"]
    (option,) = factor.options.values()
    narrowed = replace(option, ranges=(Range(Decimal(1), Decimal("1.01")),))
    changed = replace(factor, options={option.code: narrowed}, risks=frozenset({"W1"}))
    scope, allowed, rule = told(
        replace(OLD, factors=OLD.factors | {"hot_work": changed}, rules=OLD.rules[1:])
    )
    assert (scope[1], scope[2][0][0], scope[2][0][2]) == ("factors", "risks", "W1")
    assert (allowed[1], allowed[2][0][2]) == ("factor options", "1–1.01")
    assert rule[:2] == ("-", "rules")


def test_any_two_filings_can_be_compared_in_words():
    for one, other in pairwise(PRODUCTS):
        assert {change.action for change in worded(compare(book(one), book(other)))} == set("+~-")


def test_no_field_of_the_book_is_left_out():
    """Publishing trusts these rows to stand for the whole draft."""
    books = [*map(book, PRODUCTS), advised_book()]
    names = {name for source in books for row in rows(source) for name in row.values}
    compared = {name.removesuffix("_ru") for name in names}
    keys = {"code", "variants", "sex", "age_from", "age_to", "subject", "targets"}
    nested = {"sections", "factors", "rules", "term_scale", "rates", "options", "inputs"}
    elsewhere = {"product", "version", "effective_from", "disputed_by"}
    spelt_out = {"derivation", "statistics", "ranges"}
    risk, factor = OLD.risks["W1"], OLD.factors["hot_work"]
    for item in (OLD, OLD.rules[0], risk, risk.rates[0], factor, *factor.options.values()):
        assert {f.name for f in fields(item)} <= compared | keys | nested | elsewhere | spelt_out
