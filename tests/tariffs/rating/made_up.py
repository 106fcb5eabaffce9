"""Small rate books for what the five filings do not show."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from tariffs.formats.notation import load_rows
from tariffs.rating import rate, read_application
from tariffs.rating.book import (
    BaseRate,
    Basis,
    Factor,
    FactorKind,
    Option,
    Range,
    RateBook,
    Risk,
    Section,
)
from tariffs.rating.questions import AskedOf, ListedAnswer, Question, QuestionType
from tariffs.rating.tables import RateTable
from tariffs.rating.text import Name


def ranges(text):
    """`0.5..0.9 1.1..2`"""
    ends = (part.split("..") for part in text.split())
    return tuple(Range(Decimal(pair[0]), Decimal(pair[-1])) for pair in ends)


def factor(code, allowed, kind=FactorKind.VALUE, **fields):
    """`allowed` is the ranges of the only option, or a list of options."""
    options = [Option("", ranges(allowed))] if isinstance(allowed, str) else allowed
    return Factor(code, Name(en=code), kind, {option.code: option for option in options}, **fields)


def small_book(rates, *factors, **fields):
    """`rates` gives each risk's yearly rate, or its `BaseRate`s."""
    risks = {
        code: Risk(
            code,
            Name(en=code),
            "main",
            Basis.YEAR,
            (BaseRate(Decimal(filed)),) if isinstance(filed, str) else filed,
        )
        for code, filed in rates.items()
    }
    return RateBook(
        product="small",
        name=Name(en="Small"),
        filing=Name(),
        version=1,
        effective_from=date(2020, 1, 1),
        sections={"main": Section("main", Name(en="Main"))},
        variants={},
        risks=risks,
        factors={item.code: item for item in factors},
        **fields,
    )


def question(code, type, listed="", of="insured", **fields):
    answers = {item: ListedAnswer(item, Name(en=item)) for item in listed.split()}
    return Question(code, Name(en=code), QuestionType(type), AskedOf(of), listed=answers, **fields)


def table(code, keys, *rows):
    """Each row is its conditions and its result in the stored notation, separated by spaces."""
    return RateTable(code, Name(en=code), tuple(keys.split()), load_rows(map(str.split, rows)))


def table_factor(code, **fields):
    """A factor that reads the table with the same code."""
    return factor(code, [], FactorKind.TABLE, table=code, **fields)


def table_book(questions, tables, *factors, risk=None, **fields):
    """A book with one risk, A. Its rate is 1%, unless there is a table with the code A."""
    book = small_book({"A": "1"}, *factors, **fields)
    tables = {item.code: item for item in tables}
    changes = ({"table": "A", "rates": ()} if "A" in tables else {}) | (risk or {})
    return replace(
        book,
        risks={"A": replace(book.risks["A"], **changes)},
        questions={item.code: item for item in questions},
        tables=tables,
    )


def asking(book, sum_insured="100000", **fields):
    """A year's cover of every risk of the book."""
    covers = [{"risk": code, "sum_insured": sum_insured} for code in book.risks]
    year = {"product": book.product, "start": "2027-01-01", "end": "2027-12-31"}
    return year | {"covers": covers} | fields


def priced(book, **fields):
    return rate(book, read_application(asking(book, **fields)))


def refusals(rating):
    return [(str(problem.code), problem.field) for problem in rating.errors]
