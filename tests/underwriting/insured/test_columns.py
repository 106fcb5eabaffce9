import pytest

from tests.books import PRODUCTS, book
from tests.tariffs.formats.sheets.files import ods, xlsx
from tests.underwriting.insured.samples import (
    ALYONA,
    APPLICATION,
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

pytestmark = pytest.mark.once


@pytest.mark.parametrize(
    "header",
    [
        "Ф. И. О.;пол (м/ж);Д.Р.;СС, руб.",
        "Фамилия, имя, отчество (полностью);ПОЛ;Дата рожд.;Индивидуальная страховая сумма (₽)",
        "Застрахованное лицо;М/Ж;Число, месяц, год рождения;Сумма",
        "Сотрудник;Пoл;День рождения;Размер страховой суммы на 1 человека",
        "ФИО работника;Пол застрахованного;Дата рождения (дд.мм.гггг);Страх. сумма",
        "Фамилия Имя Отчество;Пол*;Год рождения;Лимит ответственности",
        "Фамилия И.О.;Пол;Дата и место рождения;Сумма страхования",
        "ФИО / Name;Пол / Sex;Дата рождения / Date of birth;Страховая сумма / Sum insured",
        "Employee name;Gender;DOB;Sum assured",
        "full_name;sex;birth_date;sum_insured",
        "FullName;Gender;DateOfBirth;SumInsured",
        "Name of the insured;M/F;D.O.B.;Insured amount (RUB)",
        "Insured person;Sex (M/F);Birthday;Coverage",
        "Member;Gender;Born;Benefit amount",
        "Name;Something;Birthdate;Amount",
        "Имя;Пол;Дата рождения;Страховая сумма по всем рискам",
        "Surname, Name;Sex;Date of Birth (DD/MM/YYYY);Total sum insured",
    ],
)
def test_usual_headings(header):
    assert persons(read(csv(header, ALYONA, PYOTR))) == BOTH


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("№ п/п", "1"),
        ("Табельный номер", "100200"),
        ("Дата приёма на работу", "01.02.2015"),
        ("Место рождения", "г. Тест"),
        ("Оклад, руб.", "90000"),
        ("Годовой бонус", "90000"),
        ("Страховая премия", "1200"),
        ("Сумма взноса", "1200"),
        ("Количество детей", "2"),
        ("Возраст", "40"),
        ("Инвалидность", "2"),
        ("ФИО выгодоприобретателя", "Иной Человек"),
        ("Дата рождения выгодоприобретателя", "01.02.2015"),
        ("Полис", "77"),
        ("Company name", "Sample LLC"),
        ("Employee No", "12"),
        ("Manager name", "Other Person"),
        ("Cover start date", "01.01.2027"),
        ("Title", "Mr"),
        ("Валюта", "руб."),
    ],
)
def test_other_columns_change_nothing(title, cell):
    lines = [f"{title};{HEADER}", f"{cell};{ALYONA}", f"{cell};{PYOTR}"]
    assert persons(read(csv(*lines))) == BOTH


@pytest.mark.parametrize(
    "header",
    ["Имя;Отчество;Фамилия", "First name;Middle name;Last name", "Name;Patronymic;Surname"],
)
def test_a_name_in_three_columns(header):
    (person,) = persons(read(csv(f"{header};Sex", "Алёна;Игоревна;Тестова;F")))
    assert person["name"] == "Тестова Алёна Игоревна"


@pytest.mark.parametrize("title", [";;;Страховая премия и список", ";;Возраст на 01.01.2027"])
def test_a_title_is_no_part_of_the_heading_below_it(title):
    assert persons(read(csv(title, HEADER, ALYONA, PYOTR))) == BOTH


def test_persons_over_figures_are_a_head_count():
    assert persons(read(csv("Name;Employees", "Office;12"))) == [{"name": "Office", "count": 12}]


def test_head_counts_by_category():
    lines = [
        "Категория персонала;Кол-во, чел.;Страховая сумма",
        "Директор;1;900",
        "Водители;40;500",
    ]
    assert persons(read(csv(*lines, "Всего;41;20900"))) == [
        {"category": "Директор", "count": 1, "sum_insured": "900"},
        {"category": "Водители", "count": 40, "sum_insured": "500"},
    ]


@pytest.mark.parametrize(
    "header",
    [
        "A1;G1;G2",
        "А1;Г1;Г2",
        "Страховая сумма А1, руб.;СС по риску Г1;Sum insured (G2)",
        "Смерть в результате несчастного случая;G1;G2",
        "Death (accident);G1;G2",
        "A1;Смерть по болезни;Сумма: утрата трудоспособности",
    ],
)
def test_a_column_for_each_risk(header):
    reading = read(
        csv(f"ФИО;{header};Итого страховая сумма", "Тестова Алёна;100000;—;300000;400000")
    )
    assert persons(reading) == [
        {"name": "Тестова Алёна", "sums": {"A1": "100000", "G1": "0", "G2": "300000"}}
    ]


def test_codes_and_labels_that_look_alike():
    reading = read(csv("ФИО;Б1;В;B2", "Тестова Алёна;1000;2000;3000"))
    assert persons(reading)[0]["sums"] == {"B1": "1000", "V": "2000", "B2": "3000"}


def test_a_code_inside_a_longer_code():
    application = APPLICATION | {"product": "accident-2021", "covers": [{"risk": "DIS_A"}]}
    reading = read(csv("Name;DIS_A_TABLE;DEATH_A", "Ann Sample;1000;2000"), None, application)
    assert persons(reading)[0]["sums"] == {"DIS_A_TABLE": "1000", "DEATH_A": "2000"}


