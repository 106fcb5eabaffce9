import pytest

from tariffs.formats.numbers import Unreadable
from tests.tariffs.formats.sheets.files import xlsx
from tests.underwriting.insured.samples import (
    ALYONA,
    BOTH,
    HEADER,
    PYOTR,
    asked,
    cells,
    csv,
    persons,
    read,
    set_aside,
)
from underwriting.insured.reader.types import ListWarning

pytestmark = pytest.mark.once


@pytest.mark.parametrize("gap", [[], [""]])
@pytest.mark.parametrize(
    "footer",
    [
        "Итого;;;2250000,5",
        "ВСЕГО: 2 чел.",
        ";;Итого:;2 250 000,50",
        ";;;2250000,5",
        "Всего застрахованных;2",
        "Grand Total;;;2250000.5",
        "Number of employees: 2",
        "Генеральный директор;;;Иванов И. И.",
        "Генеральный директор ____________ /Иванов И. И./",
        "Главный бухгалтер;;(подпись)",
        "Chief Accountant;;;J. Sample",
        "HR Director",
        "Страховая премия;;;371917,5",
        "мужчин;;;1",
        ";М.П.",
        "Дата составления;;15.12.2026",
        "Дата:;15.12.2026",
        "«15» декабря 2026 г.",
        "Исп. Петрова А. А., тел. 000-00-00",
        "* суммы указаны в рублях",
        "Prepared by: J. Sample",
        HEADER,
    ],
)
def test_what_stands_below_the_list_is_set_aside_and_named(footer, gap):
    reading = read(csv(HEADER, ALYONA, PYOTR, *gap, footer))
    assert (persons(reading), set_aside(reading)) == (BOTH, [4 + len(gap)])


@pytest.mark.parametrize(
    "block",
    [
        ["Генеральный директор", "Иванов И. И."],
        ["Генеральный директор", "ООО «Пример»;;Иванов И. И."],
        ["г. Тест;;20.12.2026"],
        ["Руководитель;Иванов И. И.;20.12.2026"],
    ],
)
def test_a_block_of_signatures(block):
    assert persons(read(csv(HEADER, ALYONA, PYOTR, "", *block))) == BOTH


def test_titles_numbers_and_blank_rows():
    top = ["Приложение № 1", "Страхователь:;ООО «Пример»", "Страховая сумма:;1000", ""]
    reading = read(csv(*top, HEADER, "1;2;3;4", "", ALYONA, ";;;", PYOTR))
    assert (persons(reading), set_aside(reading)) == (BOTH, [1, 2, 3, 6])
    assert [person["row"] for person in reading.persons] == [8, 10]


def test_parts_give_categories_and_subtotals_are_set_aside():
    lines = ["Администрация", ALYONA, "Итого по отделу;;;1500000", "Отдел продаж", PYOTR]
    reading = read(csv(HEADER, *lines, ";;;750000,5", "Всего;;;2250000,5"))
    assert [person["category"] for person in persons(reading)] == ["Администрация", "Отдел продаж"]
    assert [warning.code for warning in reading.warnings] == [ListWarning.SET_ASIDE] * 5


@pytest.mark.parametrize(
    "row",
    ["Итогов Иван;;;", "Иванов", "Лист Франц", "Jimmy Page", "Иванов И.И.;;;500", ";М;01.02.1980"],
)
def test_a_person_with_gaps_is_not_set_aside(row):
    assert len(persons(read(csv(HEADER, ALYONA, row, PYOTR)))) == 3


def test_a_list_of_names_alone():
    lines = ["Застрахованные лица", "№;ФИО", "1;Тестова Алёна", "2;Ли", "3;", "", ";Директор"]
    assert persons(read(csv(*lines))) == [{"name": "Тестова Алёна"}, {"name": "Ли"}]


def test_a_total_that_differs_is_pointed_out():
    warnings = read(csv(HEADER, ALYONA, PYOTR, "Итого;;;3000000")).warnings
    assert [w.row for w in warnings if "not the sum" in w.message] == [4]


@pytest.mark.parametrize(
    ("lines", "row"),
    [
        ([HEADER, ALYONA, ";;;999", PYOTR], 3),
        ([HEADER, ALYONA, "Условная Майя,Ж,29.02.2004,500000", PYOTR, PYOTR], 3),
        ([HEADER, ALYONA, "", "Иванов И. И."], 4),
        ([HEADER, ALYONA, "", "Резерв;;;999"], 4),
        ([ALYONA, HEADER, PYOTR], 1),
        ([line.replace(";", ",") for line in (HEADER, ALYONA, PYOTR)], 3),
    ],
)
def test_a_row_that_could_be_misread_stops_the_list(lines, row):
    assert [problem.row for problem in read(csv(*lines)).problems] == [row]
    assert read(csv(*lines), {"skip_rows": str(row)}).problems == []


def test_the_underwriter_overrules_the_reader():
    content = csv(HEADER, ALYONA, PYOTR, "Склад")
    reading = read(content, {"skip_rows": "2 – 3", "take_rows": "4"})
    assert persons(reading) == [{"name": "Склад"}]
    assert "not a row" in read(content, {"skip_rows": "two"}).problems[0].message


def test_hidden_rows_are_asked_about():
    def hide(workbook):
        workbook.active.row_dimensions[3].hidden = True

    content = xlsx(cells(HEADER, ALYONA, PYOTR), edit=hide)
    assert asked(read(content)) == ["hidden_rows"]
    assert persons(read(content, {"hidden_rows": "take"})) == BOTH
    assert persons(read(content, {"hidden_rows": "skip"})) == BOTH[:1]


def test_a_sum_merged_down_belongs_to_each_row():
    content = xlsx(cells(HEADER, ALYONA, PYOTR), edit=lambda w: w.active.merge_cells("D2:D3"))
    assert [person["sum_insured"] for person in persons(read(content))] == ["1500000"] * 2


def test_likely_duplicates_are_pointed_out_and_kept():
    namesake = ALYONA.replace("1985", "1960")
    reading = read(csv(HEADER, ALYONA, namesake, "АЛЕНА  ТЕСТОВА;ж;1985-03-04;100"))
    (warning,) = reading.warnings
    assert (warning.code, warning.row, "row 2" in warning.message) == (
        ListWarning.DUPLICATE,
        4,
        True,
    )
    assert len(persons(reading)) == 3


def test_one_person_past_the_limit():
    with pytest.raises(Unreadable, match="more than 200,000"):
        read(csv("Пол;Возраст", *["М;30"] * 200_001))
