"""Lists of made-up persons, and the reader without a database."""

import json
from pathlib import Path

from tariffs.formats.sheets.reading import read_sheets
from tariffs.rating import read_application
from tests.books import book
from underwriting.insured.reader.lists import read_list
from underwriting.insured.reader.types import ListContext, ListWarning

LISTS = Path(__file__).parent / "lists"
APPLICATION = json.loads((LISTS / "application.json").read_text())
EXPECTED = json.loads((LISTS / "expect.json").read_text())

HEADER = "ФИО;Пол;Дата рождения;Страховая сумма"
ALYONA = "Тестова Алёна;Ж;04.03.1985;1500000"
PYOTR = "Примеров Пётр;М;25.11.1962;750000,5"
BOTH = [
    {"name": "Тестова Алёна", "sex": "F", "birth_date": "1985-03-04", "sum_insured": "1500000"},
    {"name": "Примеров Пётр", "sex": "M", "birth_date": "1962-11-25", "sum_insured": "750000.50"},
]


def csv(*lines):
    return "\n".join(lines).encode()


def cells(*lines):
    return [[cell or None for cell in line.split(";")] for line in lines]


def read(content, answers=None, application=APPLICATION):
    terms = ListContext.of(book(application["product"]), read_application(application))
    return read_list(read_sheets(content), terms, answers or {})


def persons(reading):
    """Those of a list that leaves nothing open, without their rows."""
    assert (reading.problems, reading.open_questions) == ([], [])
    return [{key: value for key, value in p.items() if key != "row"} for p in reading.persons]


def set_aside(reading):
    return [remark.row for remark in reading.warnings if remark.code == ListWarning.SET_ASIDE]


def asked(reading):
    return [question.key for question in reading.open_questions]
