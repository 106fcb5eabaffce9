from datetime import date
from decimal import Decimal

import pytest
from django.utils import translation

from tariffs.formats.grids import Figures, from_grid, shown_grid, to_grid
from tariffs.formats.notation import dump_rows, load_rows
from tariffs.rating import limits
from tests.books import book
from tests.tariffs.formats.test_conditions import ALARM, DAYS, SUM, WALLS

CARD = [["[1,10]", "[30000]", "0.90"], ["[1,10]", "[50000]", "1.20"], ["[11,)", "[30000]", "0.8"]]


def cells(text):
    return [line.split("|") for line in text.split("\n")]


def read(keys, text, *options):
    rows, problems = from_grid(keys, cells(text), *options)
    assert problems == []
    return sorted(dump_rows(rows))


def refusals(keys, text, *options):
    return {found.cell: found.message for found in from_grid(keys, cells(text), *options)[1]}


@pytest.mark.parametrize("language", ["ru", "en"])
@pytest.mark.parametrize("product", ["example-motor", "example-travel", "example-property"])
def test_tables_read_back(product, language):
    tariff = book(product)
    for table in tariff.tables.values():
        keys = [tariff.table_keys[code] for code in table.keys]
        with translation.override(language):
            rows, problems = from_grid(keys, to_grid(keys, table.rows))
        assert (sorted(dump_rows(rows)), problems) == (sorted(dump_rows(table.rows)), [])


def test_two_keys_are_crossed():
    assert to_grid([DAYS, SUM], load_rows(CARD)) == cells(
        "Days of the term \\ Sum insured|30 000|50 000\n1 – 10|0.90|1.20\nfrom 11|0.8|—"
    )
    assert shown_grid([DAYS, SUM], load_rows(CARD)).head[1:] == ["30,000", "50,000"]
    assert not shown_grid([DAYS, SUM], load_rows(CARD), max_columns=1).crossed


def test_a_sparse_table_is_listed():
    rows = load_rows([[f"[{n}]", f"[{n}]", "1"] for n in range(1, 9)])
    grid = to_grid([DAYS, SUM], rows)
    assert grid[:2] == cells("Days of the term|Sum insured|Value\n1|1|1")
    assert from_grid([DAYS, SUM], grid) == (rows, [])


@pytest.mark.parametrize(
    "text",
    [
        "|30 000|50 000\n1-10|0,90|1,20\n11+|0,8|-",
        "\n|Тарифы\n|Срок|Сумма\n||30 000 €|50 000 €\n|1-10 дней|0,90|1,20\n|11+|0,8",
        "Sum insured \\ Days of the term|1-10|11+\n30000|0.90|0.8\n50000|1.20|",
        "Sum insured \\ Срок|1-10|11+\n30000|0.90|0.8\n50000|1.20|",
        "Сумма|Срок, дней|Тариф\n30000|1-10|0.90\n50000|1-10|1.20\n30000|11+|0.8",
        "Срок|Сумма|Тариф\n1-10|30000|0.90\n1-10|50000|1.20\n11+|30000|0.8",
        "1-10|30000|0.90\n1-10|50000|1.20\n11+|30000|0.8\n11+|50000|—",
        "Sum insured|Days of the term|Rate\n30000|1-10|0.90\n50000|1-10|1.20\n30000|11+|0.8",
    ],
)
def test_shapes_of_one_card(text):
    assert read([DAYS, SUM], text) == sorted(CARD)


def test_other_numbers_of_keys():
    assert read([], "Value\n5") == [["5"]]
    assert read([DAYS], "Срок|1|2\nК|0,2|0,3") == [["[1]", "0.2"], ["[2]", "0.3"]]
    assert read([WALLS, DAYS, ALARM], "||да|нет\nwood|1|2|3") == [
        ["wood", "[1]", "no", "3"],
        ["wood", "[1]", "yes", "2"],
    ]


def test_blank_keys_repeat_only_if_they_cannot_mean_any():
    assert read([WALLS, ALARM], "wood|да|1\n|нет|2\nstone|да|3\n|нет|4")[0] == ["stone", "no", "4"]
    assert "Fill it in" in refusals([WALLS, ALARM], "wood|да|1\n|нет|2")["A2"]
    assert "Give a value" in refusals([WALLS, ALARM], "wood|да|1\nstone||2")["B2"]


def test_overlaps_name_both_cells():
    (problem,) = from_grid([DAYS], cells("1-10|1\n10-20|2"))[1]
    assert (problem.cell, problem.other) == ("B2", (0, 1))
    assert "“10–20” overlaps “1–10” in B1" in problem.message


def test_a_mistyped_first_row_is_not_taken_for_headings():
    assert list(refusals([WALLS], "wod|1\nstone|2")) == ["A1"]
    assert list(refusals([WALLS], "wod|1,2,\nstone|2")) == ["A1", "B1"]
    assert list(refusals([DAYS, SUM], "Срок|30 000 шт|50 000 шт\n1-10|1|2"))
    assert list(refusals([DAYS], "1|1|note\n2|2\n3|3")) == ["C1"]


def test_a_grid_with_other_columns_is_not_read_as_another_shape():
    assert "needs these columns" in refusals([DAYS], "One|Two|K\n1|10|2\n11|20|3")["C2"]
    assert "needs these columns" in refusals([DAYS, SUM], "30|50\n1-10|0.9|1.2")["A1"]
    assert "needs these columns" in refusals([DAYS, ALARM], "да|нет\n2|3")["A1"]
    assert "needs these columns" in refusals([DAYS], "K|Days of the term\n2|1\n3|2")["A2"]


def test_results_that_could_be_misread():
    assert "two ways" in refusals([DAYS], "1|1,500")["B1"]
    assert "two ways" in refusals([DAYS], "Table 2.1\n1|1.500", Figures.MONEY)["B2"]
    assert read([DAYS], "1|1,500\n2|0,75")[0] == ["[1]", "1.500"]
    assert read([DAYS], "1|0,18%", Figures.PERCENTS) == [["[1]", "0.18"]]
    assert read([DAYS], "1|4E-05") == [["[1]", "0.00004"]]
    assert "percent" in refusals([DAYS], "1|90%", Figures.COEFFICIENTS)["B1"]
    assert "money" in refusals([DAYS], "1|90 ₽", Figures.PERCENTS)["B1"]
    (problem,) = from_grid([DAYS], [[date(2027, 1, 10), Decimal(1)]])[1]
    assert "Excel" in problem.message


def test_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "MAX_TABLE_ROWS", 2)
    assert "at most 2" in refusals([DAYS], "1|1\n2|1\n3|1")["B3"]
