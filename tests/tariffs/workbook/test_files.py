"""Files as Excel saves them and as people lay them out."""

from datetime import date
from pathlib import Path
from unittest.mock import ANY

import pytest

from tariffs.models import BaseRate, Option
from tariffs.workbook import export_table, import_workbook
from tariffs.workbook.discovery import MAX_MEGABYTES, MAX_ROWS
from tests.tariffs.workbook.files import Excel, csv, refusal

pytestmark = pytest.mark.once

XLS = Path(__file__).parents[2] / "underwriting/insured/lists/same/three-name-columns.xls"
RATE = "Rate, % of the sum insured"


def rates(risk):
    rows = BaseRate.objects.filter(risk__code=risk)
    return [(row.sex, row.age_from, row.age_to, str(row.rate)) for row in rows]


@pytest.mark.parametrize("encoding", ["cp1251", "utf-8-sig", "utf-16"])
def test_a_csv_from_russian_excel(encoding, derived, editor):
    content = csv(
        "Приложение № 2. Базовые тарифы;;;;;;;",
        ";;;;;;;",
        "ТАРИФ, %;Риск;n;q;S;Sb;Коэффициент гарантии безопасности;f",
        "1;2;3;4;5;6;7;8",
        ";;;;;;;",
        "0,0030%;A1;2 500;0,0030%;1\N{NO-BREAK SPACE}000 000,50;1,500;1,6449;80,5%",
        "",
        encoding=encoding,
    )
    report = import_workbook(content, editor, derived, keep=True)

    row = BaseRate.objects.get(risk__code="A1")
    figures = (row.rate, row.contracts, row.claim_probability, row.mean_sum_insured, row.mean_claim)
    assert list(map(str, figures)) == ["0.0030", "2500", "0.000030", "1000000.50", "1.500"]
    assert report.tables[0].rows[0].row == 6


def test_thousands_from_english_excel_are_not_taken_for_decimals(derived, editor):
    [problem] = refusal(csv("Risk,Rate,S", 'A1,0.382,"1,500"'), editor, derived, keep=True)
    assert (problem.row, problem.letter) == (2, "C")
    assert "two ways" in problem.message


def test_percent_formatted_cells(derived, editor):
    excel = Excel(derived)
    excel.type("Base rates", "A1", RATE, 0.0042, "0.000%")
    excel.type("Base rates", "A1", "Claim probability, q", 0.0003, "0.000%")
    import_workbook(excel.saved(), editor, derived)

    row = BaseRate.objects.get(risk__code="A1")
    assert (str(row.rate), str(row.claim_probability)) == ("0.420", "0.00030")


def test_an_addition_may_be_written_in_percent_and_a_coefficient_may_not(draft, editor):
    header = "Factor;Code;Allowed values"
    import_workbook(csv(header, "object_type;1;0,30% – 0,40%"), editor, draft, keep=True)
    assert str(Option.objects.get(factor__code="object_type", code="1").allowed[0].high) == "0.40"
    [problem] = refusal(csv(header, "level;I;120%"), editor, draft, keep=True)
    assert "a percentage" in problem.message


def test_a_merged_cell_holds_for_each_of_its_rows(derived, editor):
    excel = Excel(content=export_table(derived, "baserate", "xlsx"))
    excel.delete("Base rates", "A1")
    excel.add("Base rates", {"Risk": "A1", "Sex": "male", "Age to": 40, RATE: 1})
    excel.add("Base rates", {"Age from": 41, RATE: 2})
    sheet = excel.book["Base rates"]
    for letter in "AD":
        sheet.merge_cells(f"{letter}{sheet.max_row - 1}:{letter}{sheet.max_row}")
    import_workbook(excel.saved(), editor, derived)
    assert rates("A1") == [("M", None, 40, "1"), ("M", 41, None, "2")]


def test_what_excel_does_to_codes_is_caught(draft, editor):
    excel = Excel(draft)
    zeros = excel.type("Factor options", ("clause", ANY, "001"), "Code", 1, "General")
    day = excel.type("Factor options", ("duration", ANY, "1-3"), "Code", date(2026, 3, 1), "d-mmm")
    first, second = refusal(excel.saved(), editor, draft)
    assert (first.row, second.row) == (zeros.row, day.row)
    assert "dropped the zeros of 001" in first.message
    assert "into a date" in second.message


def test_lost_trailing_zeros_are_a_change_and_are_pointed_out(derived, editor):
    BaseRate.objects.filter(risk__code="A1").update(printed_gross_rate="0.380")
    content = csv("Risk;Rate;Printed Tb", "A1;0,382;0,38")
    report = import_workbook(content, editor, derived, keep=True)
    assert "trailing zeros" in report.remarks[0]
    assert str(BaseRate.objects.get(risk__code="A1").printed_gross_rate) == "0.38"


def test_what_is_not_read_is_named(draft, editor):
    excel = Excel(draft)
    excel.book.create_sheet("Workings").append(["x", 1])
    excel.header("Risks")["Rate is for"].value = "Period"
    assert import_workbook(excel.saved(), editor, draft).remarks == [
        "Risks: “Period” is not a known header, so its cells are not read.",
        "The sheet “Workings” is not read.",
    ]


@pytest.mark.parametrize(
    ("content", "table", "cause"),
    [
        (b"", "", "empty"),
        (b"%PDF-1.7", "", "not a table"),
        (XLS.read_bytes(), "", "Save the file as xlsx"),
        (csv("a;b", "1;2"), "", "Choose the table"),
        (csv("Code;Name in English", "x;X"), "", "Choose the table"),
        (csv("Risk;Tarif", "W1;1"), "baserate", f"“{RATE}” is missing"),
        (csv("Risk;Rate;Тариф", "W1;1;2"), "", "there twice"),
        (csv("Risk;Rate;q, %", "W1;1;0,003"), "", "not in this unit"),
        (csv("Risk;Rate, ‰", "W1;3,8"), "", "not in this unit"),
        (csv("Value;Setting", "pets;Product code"), "", "to its right"),
        (csv("Risk,Rate", "W1,0,38"), "", "no cell has slipped"),
        (csv("Risk;Rate", *["W1;1"] * MAX_ROWS), "", "more than 10,000 rows"),
        (b"x" * (MAX_MEGABYTES * 2**20 + 1), "", "larger than 5 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_understood_is_refused(content, table, cause, editor):
    [problem] = refusal(content, editor, table=table)
    assert cause in problem.message


def test_another_tables_sheet_is_not_taken_for_the_chosen_one(draft, editor):
    [problem] = refusal(export_table(draft, "section", "xlsx"), editor, draft, table="variant")
    assert "Variants" in problem.message
