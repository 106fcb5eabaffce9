"""Grids as rate cards print them: with units in their headings, numbering and footnotes."""

from decimal import Decimal

import pytest
from django.utils import translation

from tariffs.formats.display import show
from tariffs.formats.grid_reading import read_grid
from tariffs.formats.grids import Figures, from_grid, to_grid
from tariffs.formats.notation import dump_rows, load_rows
from tariffs.rating import limits
from tariffs.rating.conditions import TableKey, row_label
from tariffs.rating.questions import QuestionType
from tariffs.rating.text import Name
from tests.tariffs.formats.test_conditions import DAYS, SUM
from tests.tariffs.formats.test_grids import cells, read, refusals


def number(ru, en, whole=True):
    return TableKey(en, Name(ru, en), QuestionType.NUMBER, whole=whole)


def choice(name, **values):
    listed = {code: Name(text, text) for code, text in values.items()}
    return TableKey("kind", Name(name, name), QuestionType.CHOICE, listed)


AGE = number("Возраст водителя", "Driver's age")
YEARS = number("Стаж, лет", "Years of experience")
POWER = number("Мощность, л. с.", "Power, hp", whole=False)
TURNOVER = number("Оборот, млн руб.", "Turnover, million RUB", whole=False)
TYPE = choice("Тип ТС", car="легковой", bus="автобус")
ZONE = choice("Зона", eu="Шенген", world="Весь мир")


@pytest.mark.parametrize(
    "text",
    [
        "Стаж|Возраст|К\n0-2|18-21|1,8\n3+|18-21|1,6",
        "Driver's experience|Age|Factor\n0-2|18-21|1,8\n3+|18-21|1,6",
        "Стаж \\ Возраст|18-21\n0-2|1,8\n3+|1,6",
        "Стаж вождения|Возраст, лет|\n|18-21|22+\n0-2|1,8|-\n3+|1,6|-",
        "Стаж|Возраст|Возраст\nСтаж|18-21|22+\n0-2|1,8|-\n3+|1,6|-",
        "Возраст / стаж|0-2|3+\n18-21|1,8|1,6",
        "2.1. Коэффициент КВС\nВозраст|0-2|3+\n18-21|1,8|1,6",
        "№ п/п|Возраст|0-2|3+\n1|2|3|4\n1|18-21|1,8|1,6",
        "Возраст|Стаж|К\n18-21|0-2|1,8\nВозраст|Стаж|К\n18-21|3+|1,6",
        "Возраст от|Возраст до|Стаж от|Стаж до|К\n18|21|0|2|1,8\n18|21|3||1,6",
        "Тарифы\n|Возраст|0-2|3+<1>|Примечание\n|18-21|1,8*|1,6|см. п. 5\n* Без такси\n<1> Полных",
    ],
)
def test_two_numbers_are_told_apart_by_their_headings(text):
    assert read([AGE, YEARS], text) == [["[18,21]", "[0,2]", "1.8"], ["[18,21]", "[3,)", "1.6"]]


@pytest.mark.parametrize(
    ("keys", "text", "figures", "cell", "words"),
    [
        ([AGE, YEARS], "Стаж|18-21|22+\n0-2|1,8|1,5", None, "A1", "which key goes down"),
        ([AGE, YEARS], "Стаж / возраст|18-21|22+\n0-2|1,8|1,5", None, "A1", "which key goes down"),
        ([AGE], "Возраст|К\n1|2\n18-21|1,8", None, "A2", "numbers of the columns"),
        ([AGE], "Тарифы\n|Возраст|К\n|1|2\n|18|1", None, "B3", "numbers of the columns"),
        ([AGE, YEARS], "Возраст|0-2|3+\n1|2|3\n18|1|1", None, "A2", "“3.0”"),
        ([POWER], "Мощность, кВт|К\nдо 50|0,6", None, "A1", "another unit"),
        ([POWER], "Мощность, кВт|К|\n|мин.|макс.\nдо 50|1|2", None, "A1", "another unit"),
        ([DAYS], "Срок (мес.)|К\n3|0,4", None, "A1", "another unit"),
        ([SUM], "Франшиза, %|К\n3|0,4", None, "A1", "another unit"),
        ([TURNOVER], "Оборот, тыс. руб.|К\n3|0,4", None, "A1", "another unit"),
        ([TYPE], "Тип|Тариф, ‰\nлегковой|1,2", None, "B1", "not the unit"),
        ([TYPE], "Тарифы на 1000 руб.\nлегковой|1,2", None, "A1", "not the unit"),
        ([TYPE], "Тип|Скидка, %\nлегковой|5", Figures.COEFFICIENTS, "B1", "not the unit"),
        ([TYPE], "Тип|Тариф, руб.\nлегковой|5", Figures.PERCENTS, "B1", "not the unit"),
        ([SUM], "Тарифы (в тыс. руб.)\n500|12", Figures.MONEY, "A1", "which figures"),
        ([DAYS, SUM], "Срок / сумма, тыс.|30|50\n7|1|2", None, "A1", "which figures"),
    ],
)
def test_headings_that_change_the_meaning_are_refused(keys, text, figures, cell, words):
    reading = read_grid(keys, cells(text), figures)
    assert (reading.is_doubtful, [problem.cell for problem in reading.problems]) == (True, [cell])
    assert words in reading.problems[0].message


def test_results_before_their_key_are_refused():
    assert "needs these columns" in refusals([AGE], "Коэффициент|Возраст\n2|18\n1|19")["A2"]
    assert "needs these columns" in refusals([AGE], "К|от|до\n2|18|21\n1|22|25")["A2"]


