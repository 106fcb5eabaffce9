"""A made-up tariff with every type of question, a long choice and a large table."""

from dataclasses import replace
from decimal import Decimal

from tariffs.rating.book import Factor, FactorKind, Range
from tariffs.rating.questions import AskedOf, ListedAnswer, Question, QuestionType
from tariffs.rating.tables import RateTable, TableRow
from tariffs.rating.text import Name
from tests.books import book

TOWNS = 300
CAR = {"type": "car", "power": "120", "drivers": [{"age": "40", "experience": "20"}]}
YEAR = {"start": "2027-01-01", "end": "2027-12-31", "currency": "RUB"}


def _row(result, *conditions):
    low, _, high = result.partition("..")
    conditions = tuple(frozenset([c]) if isinstance(c, str) else c for c in conditions)
    return TableRow(conditions, (Range(Decimal(low), Decimal(high or low)),))


def fleet():
    """Return the motor example with more questions. Only a lorry is asked about its trailer."""
    motor, each = book("example-motor"), AskedOf.INSURED
    towns = {f"t{n}": Name(ru=f"Посёлок {n}", en=f"Town {n}") for n in range(TOWNS)}
    towns["twin"] = towns["t1"]
    questions = [
        Question(
            "town",
            Name(ru="Территория использования", en="Town of use"),
            QuestionType.CHOICE,
            guidance=Name(ru="По адресу собственника.", en="By the owner's address."),
            listed={code: ListedAnswer(code, name) for code, name in towns.items()},
        ),
        Question(
            "licensed", Name(ru="Дата лицензии", en="Licensed on"), QuestionType.DATE, printed=True
        ),
        Question("excess", Name(ru="Франшиза", en="Excess"), QuestionType.MONEY),
        Question("trailer", Name(ru="Прицеп", en="Trailer"), QuestionType.YES_NO, each),
        Question("plate", Name(ru="Госномер", en="Plate"), QuestionType.TEXT, each),
        Question("made", Name(ru="Год выпуска", en="Year made"), QuestionType.NUMBER, each),
    ]
    rows = {
        "town": (("town",), [_row("1.1" if code == "twin" else "1", code) for code in towns]),
        "trailer": (
            ("type", "trailer"),
            [
                _row("1", "car", None),
                _row("1.05..1.1", "bus", None),
                _row("1", "lorry", "no"),
                _row("1.2..1.4", "lorry", "yes"),
            ],
        ),
    }
    names = {question.code: question.name for question in questions}
    tables = {c: RateTable(c, names[c], keys, tuple(body)) for c, (keys, body) in rows.items()}
    factors = {code: Factor(code, names[code], FactorKind.TABLE, {}, table=code) for code in rows}
    return replace(
        motor,
        product="fleet",
        questions={**motor.questions, **{question.code: question for question in questions}},
        tables={**motor.tables, **tables},
        factors={**motor.factors, **factors},
        risks={**motor.risks, "TPL": replace(motor.risks["TPL"], sum_currency="EUR")},
        tests=(),
    )


def vehicles(**changes):
    """Return an application of the made-up tariff, without its insured. A car costs 86,400."""
    covers = [{"risk": "HULL", "sum_insured": "2000000"}]
    return YEAR | {"product": "fleet", "covers": covers, "answers": {"town": "t7"}} | changes
