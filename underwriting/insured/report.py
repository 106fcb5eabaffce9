"""What the page shows of a checked list, worded once and kept as JSON."""

import shlex
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from itertools import groupby

from django.utils.translation import gettext as _

from tariffs.formats import display
from tariffs.formats.results import Json, rating_json
from tariffs.formats.sheets.table import cell_text, column_letter
from tariffs.rating.persons import sex_name
from underwriting.insured.checking import Checked
from underwriting.insured.reader.columns import role_name
from underwriting.insured.reader.types import (
    NAME_ROLES,
    RISK_PREFIX,
    Answers,
    ListColumn,
    ListProblem,
    ListWarning,
    Question,
    Reading,
    Role,
    is_sum,
)

SAMPLE_PERSONS = 8
# Past these the page says how many more there are; the marked-up copy has them all.
MAX_MESSAGES = 1_000
MAX_ROW_SPANS = 200
MAX_SEXES = 200


def report(checked: Checked, answers: Answers) -> Json:
    reading, rating = checked.reading, checked.rating
    kinds = {code: [w for w in reading.warnings if w.code == code] for code in ListWarning}
    # A wide list scrolls, so what is read comes first.
    columns = sorted(reading.columns, key=lambda column: column.role == Role.IGNORED)
    priced = checked.is_sound and rating.premium is not None
    return {
        "sound": checked.is_sound,
        "entries": len(reading.persons),
        "head_count": sum(person.get("count", 1) for person in reading.persons),
        "premium": display.money(rating.premium or Decimal(), rating.currency) if priced else "",
        "sheet": reading.sheet.name,
        "sheets": reading.sheet_names,
        "header_row": str(reading.header.start if reading.header else 0),
        "roles": [(role, role_name(role, checked.terms)) for role in checked.terms.roles()],
        "columns": [_column(reading, column) for column in columns],
        "sample_rows": [person["row"] for person in _sample(reading)],
        "questions": [
            q._asdict() | {"choices": list(q.choices.items())} for q in reading.questions
        ],
        "open_questions": len(reading.open_questions),
        "problems": _listed(checked.problems),
        "refusals": _listed(checked.refusals),
        "set_aside": _listed(kinds[ListWarning.SET_ASIDE]),
        "duplicates": _listed(kinds[ListWarning.DUPLICATE]),
        "notes": _listed(kinds[ListWarning.NOTE]),
        "sexes": _sexes(checked, answers),
    }


def _sample(reading: Reading) -> list[Json]:
    """The first persons and the last, where a signature taken for a person would show."""
    persons = reading.persons
    return (
        persons if len(persons) <= SAMPLE_PERSONS else persons[: SAMPLE_PERSONS - 2] + persons[-2:]
    )


def _column(reading: Reading, column: ListColumn) -> Json:
    rows = reading.sheet.rows
    return {
        "letter": column.letter,
        "title": column.title[:120],
        "role": column.role,
        "numeric": is_sum(column.role) or column.role in (Role.COUNT, Role.AGE),
        "cells": [
            _understood(person, column.role)
            or cell_text(rows[person["row"] - 1][column.place])[:60]
            for person in _sample(reading)
        ],
    }


def _understood(person: Json, role: str) -> str:
    """A value as it was read, where that may differ from the cell."""
    value = person.get(role) or person.get("sums", {}).get(role.removeprefix(RISK_PREFIX))
    if not value or role in NAME_ROLES:
        return ""
    if role == Role.SEX:
        return display.show(sex_name(value))
    if role == Role.BIRTH_DATE:
        return display.day(date.fromisoformat(value))
    if is_sum(role):
        return display.number(Decimal(value)) if value != "0" else _("not covered")
    return str(value)


def _listed(remarks: list[ListProblem]) -> Json:
    """Each message once, with all the rows that it is about."""
    rows: dict[tuple[str, int | None], list[int]] = {}
    for remark in sorted(remarks, key=lambda remark: remark.row or 0):
        rows.setdefault((remark.message, remark.column), []).extend(filter(None, [remark.row]))
    lines = [
        {
            "rows": _spans(numbers),
            "column": "" if column is None else column_letter(column),
            "message": message,
        }
        for (message, column), numbers in list(rows.items())[:MAX_MESSAGES]
    ]
    return {"count": len(remarks), "lines": lines, "more": len(rows) - len(lines)}


def _spans(numbers: Iterable[int]) -> str:
    """`3, 5–9`."""
    runs = groupby(enumerate(sorted(set(numbers))), key=lambda pair: pair[1] - pair[0])
    spans = []
    for _offset, run in runs:
        first, *rest = (number for _index, number in run)
        spans.append(f"{first}–{rest[-1]}" if rest else str(first))
    return ", ".join(spans[:MAX_ROW_SPANS]) + (", …" if len(spans) > MAX_ROW_SPANS else "")


def _sexes(checked: Checked, answers: Answers) -> Json:
    """Those whose sex is needed and not known, and those whose sex the underwriter gave."""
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


def checked_json(checked: Checked) -> Json:
    if checked.is_sound and not checked.refusals:
        result = rating_json(checked.rating)
        warnings = sorted(checked.reading.warnings, key=lambda warning: warning.row or 0)
        return result | {"warnings": [*result["warnings"], *map(list_problem_json, warnings)]}
    questions = checked.reading.open_questions
    remarks = sorted([*checked.problems, *checked.refusals], key=lambda remark: remark.row or 0)
    if any(question.key == "sheet" for question in questions):
        # Row numbers mean nothing until the sheet is known.
        questions, remarks = questions[:1], [remark for remark in remarks if not remark.row]
    return {"errors": [list_problem_json(remark) for remark in (*map(_asked, questions), *remarks)]}


def list_problem_json(remark: ListProblem) -> Json:
    found: Json = {"code": str(remark.code), "field": remark.field, "message": remark.message}
    return found | {"row": remark.row} if remark.row else found


def _asked(question: Question) -> ListProblem:
    name, _dot, letter = question.key.partition(".")
    option = f"--{name.replace('_', '-')} " + (f"{letter}=" if letter else "")
    ways = "; ".join(
        option + shlex.quote(value) + ("" if value == label else f" ({label})")
        for value, label in question.choices.items()
    )
    text = _("%(question)s Answer with: %(options)s.") % {
        "question": question.text,
        "options": ways,
    }
    return ListProblem(text, question.row)
