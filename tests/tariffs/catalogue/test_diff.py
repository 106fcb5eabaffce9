from dataclasses import fields, replace
from decimal import Decimal
from itertools import pairwise

import pytest

from tariffs.admin.changes import worded
from tariffs.catalogue.diff import compare, rows
from tariffs.formats.notation import load_rows
from tariffs.rating.book import Range
from tariffs.rating.questions import ListedAnswer
from tariffs.rating.text import Name
from tests.advice import advised_book
from tests.books import EXAMPLES, PRODUCTS, book, with_items

pytestmark = pytest.mark.once

OLD = book("construction")
TRAVEL = book("example-travel")
ZONES = TRAVEL.tables["zone"]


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
    for one, other in pairwise(PRODUCTS + EXAMPLES):
        assert {change.action for change in worded(compare(book(one), book(other)))} == set("+~-")


def test_no_field_of_the_book_is_left_out():
    """Publishing trusts these rows to stand for the whole draft."""
    medical = replace(TRAVEL.risks["MED"], sum_currency="USD")
    books = [*map(book, PRODUCTS + EXAMPLES), advised_book(), with_items(TRAVEL, risks=[medical])]
    books.append(replace(OLD, rouble_payment=OLD.name, rounding_rule=OLD.name))
    names = {name for source in books for row in rows(source) for name in row.values}
    compared = {name.removesuffix("_ru") for name in names}
    keys = {"code", "variants", "sex", "age_from", "age_to", "subject", "targets"}
    nested = {"sections", "factors", "rules", "term_scale", "rates", "options", "inputs"}
    nested |= {"questions", "listed", "tables", "factor_sets", "tests"}
    elsewhere = {"product", "version", "effective_from", "disputed_by", "found"}
    spelt_out = {"derivation", "statistics", "ranges"}
    risk, factor = OLD.risks["W1"], OLD.factors["hot_work"]
    items = [OLD, OLD.rules[0], risk, risk.rates[0], factor, *factor.options.values()]
    items += [TRAVEL.questions["zone"], ZONES, TRAVEL.factor_sets["discounts"], TRAVEL.tests[0]]
    for item in items:
        assert {f.name for f in fields(item)} <= compared | keys | nested | elsewhere | spelt_out


def lines(old, new):
    return [tuple(item) for change in worded(compare(old, new)) for item in change.differences]


def zones(*cells):
    return with_items(TRAVEL, tables=[replace(ZONES, rows=load_rows(cells))])


def test_a_changed_table_shows_its_cells_in_words():
    assert lines(TRAVEL, zones(["world", "1.8"], ["europe", "0.9..1"])) == [
        ("Worldwide except the Americas", "1.5", "1.8", 20),
        ("Europe", "1", "0.9–1", None),
        ("Worldwide including the Americas", "2", "not offered", None),
    ]


def test_the_order_of_rows_and_keys_changes_no_cell():
    old = TRAVEL.tables["medical"]
    turned = tuple(row._replace(conditions=row.conditions[::-1]) for row in old.rows[::-1])
    new = with_items(TRAVEL, tables=[replace(old, keys=old.keys[::-1], rows=turned)])
    assert [line[0] for line in lines(TRAVEL, new)] == ["keys"]


def test_a_large_change_is_summed_up_with_its_largest_move_first():
    def grid(figure, slip):
        cells = [[f"[{d}]", f"[{s}]", figure] for d in range(1, 201) for s in range(1, 101)]
        cells[777][-1] = slip
        medical = replace(TRAVEL.tables["medical"], rows=load_rows(cells))
        return with_items(TRAVEL, tables=[medical])

    summary, first, *others = lines(grid("2", "2"), grid("2.2", "0.22"))
    assert summary[2] == "20,000; from -89.00% to +10.00%; the 30 largest moves follow"
    assert first == ("Days of the term: 8, Sum insured: 78", "2", "0.22", -89)
    assert len(others) == 29


def test_many_new_answers_take_one_line():
    question = TRAVEL.questions["zone"]
    more = {f"z{n}": ListedAnswer(f"z{n}", Name("", f"Zone {n}")) for n in range(2000)}
    new = with_items(TRAVEL, questions=[replace(question, listed=question.listed | more)])
    ((label, _before, after, _percent),) = lines(TRAVEL, new)
    assert (label, after[:14], after[-10:]) == ("answers (2,000)", "Zone 0; Zone 1", "Zone 29; …")


def test_a_test_quote_is_described_without_its_json():
    changed = replace(TRAVEL.tests[0], application="{}", premium=None, error="no_rate")
    assert lines(TRAVEL, replace(TRAVEL, tests=(changed, TRAVEL.tests[1]))) == [
        ("expected premium", "26.40", "", None),
        ("application", "", "changed", None),
        ("expected refusal", "", "the tariff has no rate", None),
    ]
