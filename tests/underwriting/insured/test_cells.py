from datetime import date

import pytest

from tests.tariffs.formats.sheets.files import xlsx
from tests.underwriting.insured.samples import asked, csv, persons, read

pytestmark = pytest.mark.once


def column(title, *texts):
    return csv(f"ФИО;{title}", *(f"Тестов Номер{'а' * n};{text}" for n, text in enumerate(texts)))


def values(key, content, answers=None):
    return [person.get(key) for person in persons(read(content, answers))]


def test_sex_however_it_is_spelled():
    men = ["М", "м.", "M", "муж.", "МУЖСКОЙ", "Мужчина", "мyж", "Male", "man", "муж/male"]
    women = ["Ж", "жен", "Женск.", "женщина", "F", "f", "W", "FEMALE", "Woman", "Ж (F)"]
    assert values("sex", column("Пол", *men, *women, "—")) == ["M"] * 10 + ["F"] * 10 + [None]


def test_sex_as_a_figure():
    assert values("sex", column("Пол", "1", "2")) == ["M", "F"]
    assert asked(read(column("Пол", "1", "0"))) == ["sex_one"]
    assert values("sex", column("Пол", "1", "0"), {"sex_one": "F"}) == ["F", "M"]


def test_sex_is_never_guessed_but_may_be_given():
    content = csv("ФИО;Пол", "Тестова Алёна Игоревна;", "Примеров Пётр Ильич;", "Условная Майя;Ж")
    assert values("sex", content) == [None, None, "F"]
    assert values("sex", content, {"sex.2": "F", "sex.rest": "M"}) == ["F", "M", "F"]


def test_dates_of_every_kind_in_one_column():
    born = [date(1985, 3, 4), 31110, "31110", "4 марта 1985 г.", "04.03.85", "1985-03-04"]
    content = xlsx([["Name", "DOB"], *(["Ann Sample", day] for day in born)])
    assert values("birth_date", content) == ["1985-03-04"] * 6


def test_the_order_of_dates_is_proven_or_asked():
    assert values("birth_date", column("DOB", "03/04/1985", "12/25/1970"))[0] == "1985-03-04"
    assert values("birth_date", column("DOB", "03/04/1985", "25/12/1970"))[0] == "1985-04-03"
    unclear = column("DOB", "05/05/1970", "03/04/1985")
    assert [(q.key, q.row) for q in read(unclear).open_questions] == [("date_order", 3)]
    assert values("birth_date", unclear, {"date_order": "mdy"})[1] == "1985-03-04"


def test_ages():
    assert values("age", column("Возраст, лет", "41", "41 год", "41,7", "0")) == [41, 41, 41, 0]
    both = persons(read(column("Дата рождения или возраст", "41", "04.03.1985")))
    assert (both[0]["age"], both[1]["birth_date"]) == (41, "1985-03-04")
    assert values("age", column("Год рождения;Возраст", "1985;41")) == [41]


@pytest.mark.parametrize(
    ("title", "texts", "expected"),
    [
        ("Сумма", ["1 500 000,00 ₽", "1500000р.", "RUB 1,500,000.00", "1,5E+06"], "1500000"),
        (
            "Сумма",
            ["1,5 млн руб.", "1 500 тыс. руб.", "1500k", "1.500.000", "1500000-00"],
            "1500000",
        ),
        ("Страховая сумма, тыс. руб.", ["1500", "1 500,0", "1 500 000 руб."], "1500000"),
        ("Sum insured (RUB '000)", ["1500"], "1500000"),
        ("Страховая сумма (млн ₽)", ["1,5"], "1500000"),
        ("Страховая сумма (не более 5 млн руб.)", ["1500000"], "1500000"),
    ],
)
def test_sums(title, texts, expected):
    assert values("sum_insured", column(title, *texts)) == [expected] * len(texts)


def test_a_unit_in_the_title():
    rows = column("Сумма", "500")
    assert values("sum_insured", "Суммы указаны в тыс. руб.\n".encode() + rows) == ["500000"]
    assert values("sum_insured", "Лимит до 900 тыс. руб.\n".encode() + rows) == ["500"]


def test_a_comma_before_three_digits_is_proven_or_asked():
    assert values("sum_insured", column("Sum", "500,000", "1,500,000"))[0] == "500000"
    assert values("sum_insured", column("Сумма, тыс. руб.", "1,500", "2,5"))[0] == "1500"
    assert asked(read(column("Sum", "500,000"))) == ["mark"]
    assert values("sum_insured", column("Sum", "500,000"), {"mark": "thousands"}) == ["500000"]


def test_empty_sums_are_pointed_out():
    content = column("A1;G1", "1000;", "1000;2000")
    assert values("sums", content)[0] == {"A1": "1000"}
    assert [(w.row, w.column) for w in read(content).warnings if "empty" in w.message] == [(2, 2)]
    assert values("sums", content, {"empty_sums": "none"})[0] == {"A1": "1000", "G1": "0"}


@pytest.mark.parametrize(
    ("title", "good", "bad", "why"),
    [
        ("Пол", "М", "м/ж", "not a sex"),
        ("Пол", "М", "1", "not a sex"),
        ("Пол", "М", "#Н/Д", "shows #Н/Д"),
        ("Дата рождения", "1.2.1980", "31.02.1981", "not a date"),
        ("Дата рождения", "1.2.1980", "1985", "only a year"),
        ("Дата рождения", "1.2.1980", "41", "not a date"),
        ("Дата рождения", "1.2.1980", "1.2.1885", "Check the year"),
        ("Возраст", "41", "18-30", "not an age"),
        ("Возраст", "41", "1985", "not an age"),
        ("Количество", "4", "2,5", "not a head count"),
        ("Количество", "4", "1,000", "not a head count"),
        ("Количество", "4", "0", "not a head count"),
        ("Страховая сумма", "1000", "-1000", "not a sum"),
        ("Страховая сумма", "1000", "1000,555", "two decimals"),
        ("Страховая сумма", "1000", "0", "covers nothing"),
        ("Страховая сумма", "1000", "12 окладов", "not a number"),
        ("Страховая сумма", "1000", "$1000", "in USD"),
        ("Страховая сумма", "1000", "1000 у.е.", "not a number"),
        ("Сумма;Валюта", "1000;RUR", "1000;EUR", "in EUR"),
        ("Категория", "Офис", "я" * 201, "longer than"),
    ],
)
def test_a_bad_cell_is_named_by_its_row(title, good, bad, why):
    (problem,) = read(column(title, good, bad, good)).problems
    assert (problem.row, why in problem.message) == (3, True)


def test_a_column_in_another_currency():
    (problem,) = read(column("Sum insured, USD", "1000")).problems
    assert (problem.row, "in USD" in problem.message) == (1, True)
