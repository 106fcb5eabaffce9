from dataclasses import replace

import pytest
from django.core.exceptions import ValidationError
from django.utils import translation

from tariffs.formats.conditions import parse_condition, type_condition
from tariffs.formats.fields import MoneyRangesField
from tariffs.formats.notation import dump_condition, dump_ranges, load_condition
from tariffs.formats.numbers import Unreadable
from tariffs.rating.conditions import YES_NO, TableKey, fact_keys
from tariffs.rating.questions import QuestionType
from tariffs.rating.text import Name

FACTS = {key.code: key for key in fact_keys({}, ("RUB", "EUR"))}
SUM, DAYS, AGE, SEX = (FACTS[f"@{code}"] for code in ("sum_insured", "days", "age", "sex"))
POWER = TableKey("power", Name("Мощность, л. с.", "Power, hp"), QuestionType.NUMBER)
FLOORS = TableKey("floors", Name("Число этажей", "Number of floors"), QuestionType.NUMBER)
BUILT = TableKey("built", Name("Дата", "Date"), QuestionType.DATE)
ALARM = TableKey("alarm", Name("Охрана", "Alarm"), QuestionType.YES_NO, YES_NO)
WALLS = TableKey(
    "walls",
    Name("Стены", "Walls"),
    QuestionType.CHOICE,
    {
        "stone": Name("камень, кирпич", "stone and brick"),
        "wood": Name("брёвна", "wood"),
        "1": Name("2", "2"),
        "2": Name("прочее; иное", "other"),
        "3": Name("любое", "other"),
    },
)

READ = [
    (SUM, "30\xa0000", "[30000]"),
    (SUM, "€30 000", "[30000]"),
    (SUM, "до 1 000 000 руб. включительно", "(,1000000]"),
    (SUM, "свыше 1,5 до 3 млн ₽", "(1500000,3000000]"),
    (SUM, "от 500 тыс. до 1 млн", "[500000,1000000]"),
    (SUM, "1,000,000+", "[1000000,)"),
    (DAYS, "1-10", "[1,10]"),
    (DAYS, "1 — 10 дней", "[1,10]"),
    (DAYS, "1 day - 10 days", "[1,10]"),
    (DAYS, "1..10", "[1,10]"),
    (AGE, "от 3-х до 7 лет", "[3,7]"),
    (AGE, "8 or more", "[8,)"),
    (AGE, "60 лет и старше", "[60,)"),
    (AGE, "до 18 (не включая)", "(,18)"),
    (AGE, "не более 5", "(,5]"),
    (AGE, "5 and under", "(,5]"),
    (AGE, "between 5 and 9", "[5,9]"),
    (AGE, "более 2, но не более 5", "(2,5]"),
    (POWER, "Свыше 70 до 150 л.с. вкл.", "(70,150]"),
    (POWER, "up to 70 hp", "(,70]"),
    (POWER, "< 3", "(,3)"),
    (POWER, ">=3", "[3,)"),
    (POWER, "≥ 1, < 3", "[1,3)"),
    (POWER, "> 0 < 3", "(0,3)"),
    (POWER, "-10 – -5", "[-10,-5]"),
    (POWER, "менее -5", "(,-5)"),
    (POWER, "свыше -5 до 0", "(-5,0]"),
    (POWER, "1,5980", "[1.598]"),
    (POWER, "Любое", "*"),
    (FLOORS, "до 16 этажей", "(,16]"),
    (BUILT, "с 01.01.2027 по 31 марта 2027 г.", "[20270101,20270331]"),
    (BUILT, "2027-01-01 - 2027-03-31", "[20270101,20270331]"),
    (BUILT, "before 1 Jan 2000", "(,20000101)"),
    (ALARM, "Да", "yes"),
    (ALARM, "no", "no"),
    (SEX, "жен.", "F"),
    (WALLS, "БРЕВНА", "wood"),
    (WALLS, "камень, кирпич; wood", "stone|wood"),
    (WALLS, "stone, wood", "stone|wood"),
    (WALLS, "2", "1"),
    (WALLS, "other [2]; wood", "2|wood"),
    (WALLS, "любое", "3"),
    (WALLS, "*", "*"),
]


@pytest.mark.parametrize(("key", "text", "stored"), READ, ids=[case[1] for case in READ])
def test_conditions_are_read_and_typed_back(key, text, stored):
    assert dump_condition(parse_condition(key, text)) == stored
    for language in ("ru", "en"):
        with translation.override(language):
            typed = type_condition(key, load_condition(stored))
        assert parse_condition(key, typed) == load_condition(stored)


@pytest.mark.parametrize(
    ("key", "text", "cause"),
    [
        (SUM, "1,000", "two ways"),
        (SUM, "5%", "measured in"),
        (SUM, "500 – 1 млн", "in full"),
        (SUM, "30 000; 50 000", "not a number or a band"),
        (DAYS, "1 мес.", "measured in"),
        (DAYS, "10.янв", "Excel"),
        (DAYS, "1,2", "whole number"),
        (DAYS, "10-1", "lower end"),
        (DAYS, "over 5 to 5", "lower end"),
        (DAYS, "", "Give a value"),
        (DAYS, "#", "not a number"),
        (POWER, "до 50 кВт", "measured in"),
        (replace(POWER, name=Name("Пробег, тыс. км")), "до 50 тыс. км", "measured in"),
        (POWER, "about 5", "not a number"),
        (BUILT, "2027", "not a date"),
        (WALLS, "glass", "stone and brick; wood"),
        (WALLS, "other", r"other \[2\]; other \[3\]"),
    ],
)
def test_doubtful_conditions_are_refused_with_the_cause(key, text, cause):
    with pytest.raises(Unreadable, match=cause):
        parse_condition(key, text)


@pytest.mark.parametrize(
    ("text", "stored"),
    [
        ("100 000 – 20 000 000", "100000..20000000"),
        ("1 500–8 000 руб.", "1500..8000"),
        ("30 000; 50 000, 100 000", "30000 50000 100000"),
        ("от 1 до 2,5 млн", "1000000..2500000"),
    ],
)
def test_ranges_of_money(text, stored):
    field = MoneyRangesField()
    assert dump_ranges(field.clean(text)) == stored
    assert dump_ranges(field.clean(field.prepare_value(field.clean(text)))) == stored


@pytest.mark.parametrize("text", ["30,000", "30 000 50 000", "9 – 1", "1" * 16])
def test_doubtful_money_is_refused(text):
    with pytest.raises(ValidationError):
        MoneyRangesField().clean(text)
