"""Build the review page's report on a checked list. It is translated once and stored as JSON."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from itertools import groupby

from django.utils.translation import gettext as _

from tariffs.formats import display
from tariffs.formats.answer_columns import AnswerColumn
from tariffs.formats.cells import cell_text
from tariffs.formats.sheets.table import column_letter
from tariffs.rating.persons import sex_name
from tariffs.rating.questions import Question as TariffQuestion
from tariffs.rating.questions import QuestionType
from underwriting.insured.models import (
    ListReport,
    ReportColumn,
    ReportLine,
    ReportProblems,
    ReportQuestion,
    ReportSexes,
)
from underwriting.insured.reader.columns import role_name
from underwriting.insured.reader.types import (
    NAME_ROLES,
    RISK_PREFIX,
    Answers,
    ListColumn,
    ListContext,
    ListedPerson,
    ListProblem,
    ListWarning,
    Question,
    Reading,
    Role,
    is_sum,
)
from underwriting.insured.services.checking import Checked

SAMPLE_PERSONS = 8
# Above these limits the page says how many more there are; the marked-up copy has them all.
MAX_MESSAGES = 1_000
MAX_ROW_SPANS = 200
MAX_SEXES = 200


def report(checked: Checked, answers: Answers) -> ListReport:
    reading, rating = checked.reading, checked.rating
    kinds = {code: [w for w in reading.warnings if w.code == code] for code in ListWarning}
    # A wide list scrolls, so the columns that are read come first.
    columns = sorted(reading.columns, key=lambda column: column.role == Role.IGNORED)
    roles = dict.fromkeys([*checked.terms.roles(), *(column.role for column in columns)])
    priced = checked.is_sound and rating.premium is not None
    return {
        "sound": checked.is_sound,
        "entries": len(reading.persons),
        "head_count": sum(person.get("count", 1) for person in reading.persons),
        "premium": display.money(rating.premium or Decimal(), rating.currency) if priced else "",
        "sheet": reading.sheet.name,
        "sheets": list(reading.sheet_names),
        "header_row": str(reading.header.start if reading.header else 0),
        "roles": [(role, role_name(role, checked.terms)) for role in roles],
        "columns": [_column(reading, column, checked.terms) for column in columns],
        "sample_rows": [person["row"] for person in _sample(reading)],
        "questions": [_question(question) for question in reading.questions],
        "open_questions": len(reading.open_questions),
        "problems": _listed(checked.problems),
        "refusals": _listed(checked.refusals),
        "set_aside": _listed(kinds[ListWarning.SET_ASIDE]),
        "duplicates": _listed(kinds[ListWarning.DUPLICATE]),
        "notes": _listed(kinds[ListWarning.NOTE]),
        "sexes": _sexes(checked, answers),
    }


def _question(question: Question) -> ReportQuestion:
    key, text, choices, answer, row = question
    return ReportQuestion(key=key, text=text, choices=[*choices.items()], answer=answer, row=row)


def _sample(reading: Reading) -> list[ListedPerson]:
    """Return the first and the last persons. A signature mistaken for a person would be last."""
    persons = reading.persons
    return (
        persons if len(persons) <= SAMPLE_PERSONS else persons[: SAMPLE_PERSONS - 2] + persons[-2:]
    )


def _column(reading: Reading, column: ListColumn, terms: ListContext) -> ReportColumn:
    rows, asked = reading.sheet.rows, terms.answer_column(column.role)
    is_figure = bool(asked and asked.question.type in (QuestionType.NUMBER, QuestionType.MONEY))
    return {
        "letter": column.letter,
        "title": column.title[:120],
        "role": column.role,
        "numeric": is_figure or is_sum(column.role) or column.role in (Role.COUNT, Role.AGE),
        "cells": [
            (_answer(reading, person, asked) if asked else _understood(person, column.role))
            or cell_text(rows[person["row"] - 1][column.place])[:60]
            for person in _sample(reading)
        ],
    }


def _answer(reading: Reading, person: ListedPerson, column: AnswerColumn) -> str:
    """Return the column's answer as it was read, with those of the rows that continue the entry."""
    question, row = column.question, person["row"]
    given = person.get("answers", {})
    found = [] if column.number else [given.get(question.code)]
    for index, each in enumerate(given.get(question.parent, ())):
        if (
            reading.moved_sets.get((row, question.parent, index), (row, index + 1))[1]
            == column.number
        ):
            found.append(each.get(question.key))
    return display.show([_typed(question, answer) for answer in found if answer is not None])[:60]


def _typed(question: TariffQuestion, answer: str) -> object:
    match question.type:
        case QuestionType.NUMBER | QuestionType.MONEY:
            return Decimal(answer)
        case QuestionType.DATE:
            return date.fromisoformat(answer)
    return question.listed.get(answer, answer)


def _understood(person: ListedPerson, role: str) -> str:
    """Return the value as it was read, if that may differ from the cell's text."""
    found = person.get(role) or person.get("sums", {}).get(role.removeprefix(RISK_PREFIX))
    if not found or role in NAME_ROLES:
        return ""
    value = str(found)
    if role == Role.SEX:
        return display.show(sex_name(value))
    if role == Role.BIRTH_DATE:
        return display.day(date.fromisoformat(value))
    if is_sum(role):
        return display.number(Decimal(value)) if value != "0" else _("not covered")
    return value


def _listed(problems: list[ListProblem]) -> ReportProblems:
    """Group the problems by message and column, listing the rows of each group."""
    rows: dict[tuple[str, int | None], list[int]] = {}
    for problem in sorted(problems, key=lambda problem: problem.row or 0):
        rows.setdefault((problem.message, problem.column), []).extend(filter(None, [problem.row]))
    lines: list[ReportLine] = [
        {
            "rows": _spans(numbers),
            "column": "" if column is None else column_letter(column),
            "message": message,
        }
        for (message, column), numbers in list(rows.items())[:MAX_MESSAGES]
    ]
    return {"count": len(problems), "lines": lines, "more": len(rows) - len(lines)}


def _spans(numbers: Iterable[int]) -> str:
    """Format row numbers as ranges, such as `3, 5–9`."""
    runs = groupby(enumerate(sorted(set(numbers))), key=lambda pair: pair[1] - pair[0])
    spans = []
    for _offset, run in runs:
        first, *rest = (number for _index, number in run)
        spans.append(f"{first}–{rest[-1]}" if rest else str(first))
    return ", ".join(spans[:MAX_ROW_SPANS]) + (", …" if len(spans) > MAX_ROW_SPANS else "")


def _sexes(checked: Checked, answers: Answers) -> ReportSexes:
    """List the persons whose sex is needed but missing, or was given by the underwriter."""
    needed = {problem.row for problem in checked.problems if problem.field.endswith(".sex")}
    persons = checked.reading.persons
    missing = [person for person in persons if person["row"] in needed][:MAX_SEXES]
    given = [person for person in persons if f"sex.{person['row']}" in answers][-MAX_SEXES:]
    return {
        "persons": [
            {"row": person["row"], "name": person.get("name", ""), "sex": person.get("sex", "")}
            for person in sorted(missing + given, key=lambda person: person["row"])
        ],
        "more": len(needed) - len(missing),
    }
