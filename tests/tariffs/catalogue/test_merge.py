"""The three-way merge of questions, tables and test quotes."""

from dataclasses import replace
from decimal import Decimal

import pytest

from tariffs.catalogue.checks import book_problems
from tariffs.catalogue.diff import compare
from tariffs.catalogue.filings import _ref
from tariffs.catalogue.merge import merge
from tariffs.formats.notation import dump_rows, load_rows
from tariffs.rating.book import BaseRate, RateUnit, Rule, RuleKind
from tests.books import EXAMPLES, book, with_items

pytestmark = pytest.mark.once

BASE = book("example-property")


def excess(*rows, keys=("deductible",), code="deductible"):
    cells = load_rows(row.split() for row in rows)
    table = replace(BASE.tables["deductible"], code=code, keys=keys, rows=cells)
    return with_items(BASE, tables=[table])


def merged_rows(*sides):
    merged = merge(*sides)
    assert book_problems(merged) == []
    return [" ".join(row) for row in dump_rows(merged.tables["deductible"].rows)]


def without(source, **codes):
    kept = {
        name: {key: item for key, item in getattr(source, name).items() if key != code}
        for name, code in codes.items()
    }
    return replace(source, **kept)


@pytest.mark.parametrize("code", EXAMPLES)
def test_a_correction_brings_all_of_its_parts(code):
    corrected = book(code)
    risks = {key: replace(risk, table="") for key, risk in corrected.risks.items()}
    empty = {"questions": {}, "tables": {}, "factors": {}, "factor_sets": {}, "tests": ()}
    base = replace(corrected, risks=risks, **empty)
    assert compare(merge(base, base, corrected), corrected) == []


@pytest.mark.parametrize(
    ("edited", "corrected", "expected"),
    [
        (["[0] 2", "(0,) 1"], ["[0] 3", "(0,) 4"], ["[0] 2", "(0,) 4"]),
        (["[0] 2", "(0,) 1"], ["[0] 1", "(0,9] 5"], ["[0] 2", "(0,9] 5"]),
        # Both have changed the second band, so the result would overlap.
        (["[0] 1", "(0,) 2"], ["[0] 1", "(0,9] 5"], ["[0] 1", "(0,) 2"]),
    ],
)
def test_a_table_is_merged_figure_by_figure(edited, corrected, expected):
    assert merged_rows(excess("[0] 1", "(0,) 1"), excess(*edited), excess(*corrected)) == expected


def test_edited_rows_never_end_up_under_other_keys():
    base, by_days = excess("[1] 1"), excess("[1] 3", "[2] 4", keys=("@days",))
    assert merged_rows(base, base, by_days) == ["[1] 3", "[2] 4"]
    for edited in (excess("[1] 2"), excess("[1] 1.0")):
        assert merge(base, edited, by_days).tables == edited.tables


def test_an_edited_percent_never_becomes_money():
    def water(rate, **fields):
        risk = replace(BASE.risks["WATER"], rates=(BaseRate(Decimal(rate)),), **fields)
        return with_items(BASE, risks=[risk])

    edited = water("0.06")
    assert merge(BASE, edited, water("900", rate_unit=RateUnit.MONEY)).risks == edited.risks


def test_a_correction_that_reads_a_deleted_question_is_left_out():
    edited = without(BASE, questions="deductible", tables="deductible", factors="deductible")
    corrected = replace(
        with_items(
            excess("* 2", code="more"),
            factors=[replace(BASE.factors["deductible"], code="more", table="more")],
            risks=[replace(BASE.risks["FIRE"], table="more")],
        ),
        rules=(Rule(_ref("risk:FIRE"), RuleKind.EXCLUDES, (_ref("answer:deductible=[0]"),)),),
    )
    assert compare(merge(BASE, edited, corrected), edited) == []


def test_a_corrected_row_for_a_deleted_answer_is_left_out():
    base, use = excess("home 1", keys=("use",)), BASE.questions["use"]
    use = replace(use, listed=use.listed | {"barn": replace(use.listed["home"], code="barn")})
    corrected = with_items(excess("home 1", "barn 2", "shop 3", keys=("use",)), questions=[use])
    assert merged_rows(with_items(base, questions=[use]), base, corrected) == ["home 1", "shop 3"]


def test_a_test_quote_is_merged_whole():
    first, second = BASE.tests
    ours = replace(first, premium=None, error="term")
    theirs = (replace(first, application="{}"), replace(second, premium=Decimal(1)))
    merged = merge(BASE, replace(BASE, tests=(ours, second)), replace(BASE, tests=theirs))
    assert merged.tests == (ours, theirs[1])
