"""Parse the review page's form into the underwriter's answers."""

import re
from collections.abc import Container

from django.http import QueryDict

from tariffs.rating.application import SEXES
from underwriting.insured.models import Upload

LONGEST_ANSWER = 2_000


def posted_answers(upload: Upload, form: QueryDict) -> dict[str, str]:
    """Return the upload's answers, updated with the inputs that the underwriter changed.

    An unchanged input is not an answer, so the reader still decides it.
    """
    report, answers = upload.report, dict(upload.answers)

    def changed(name: str, shown: str) -> str | None:
        value = form.get(name, shown).replace("\x00", "")[:LONGEST_ANSWER]
        return value if value != shown else None

    # Letters and row numbers mean something else on another sheet.
    for name, shown in (("sheet", report["sheet"]), ("answer.sheet", "")):
        if (sheet := changed(name, shown)) and sheet in report["sheets"]:
            return {"sheet": sheet}
    if (row := changed("header_row", report["header_row"])) and re.fullmatch(r"[0-9]{1,6}", row):
        kept = {key: value for key, value in answers.items() if not key.startswith("column.")}
        return kept | {"header_row": row}

    roles = [role for role, _name in report["roles"]]
    # Each input's name, the value that the page showed, and the allowed values.
    inputs: list[tuple[str, str, Container[str] | None]] = [
        *((f"column.{c['letter']}", c["role"], roles) for c in report["columns"]),
        *((f"answer.{q['key']}", q["answer"], dict(q["choices"])) for q in report["questions"]),
        *((f"sex.{person['row']}", person["sex"], SEXES) for person in report["sexes"]["persons"]),
        ("sex.rest", answers.get("sex.rest", ""), ("", *SEXES)),
        *((key, answers.get(key, ""), None) for key in ("skip_rows", "take_rows")),
    ]
    for name, shown, allowed in inputs:
        value = changed(name, shown)
        if value is not None and (allowed is None or value in allowed):
            answers[name.removeprefix("answer.")] = value
    return answers
