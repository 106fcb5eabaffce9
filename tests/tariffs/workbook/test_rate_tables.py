"""Questions, rate tables and test quotes in the workbook."""

from datetime import date
from decimal import Decimal

import pytest
from django.utils import translation

from tariffs.models import Option, Product
from tariffs.workbook import export_table, export_workbook, import_workbook
from tariffs.workbook.report import SHOWN_ROWS
from tests.tariffs.workbook.files import Excel, csv, history, refusal, spelled, stored

pytestmark = [pytest.mark.django_db, pytest.mark.once]

NEW_SHEETS = ("Tables", "Questions", "Listed answers", "Sets of factors", "Test quotes")


@pytest.fixture
def motor():
    return stored("example-motor")


def rows(version, code):
    return version.tables.get(code=code).rows


def round_trip(version, language, editor):
    expected, recorded = spelled(version), len(history())
    with translation.override(language):
        content = export_workbook(version)
    # The other language reads it.
    with translation.override("en" if language == "ru" else "ru"):
        report = import_workbook(content, editor, version)
        assert (report.tables, report.remarks, len(history())) == ([], [], recorded)
        Product.objects.update(code="out-of-the-way")
        assert spelled(import_workbook(content, editor).version) == expected


@pytest.mark.parametrize(
    ("code", "language"),
    [("example-motor", "ru"), ("example-travel", "en"), ("example-property", "ru")],
)
def test_the_examples_make_the_round_trip(code, language, editor):
    round_trip(stored(code), language, editor)


@pytest.mark.parametrize("language", ["ru", "en"])
def test_an_awkward_tariff_makes_the_round_trip(language, motor, editor):
    motor.last_start, motor.minimum_premium = date(2030, 12, 31), Decimal(50_000)
    motor.save()
    ask, kind = motor.questions.create, motor.questions.get(code="type")
    ask(code="Age", name_en="Age", type="number", guidance_en="Two\nlines")
    built = ask(code="built", name_en="1st use", type="date")
    alarm = ask(code="alarm", name_en="Alarm", type="yes_no")
    kind.listed.create(code="01", name_ru="легковой", name_en="=any; other")
    for code, keys, cells in [
        ("Rules", [], [["1.125..1.250"]]),
        ("rules", ["Age", "@months"], [["[1.598]", "*", "50000"], ["(2,3)", "[1]", "1.0 2..3"]]),
        ("x" * 40, ["built"], [["(,20200101)", "1.10"], ["[20200101]", "1.125"]]),
        ("x" * 39, ["type", "alarm", "@currency"], [["01|bus", "yes", "RUB", "1"]]),
        ("History", ["type"], []),
    ]:
        motor.tables.create(code=code, name_en="2027 \\ rates", keys=keys, rows=cells)
    motor.tables.filter(code="liability").update(rows=[["01", "1.125..2.250"], ["car", "50000"]])
    for answer in ("01|bus", "car"):
        target = {"target_question": built, "target_answer": "[20000101,20100101)"}
        motor.rules.create(question=kind, answer=answer, kind="excludes", **target)
    hull = motor.risks.get(code="HULL")
    motor.rules.create(risk=hull, kind="needs_all", target_question=alarm, target_answer="yes")
    round_trip(motor, language, editor)


def test_a_table_is_a_crossed_sheet_and_its_changes_are_previewed(motor, editor):
    excel = Excel(motor)
    sheet = excel.book["hull"]
    assert [cell.value for cell in sheet[3]] == [
        "Sum insured \\ Vehicle type",
        "car",
        "lorry",
        "bus",
    ]
    assert [cell.value for cell in sheet[6]] == ["over 3 000 000", 3.9, 2.6, "—"]
    assert {sheet[at].number_format for at in ("B3", "A4", "D6")} == {"@"}
    sheet["B4"], sheet["C4"], sheet["D6"] = 0.0018, None, "2–3"
    sheet["B4"].number_format = "0.00%"

    [changes] = import_workbook(excel.saved(), editor, motor).tables

    assert [(row.action, row.row, *row.cells["value"]) for row in changes.rows] == [
        ("change", 4, "6.2", "0.18"),
        ("add", 6, "", "2 – 3"),
        ("delete", None, "3.1", ""),
    ]
    assert rows(motor, "hull")[0] == ["(,1000000]", "car", "0.18"]


def test_a_question_and_a_table_are_added_in_the_workbook_alone(motor, editor):
    excel = Excel(motor)
    excel.add("Questions", {"Code": "zone", "Name in Russian": "Территория"})
    for code, name in (("eu", "Европа"), ("by", "Беларусь")):
        excel.add("Listed answers", {"Question": "zone", "Code": code, "Name in Russian": name})
    excel.add("Tables", {"Code": "kt", "Name in Russian": "КТ", "Keys": "Территория; Срок, дней"})
    factor = {"Code": "kt", "Name in Russian": "КТ", "Kind": "from a table", "Table": "kt"}
    excel.add("Factors", factor)
    sheet = excel.book.create_sheet("KT")
    for line in (
        ["Таблица 5. Коэффициенты"],
        ["Территория", "Срок, дней"],
        [None, "до 15 дней", "16–30", "свыше 30"],
        ["Европа", 1.5, None, 2],
        ["БЕЛАРУСЬ", 0.5, 0.75, "-"],
    ):
        sheet.append(line)
    for cells in ("A1:D1", "A2:A3", "B2:D2", "B4:C4"):
        sheet.merge_cells(cells)

    assert import_workbook(excel.saved(), editor, motor).remarks == []
    assert motor.factors.get(code="kt").table.keys == ["zone", "@days"]
    assert rows(motor, "kt") == [
        ["eu", "(,15]", "1.5"],
        ["eu", "[16,30]", "1.5"],
        ["eu", "(30,)", "2"],
        ["by", "(,15]", "0.5"],
        ["by", "[16,30]", "0.75"],
    ]


