"""Columns of answers, and lists of objects."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from django.utils import translation
from openpyxl import load_workbook

from tariffs.formats.sheets.reading import read_sheets
from tariffs.rating import rate, read_application
from tariffs.rating.questions import AskedOf, ListedAnswer, Presence, Question, QuestionType
from tariffs.rating.text import Name
from tests.books import book
from tests.quoting import FLEET, MOTOR, SMALL_HOUSE, YEAR
from tests.tariffs.formats.sheets.files import ods, xlsx
from tests.underwriting.documents.samples import issued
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
from underwriting.insured.reader.lists import read_list
from underwriting.insured.reader.types import ListContext
from underwriting.insured.services.workbooks import blank_list
from underwriting.quotes.services.documents import schedule_xlsx

VEHICLE = "Госномер;Марка, модель;Страховая сумма;Тип ТС;Мощность, л. с."
ONE_DRIVER = f"{VEHICLE};Возраст водителя;Стаж"
TWO_DRIVERS = f"{VEHICLE};Возраст водителя 1;Стаж водителя 1;Возраст водителя 2;Стаж водителя 2"
SEDAN = "A001AA;Sample Sedan;2 000 000;легковой;120;40;20"
TIPPER = "B002BB;Sample Tipper;4000000;Грузовой;300,5;50;30"
ROWS = [f"{SEDAN};;", f"{TIPPER};22;1"]


def fleet(*lines, **answers):
    return read(csv(*lines), answers, MOTOR)


def read_with(tariff, content, application, **answers):
    terms = ListContext.of(tariff, read_application(application))
    return read_list(read_sheets(content, formats=True), terms, answers)


def asking(product, *questions):
    tariff = book(product)
    return replace(tariff, questions=tariff.questions | {each.code: each for each in questions})


def question(kind, name="Fact", code="fact", **more):
    usual = {"asked_of": AskedOf.INSURED, "presence": Presence.COMPULSORY}
    return Question(code, Name(en=name), QuestionType(kind), **usual | more)


def listed(*names):
    return {f"c{n}": ListedAnswer(f"c{n}", Name(name)) for n, name in enumerate(names)}


def places(problems):
    return [problem.place for problem in problems]


@pytest.mark.parametrize(
    "header",
    [
        TWO_DRIVERS,
        "id;Name;Sum insured;type;power;drivers.1.age;drivers.1.experience;drivers.2.age;"
        "drivers.2.experience",
        "Number plate;Vehicle;Sum insured;Vehicle type;Power (hp);Driver 1 age;Driver 1 experience;"
        "Driver 2 age;Driver 2 years of experience",
        "Гос. номер;Наименование ТС;СС, руб.;Тип;Мощность;Водитель №1: возраст, лет;"
        "Водитель №1: стаж;Возраст 2-го водителя;Стаж второго водителя, полных лет",
        "VIN;ТС;Страховая сумма;Вид;МОЩНОСТЬ Л.С.;Возраст1;Стаж1;Возраст2;Стаж2",
        f"{ONE_DRIVER};Возраст водителя;Стаж",
        f"{VEHICLE};Водитель 1;;Водитель 2;\n;;;;;Возраст;Стаж;Возраст;Стаж",
    ],
)
def test_usual_headings_of_a_fleet(header):
    answers = {"column.D": "answers.type"} if "Вид" in header else {}
    assert persons(fleet(header, *ROWS, **answers)) == FLEET


def test_a_fleet_as_a_client_sends_it():
    reading = fleet(
        "Перечень транспортных средств ООО «Пример»",
        f"№;Собственник (ФИО);Пол;Год выпуска;Стоимость;{TWO_DRIVERS}",
        "Легковые",
        f"1;Тестова Алёна;Ж;2000;2100000;{ROWS[0]}",
        f"2;Примеров Пётр;М;2019;4500000;{ROWS[1]}",
        "Итого;;;;;;;6 000 000;;420,5",
        "Директор;Примеров П. П.",
    )
    assert persons(reading) == [each | {"category": "Легковые"} for each in FLEET]
    assert set_aside(reading) == [1, 3, 6, 7]


def merge(workbook):
    for letter in "ABCDE":
        workbook.active.merge_cells(f"{letter}3:{letter}4")


CONTINUED = [ONE_DRIVER, SEDAN, TIPPER, ";;;;;22;1"]


@pytest.mark.parametrize(
    "content",
    [
        csv(*CONTINUED),
        xlsx(cells(*CONTINUED), edit=merge),
        csv(ONE_DRIVER, SEDAN, TIPPER, TIPPER.replace("50;30", "22;1")),
        csv(ONE_DRIVER, SEDAN, TIPPER, "B002BB;;;;;22;1", "-;-;-", "Total;;6000000;;420;112;51"),
    ],
    ids=["empty", "merged", "repeated", "id"],
)
def test_a_further_driver_in_a_further_row(content):
    assert persons(read(content, None, MOTOR)) == FLEET


def test_a_continuation_goes_with_the_row_that_it_continues():
    assert persons(fleet(*CONTINUED, skip_rows="3")) == FLEET[:1]
    assert places(fleet(ONE_DRIVER, ";;;;;22;1", SEDAN).problems) == ["2"]
    (problem,) = fleet(*CONTINUED[:3], ";;;;;12;1").problems
    assert (problem.place, problem.field) == ("F4", "insured.1.answers.drivers.1.age")


def test_rows_without_ids_that_differ_only_in_the_driver_are_asked_about():
    lines = [line.partition(";")[2] for line in (ONE_DRIVER, TIPPER, TIPPER.replace("50", "60"))]
    assert asked(fleet(*lines)) == ["repeated_rows"]
    assert len(persons(fleet(*lines, repeated_rows="separate"))) == 2
    (tipper,) = persons(fleet(*lines, repeated_rows="continued"))
    assert len(tipper["answers"]["drivers"]) == 2
    twins = fleet(lines[0], lines[1], lines[1])
    assert (len(persons(twins)), twins.warnings) == (2, [])


@pytest.mark.parametrize(
    ("row", "place", "text"),
    [
        (SEDAN.replace("легковой", "трактор"), "D3", "Allowed: car; lorry; bus."),
        (SEDAN.replace("120", "88 кВт"), "E3", "takes one number"),
        (SEDAN.replace("120", "1600"), "E3", "must be 1–1,500"),
        (SEDAN.replace("40", "40, 25"), "F3", "takes one number"),
        (SEDAN.replace("40", "40,25"), "F3", "must be a whole number"),
        (TIPPER.replace("4000000", "400000"), "A3", "also in row 2"),
        (";с прицепом", "3", "is an object"),
    ],
)
def test_what_cannot_be_read_is_named(row, place, text):
    (problem,) = fleet(ONE_DRIVER, TIPPER, row).problems
    assert problem.place == place
    assert text in problem.message


@pytest.mark.parametrize(
    ("old", "new", "key"),
    [
        ("Мощность, л. с.", "Мощность, кВт", "column.E"),
        ("Мощность, л. с.", "Мощность прицепа", "column.E"),
        ("Возраст водителя", "Возраст", "column.F"),
        ("Стаж", "Стаж, мес.", "column.G"),
        ("Тип ТС", "Категория", "column.D"),
        ("Страховая сумма", "Стоимость", "column.C"),
    ],
)
def test_a_heading_that_may_mean_something_else_is_asked_about(old, new, key):
    assert asked(fleet(ONE_DRIVER.replace(old, new), SEDAN)) == [key]


def test_a_row_for_each_risk_is_not_taken_for_two_vehicles():
    lines = ["Vehicle;Line;Sum insured", "Van;Hull;900000", "Van;Third-party liability;400000"]
    assert asked(fleet(*lines)) == ["column.B"]
    assert len(persons(fleet(*lines, **{"column.B": "ignore"}))) == 2


def test_a_vehicles_age_is_not_a_drivers():
    assert persons(fleet(f"Возраст ТС;{ONE_DRIVER}", f"25;{SEDAN}")) == FLEET[:1]


def test_a_driver_without_answers_is_not_overlooked():
    (sedan,) = persons(fleet(f"{ONE_DRIVER};Дата рождения водителя 2", f"{SEDAN};01.02.2005"))
    assert sedan["answers"]["drivers"] == [{"age": "40", "experience": "20"}, {}]


def test_a_question_is_not_the_persons_own_column():
    motor = replace(book("example-motor"), insures=book("example-travel").insures)
    tariff = replace(
        motor, questions=motor.questions | {"fact": question("money", "Сумма кредита")}
    )
    content = csv("ФИО;Возраст;Возраст водителя;Сумма кредита;Мощность", "А Б;70;30;500000;1000")
    answers = {"drivers": [{"age": "30"}], "fact": "500000", "power": "1000"}
    assert persons(read_with(tariff, content, MOTOR)) == [
        {"name": "А Б", "age": 70, "answers": answers}
    ]


def test_buildings_may_have_any_name_and_their_own_deductible():
    lines = [
        "Объект;Стены;Назначение;Адрес;Франшиза, тыс. руб.;Страховая сумма",
        "Склад;каменный;склад;ул. Образцовая, 1;50;1,5 млн",
        "Магазин;wood;Shop;;;900000",
    ]
    reading = read(csv(*lines), None, SMALL_HOUSE)
    store, shop = persons(reading)
    assert (store["name"], store["sum_insured"]) == ("Склад", "1500000")
    assert list(store["answers"].values()) == ["stone", "warehouse", "ул. Образцовая, 1", "50000"]
    assert shop["answers"] == {"walls": "wood", "use": "shop"}
    assert "E3" in places(reading.warnings)


@pytest.mark.parametrize(
    ("asked_for", "column", "answers"),
    [
        (question("yes_no"), ["Да", "нет", "TRUE", "0", "—"], [True, False, True, False, None]),
        (question("yes_no"), ["+", "-"], [True, False]),
        (question("date"), ["04.03.28", "4 марта 1985 г."], ["2028-03-04", "1985-03-04"]),
        (question("date"), [date(2020, 1, 2), 43832], ["2020-01-02"] * 2),
        (question("money"), ["1 500,50 руб.", "15 тыс.", 0], ["1500.5", "15000", "0"]),
        (question("money", "Fact, тыс. руб."), [15, "20 тыс.", "500 руб."], ["15", "20", "0.5"]),
        (question("number", "Fact, %"), ["2,5 %", 3], ["2.5", "3"]),
        (question("number"), ["5 лет", "1,500,000", "1,500"], ["5", "1500000", "1500"]),
        (question("text"), [" a\n b ", 12, "нет"], ["a b", "12", "нет"]),
        (
            question("choice", listed=listed("нет", "0,5", "B")),
            ["Нет", 0.5, "В"],
            ["c0", "c1", "c2"],
        ),
    ],
)
def test_cells_as_people_type_them(asked_for, column, answers):
    content = xlsx([["Building", asked_for.name.en], *(["Shed", cell] for cell in column)])
    reading = read_with(asking("example-property", asked_for), content, SMALL_HOUSE)
    assert [each.get("answers", {}).get("fact") for each in persons(reading)] == answers


@pytest.mark.parametrize(
    ("asked_for", "cell"),
    [
        (question("yes_no"), "maybe"),
        (question("money"), "нет"),
        (question("money"), "2%"),
        (question("money"), "100 EUR"),
        (question("number", "Fact, months"), "2 years"),
        (question("date"), "2015"),
        (question("text"), "x" * 501),
        (question("choice", listed=listed("A+")), "A-"),
        (question("choice", listed=listed("Киров", "Киров")), "Киров"),
    ],
)
def test_a_doubtful_cell_is_refused(asked_for, cell):
    content = csv("Building;fact", f"Shed;{cell}")
    reading = read_with(asking("example-property", asked_for), content, SMALL_HOUSE)
    assert places(reading.problems) == ["B2"]


def test_a_cell_formatted_as_a_percent_is_read_as_shown():
    def as_percent(workbook):
        workbook.active["B2"].number_format = "0.0%"

    content = xlsx([["Building", "Share, %"], ["Shed", 0.025]], edit=as_percent)
    tariff = asking("example-property", question("number", "Share, %"))
    assert persons(read_with(tariff, content, SMALL_HOUSE))[0]["answers"] == {"fact": "2.5"}


@pytest.mark.parametrize(("kind", "name"), [("number", "Share, %"), ("money", "Share")])
def test_fractions_that_may_be_shown_as_percents_are_refused(kind, name):
    tariff = asking("example-property", question(kind, name))

    def reading(*figures):
        rows = [["Building", name], *(["Shed", figure] for figure in figures)]
        return read_with(tariff, ods(rows), SMALL_HOUSE)

    (problem,) = reading(0.02, 0).problems
    assert (problem.place, "formatted as percents" in problem.message) == ("B", True)
    assert [each["answers"]["fact"] for each in persons(reading(0.5, 3))] == ["0.5", "3"]


def test_a_list_is_read_the_same_before_any_risk_is_ticked():
    content = csv(TWO_DRIVERS, *ROWS)
    uncovered = read_with(book("example-motor"), content, MOTOR | {"covers": []})
    assert (uncovered.questions, persons(uncovered)) == ([], persons(fleet(TWO_DRIVERS, *ROWS)))


def test_a_question_that_sets_no_price_never_stops_an_import():
    tariff = asking("example-property", question("number", presence=Presence.OPTIONAL))
    reading = read_with(tariff, csv("Building;Fact", "Shed;many", "Barn;1,500"), SMALL_HOUSE)
    assert persons(reading) == [{"name": "Shed"}, {"name": "Barn"}]
    assert places(reading.warnings) == ["B2", "B3"]


def test_the_filings_read_lists_as_they_did_before_they_had_questions():
    more = "Размер франшизы;Вид франшизы;Территория страхования"
    lines = [f"{HEADER};{more}", f"{ALYONA};10000;любая;РФ", f"{PYOTR};1%;;"]
    works = YEAR | {"product": "construction", "covers": [{"risk": "W1"}]}
    assert persons(read(csv(*lines))) == persons(read(csv(*lines), None, works)) == BOTH
    staff = YEAR | {"product": "accident-2021", "covers": [{"risk": "DEATH_A"}]}
    assert persons(read(csv("ФИО;Род занятий", "А Б;Офис"), None, staff))[0]["category"] == "Офис"


def in_euros():
    motor = book("example-motor")
    liability = replace(motor.risks["TPL"], sum_currency="EUR", sums=())
    return replace(motor, risks=motor.risks | {"TPL": liability})


def test_a_sum_is_read_in_its_risks_currency():
    def problems(header):
        return places(read_with(in_euros(), csv(header, "Van;500000"), MOTOR).problems)

    assert problems("Vehicle;TPL, EUR") == []
    assert problems("Vehicle;TPL, RUB") == ["B1"]
    assert problems("Vehicle;Sum insured") == ["B"]


HOUSES = [
    {"name": "Итоговый корпус", "count": 2, "answers": {"address": "ул. Образцовая, 1"}},
    {"name": "Склад", "id": "007", "answers": {"walls": "mixed", "use": "warehouse"}},
]
TRIP = YEAR | {"product": "example-travel", "currency": "EUR", "end": "2027-01-10"}
TRIP |= {"covers": [{"risk": "MED", "sum_insured": "30000"}, {"risk": "BAG"}]}
TOURISTS = [
    {"name": "Ann Sample", "id": "1", "age": 70, "answers": {"zone": "world"}},
    {"name": "Bob Sample", "age": 9, "sums": {"BAG": "0"}, "answers": {"zone": "europe"}},
]
ABROAD = [each | {"sums": {"TPL": "50000"}} for each in FLEET]


@pytest.mark.parametrize("language", ["en", "ru"])
@pytest.mark.parametrize(
    ("tariff", "application", "insured"),
    [
        (book("example-motor"), MOTOR, FLEET),
        (in_euros(), MOTOR, ABROAD),
        (book("example-property"), SMALL_HOUSE, HOUSES),
        (book("example-travel"), TRIP, TOURISTS),
    ],
)
def test_a_schedule_adds_up_and_reads_back(language, tariff, application, insured):
    def rated(entries):
        rating = rate(tariff, read_application(application | {"insured": entries}))
        names = [(entry.name, entry.id) for entry in rating.application.insured]
        answers = [rating.answers_of(entry) for entry in range(len(entries))]
        return rating, (names, answers, [line.premium for line in rating.lines])

    rating, before = rated(insured)
    with translation.override(language):
        content = schedule_xlsx(issued(), rating)
    *rows, total = load_workbook(BytesIO(content)).active.iter_rows(min_row=5, values_only=True)
    assert sum(Decimal(str(row[-1])) for row in rows) == Decimal(str(total[-1])) == rating.premium
    assert rated(persons(read_with(tariff, content, application)))[1] == before


def test_a_schedule_states_the_units_of_sums_and_rates():
    rating = rate(in_euros(), read_application(MOTOR | {"insured": ABROAD}))
    sheet = load_workbook(BytesIO(schedule_xlsx(issued(), rating))).active
    sedan = {title.value: cell.value for title, cell in zip(sheet[4], sheet[5], strict=True)}
    assert sedan["Limit of liability, EUR\nThird-party liability"] == 50000
    assert sedan["Rate for the period, RUB\nThird-party liability"] == 5400
    assert (sedan["Vehicle"], sedan["Rate for the period, %\nDamage and theft (hull)"]) == (
        "Sample Sedan",
        4.32,
    )


@pytest.mark.parametrize("language", ["en", "ru"])
def test_every_column_of_a_blank_list_is_read(language):
    towns = question("choice", "Town", listed=listed(*(f"Town {n}, north" for n in range(99))))
    tariff = asking("example-motor", towns)
    with translation.override(language):
        content = blank_list(ListContext.of(tariff, read_application(MOTOR)))
    sheet = load_workbook(BytesIO(content)).sheetnames[0]
    roles = [column.role for column in read_with(tariff, content, MOTOR, sheet=sheet).columns]
    drivers = [f"answers.drivers.{n}.{part}" for n in range(1, 6) for part in ("age", "experience")]
    assert roles == [
        *("name", "id", "category", "count", "answers.type", "answers.power", *drivers),
        *("answers.fact", "sum_insured", "sums.HULL", "sums.TPL"),
    ]
    assert load_workbook(BytesIO(content)).worksheets[1]["A99"].value == "Town 98, north"