TWO_ROWS = [
    "Список застрахованных",
    "№;Застрахованный;;Пол;Страховая сумма, тыс. руб.;;Страховая премия;",
    ";Фамилия;Имя;;А1;Г1;А1;Г1",
    "1;2;3;4;5;6;7;8",
    "1;Тестова;Алёна;Ж;500;1,5;1300;20",
]


def merge(workbook):
    for cell_range in ("A1:H1", "A2:A3", "B2:C2", "D2:D3", "E2:F2", "G2:H2"):
        workbook.active.merge_cells(cell_range)


@pytest.mark.parametrize(
    "content",
    [csv(*TWO_ROWS), ods(cells(*TWO_ROWS)), xlsx(cells(*TWO_ROWS), edit=merge)],
    ids=["csv", "ods", "xlsx"],
)
def test_a_header_of_two_rows(content):
    reading = read(content)
    assert persons(reading) == [
        {"name": "Тестова Алёна", "sex": "F", "sums": {"A1": "500000", "G1": "1500"}}
    ]
    assert (reading.header, set_aside(reading)) == (range(2, 4), [1, 4])


@pytest.mark.parametrize(
    "below", ["Name;Sex;Date of birth;Sum insured", ";;дд.мм.гггг;руб.", "(полностью);м/ж;;руб."]
)
def test_a_second_row_of_the_header(below):
    assert persons(read(csv(HEADER, below, ALYONA, PYOTR))) == BOTH


@pytest.mark.parametrize(
    ("header", "row", "keys"),
    [
        ("ФИО;Страховая сумма;Страховая сумма", "А Б;1000;2000", ["column.B", "column.C"]),
        (
            "ФИО;Дата рождения;Дата рождения ребёнка",
            "А Б;1.2.1980;1.2.2010",
            ["column.B", "column.C"],
        ),
        ("ФИО;A1;Страховая сумма (онкология)", "А Б;1000;2000", ["column.C"]),
        ("ФИО;Страховая сумма: смерть", "А Б;1000", ["column.B"]),
        ("ФИО;Пол;Обеспечение", "А Б;Ж;500000", ["column.C"]),
        ("Категория;Количество;Общая страховая сумма", "Офис;10;5000000", ["column.C"]),
        ("Возраст;Мужчины;Женщины", "30;12;14", ["column.B", "column.C"]),
        ("Name;Age;Number", "Drivers;40;12", ["column.C"]),
    ],
)
def test_a_column_in_doubt_is_asked_about(header, row, keys):
    assert asked(read(csv(header, row))) == keys


def test_the_underwriter_corrects_the_columns():
    content = csv("ФИО;Страховая сумма;Страховая сумма;X", "А Б;1000;2000;3")
    answers = {"column.C": "sum_insured", "column.D": "count", "column.A": "ignore"}
    assert persons(read(content, answers)) == [{"sum_insured": "2000", "count": 3}]
    (problem,) = read(content, answers | {"column.Z": "age"}).problems
    assert "no column Z" in problem.message


def test_a_list_without_a_header_is_confirmed_first():
    content = csv(ALYONA.replace("1500000", "1 500 000"), PYOTR.replace("750000,5", "750000"))
    assert asked(read(content)) == ["header_row"]
    assert persons(read(content, {"header_row": "0"}))[0] == BOTH[0]


def test_a_table_of_something_else():
    (problem,) = read(csv("a;b", "1;2")).problems
    assert "No column of a list" in problem.message


def test_the_sheet_is_found():
    def hide(workbook):
        workbook["Old"].sheet_state = "hidden"

    more = {
        "Blank": cells(HEADER),
        "Old": cells(HEADER, ALYONA),
        "Staff": cells(HEADER, ALYONA, PYOTR),
    }
    cover = cells("Заявление", "Страхователь;ООО «Пример»", "Количество застрахованных;2", "x")
    assert persons(read(xlsx(cover, more=more, edit=hide))) == BOTH


def test_two_likely_sheets_are_asked_about():
    content = xlsx(cells(HEADER, ALYONA), more={"2027": cells(HEADER, ALYONA, PYOTR)})
    assert asked(read(content)) == ["sheet"]
    assert persons(read(content, {"sheet": "2027"})) == BOTH


@pytest.mark.parametrize("product", PRODUCTS)
def test_every_filed_risk_is_known_by_its_code_and_by_its_name(product):
    wrong = []
    for code, risk in book(product).risks.items():
        application = APPLICATION | {"product": product, "covers": [{"risk": code}]}
        for name in risk.name:
            for title in (code, name, f"{code}. {name}", f"Страховая сумма: {name}"):
                reading = read(csv(f'ФИО;Пол;"{title}"', "А Б;Ж;500000"), None, application)
                if (reading.persons[0].get("sums"), reading.problems) != ({code: "500000"}, []):
                    wrong.append(title)
    assert wrong == []


def test_a_premium_column_is_ignored_even_if_it_names_a_risk():
    (risk,) = (r for r in book("combined-2018").risks.values() if "паспорта" in r.name.ru)
    application = APPLICATION | {"product": "combined-2018", "covers": [{"risk": risk.code}]}
    reading = read(csv(f'ФИО;Пол;"Премия: {risk.name.ru}"', "А Б;Ж;500000"), None, application)
    assert reading.persons == [{"row": 2, "name": "А Б", "sex": "F"}]