def test_a_headings_thousands_apply_to_the_figures_under_it():
    text = "Сумма, тыс. руб.|Премия, тыс. руб.\nдо 500|1,5\nсвыше 500 до 2 000|2–3\nсвыше 2 млн|-"
    assert read([SUM], text, Figures.MONEY) == [
        ["(,500000]", "1500"],
        ["(500000,2000000]", "2000..3000"],
    ]
    assert read([DAYS, SUM], "Срок|Сумма, тыс.|\n|30|50\n7|1|-") == [["[7]", "[30000]", "1"]]
    assert read([DAYS, SUM], "Срок \\ Лимит, млн|1|2\n7|1|-") == [["[7]", "[1000000]", "1"]]
    rows, _problems = from_grid([SUM], [["Sum, million", "K"], [Decimal("1.125"), Decimal(5)]])
    assert dump_rows(rows) == [["[1125000]", "5"]]


@pytest.mark.parametrize(
    ("key", "above"),
    [
        (TURNOVER, "Выручка, млн руб.|К"),
        (SUM, "Тарифы для сумм до 5 млн\nСумма|Тариф"),
        (SUM, "Таблица «Премии, тыс. руб.»"),
        (SUM, "Сумма, руб.|Тариф, руб. со 100 руб. страховой суммы"),
        (AGE, "Возраст, полных лет|Тариф, % от суммы в руб."),
    ],
)
def test_headings_that_leave_the_figures_as_they_are(key, above):
    assert read([key], f"{above}\n30|0,5", Figures.PERCENTS) == [["[30]", "0.5"]]


def test_a_corridor_in_two_columns_is_a_range():
    text = (
        "№ п/п|Тип|Базовая ставка, руб.|\n||Минимальное значение|Максимальное значение\n1|2|3|4\n"
        "1|легковой|1 646|7 535\n2|автобус|—|—"
    )
    assert read([TYPE], text, Figures.MONEY) == [["car", "1646..7535"]]
    assert list(refusals([TYPE], "Тип|min|max\nлегковой|5|")) == ["B2"]


def test_a_band_in_two_columns():
    text = "Сумма, млн руб.||Тариф\nсвыше|до|\n|1|0,5\n1|3|0,4\n3|—|0,3"
    assert read([SUM], text) == [
        ["(,1000000]", "0.5"],
        ["(1000000,3000000]", "0.4"],
        ["(3000000,)", "0.3"],
    ]


@pytest.mark.parametrize("upper", ["Срок|Шенген||Весь мир|\n", "Срок|eu|eu|world|world\nСрок"])
def test_two_keys_go_across(upper):
    assert read([ZONE, DAYS, SUM], f"{upper}|30 000|50 000|30 000|50 000\n1-10|5|6|7|-") == [
        ["eu", "[1,10]", "[30000]", "5"],
        ["eu", "[1,10]", "[50000]", "6"],
        ["world", "[1,10]", "[30000]", "7"],
    ]


def test_remarks_and_footnotes_are_named():
    text = "Тип|К|Примечание\n1|2|3\nлегковой*|1,2|кроме такси\n* С прицепом 1,5"
    reading = read_grid([TYPE], cells(text))
    assert (dump_rows(reading.rows), reading.problems) == ([["car", "1.2"]], [])
    assert sorted(note.cell for note in reading.unread) == ["A4", "C1"]


def test_what_only_looks_like_a_margin_is_kept():
    hotel = choice("Отель", five="5*", plain="5", low="минимальный", high="максимальный")
    assert read([hotel], "5*|2\n* По каталогу") == [["five", "2"]]
    assert read([DAYS, hotel], "Срок|минимальный|максимальный\n7|2|3")[0] == ["[7]", "high", "3"]
    assert list(refusals([AGE], "18|1,2*")) == ["B1"]
    assert "B2" in refusals([AGE], "18|1,2\n|полтора")
    assert read([AGE], "Возраст|К\n1|2.0") == [["[1]", "2.0"]]


@pytest.mark.parametrize("language", ["ru", "en"])
def test_our_own_grids_may_start_with_1_2_3(language):
    for keys, rows in (
        ([TURNOVER], [["[1]", "2"]]),
        ([AGE, YEARS], [["[1]", "[5]", "2"], ["[1]", "[6]", "3"]]),
    ):
        with translation.override(language):
            assert from_grid(keys, to_grid(keys, load_rows(rows))) == (load_rows(rows), [])


def test_a_number_may_have_several_values(monkeypatch):
    assert read([SUM], "10 000; 15 000|2") == [["[10000]", "2"], ["[15000]", "2"]]
    assert [row[0] for row in read([AGE], "1, 2|5\n3 или 4|6\n5; 7-9|7")] == [
        *("[1]", "[2]", "[3]", "[4]", "[5]", "[7,9]")
    ]
    assert list(refusals([POWER], "1, 5|2\nсвыше 9 и до 7|3")) == ["A1", "A2"]
    assert "overlaps" in refusals([AGE], "1; 2|5\n2|6")["B2"]
    monkeypatch.setattr(limits, "MAX_TABLE_ROWS", 3)
    assert "at most 3" in refusals([AGE, YEARS], "1; 2|1; 2|5")["C1"]


def test_a_rows_label_stays_clear_with_classes_and_commas():
    grade, zone = choice("Класс", seven="7"), choice("Зона", world="Весь мир, кроме США")
    pairs = [(zone, frozenset(["world"])), (grade, frozenset(["seven"])), (AGE, None)]
    assert show(row_label(pairs)) == "Весь мир, кроме США; Класс: 7"
    assert show(row_label([(TYPE, frozenset(["bus"])), pairs[1]])) == "автобус, Класс: 7"