def test_every_bad_cell_is_named_once(motor, editor):
    excel = Excel(motor)
    excel.add("Tables", {"Code": "new", "Name in English": "New", "Keys": "colour"})
    test = excel.type("Test quotes", motor.tests.first().name, "Application", "{")
    excel.book["hull"]["B4"] = 620
    excel.book["liability"]["A4"] = "van"
    excel.book["power"]["B4"], excel.book["power"]["B4"].number_format = 0.9, "0%"
    excel.book["power"]["A6"] = "from 150"
    excel.book["drivers"]["C3"], excel.book["drivers"]["C3"].number_format = (
        date(2027, 7, 3),
        "d-mmm",
    )
    before = spelled(motor)

    problems = {found.place: found.message for found in refusal(excel.saved(), editor, motor)}

    causes = {
        "Tables D9 Keys": "not a key",
        f"Test quotes D{test.row} Application": "JSON",
        "liability A4": "car; lorry; bus",
        "power B4": "percent",
        "power B6": "in B5",
        "drivers C3": "is a date",
        "hull B4": "at most 100",
    }
    assert problems.keys() == causes.keys()
    assert [place for place, cause in causes.items() if cause not in problems[place]] == []
    assert spelled(motor) == before


def test_a_bad_question_does_not_spoil_the_tables_that_read_it(motor, editor):
    excel = Excel(motor)
    excel.set("Product code", "copy")
    excel.type("Questions", "type", "Type of answer", "menu")
    assert [problem.sheet for problem in refusal(excel.saved(), editor)] == ["Questions"]


def test_what_tables_read_cannot_be_removed_without_them(motor, editor):
    content = csv("Question;Code", "type;car", "type;lorry")
    problems = refusal(content, editor, motor, table="listedanswer")
    assert all("no answer “bus”" in problem.message for problem in problems)
    [problem] = refusal(csv("Code;Keys", "power;drivers.age"), editor, motor, keep=True)
    assert "needs this table's sheet" in problem.message


def test_a_workbook_without_the_new_sheets_leaves_questions_and_tables_alone(motor, editor):
    excel, expected = Excel(motor), spelled(motor)
    for name in (*NEW_SHEETS, *motor.tables.values_list("code", flat=True)):
        del excel.book[name]
    excel.delete("Factors", "power")
    excel.book["Factors"].delete_cols(excel.header("Factors")["Table"].column)

    report = import_workbook(excel.saved(), editor, motor)

    assert (report.tables, spelled(motor)) == ([], expected)
    assert "these rows are kept: power" in report.remarks[0]


def test_one_table_by_itself(motor, editor):
    assert not import_workbook(export_table(motor, "ratetable", "xlsx"), editor, motor).changed
    import_workbook(
        csv("Тип;Тариф", "автобус;50 000"), editor, motor, table="ratetable.liability", keep=True
    )
    assert rows(motor, "liability")[1:] == [["lorry", "2500..12000"], ["bus", "50000"]]

    excel = Excel(motor)
    for name in set(excel.book.sheetnames) - {"power"}:
        del excel.book[name]
    excel.book["power"]["B4"] = 46054
    report = import_workbook(excel.saved(), editor, motor)
    assert rows(motor, "power")[0] == ["(,70]", "46054"]
    assert "“power”, row 4: 46054 is how Excel stores the date" in report.remarks[0]


def test_a_coefficient_that_may_have_been_a_date_is_imported_with_a_warning(motor, editor):
    report = import_workbook(csv("Factor;Allowed values", "guarded;46054"), editor, motor)
    assert Option.objects.get().allowed[0].low == 46054
    assert "B2: 46054 is how Excel stores the date" in report.remarks[0]


def test_a_rate_in_money_is_read_as_money(motor, editor):
    motor.risks.filter(code="TPL").update(table=None)
    for cell, cause in (("1,500", "two ways"), ("5%", "percentage")):
        [problem] = refusal(csv("Risk;Rate", f"TPL;{cell}"), editor, motor)
        assert cause in problem.message


def test_a_large_table_is_summarised(motor, editor):
    lines = [[age, *[1.5] * 80] for age in range(18, 100)]
    content = csv(*(";".join(map(str, line)) for line in [["", *range(80)], *lines]))
    report = import_workbook(content, editor, motor, table="ratetable.drivers")
    [(changes, folded)] = report.folded
    assert (changes.counts, folded) == ({"add": 82 * 80, "delete": 8}, True)
    assert (len(changes.shown_rows), changes.shown_rows[0][0].action) == (SHOWN_ROWS, "delete")


def test_many_rates_take_few_queries(derived, editor, django_assert_max_num_queries):
    variant = derived.variants.first().code
    ages = [f"A1;{variant};{sex};{age};{age};1" for age in range(100) for sex in "MF"]
    content = csv("Risk;Variants;Sex;Age from;Age to;Rate", *ages)
    derived.risks.get(code="A1").rates.all().delete()
    with django_assert_max_num_queries(150):
        [changes] = import_workbook(content, editor, derived, keep=True).tables
    assert {row.cells["variants"].after for row in changes.rows} == {variant}
    rates = derived.risks.get(code="A1").rates.filter(sex="F")
    assert [rate.age_from for rate in rates] == list(range(100))
    with django_assert_max_num_queries(150):
        assert not import_workbook(content, editor, derived, keep=True).changed
