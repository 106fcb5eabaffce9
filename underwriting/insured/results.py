"""A checked list as the `rate` command's JSON."""

import shlex

from django.utils.translation import gettext as _

from tariffs.results import Json, rating_json
from underwriting.insured.checking import Checked
from underwriting.insured.findings import Question, Remark


def checked_json(checked: Checked) -> Json:
    if checked.is_sound and not checked.refusals:
        result = rating_json(checked.rating)
        warnings = sorted(checked.reading.warnings, key=lambda warning: warning.row or 0)
        return result | {"warnings": [*result["warnings"], *map(remark_json, warnings)]}
    questions = checked.reading.open_questions
    remarks = sorted([*checked.problems, *checked.refusals], key=lambda remark: remark.row or 0)
    if any(question.key == "sheet" for question in questions):
        # Row numbers mean nothing until the sheet is known.
        questions, remarks = questions[:1], [remark for remark in remarks if not remark.row]
    return {"errors": [remark_json(remark) for remark in (*map(_asked, questions), *remarks)]}


def remark_json(remark: Remark) -> Json:
    found: Json = {"code": str(remark.code), "field": remark.field, "message": remark.message}
    return found | {"row": remark.row} if remark.row else found


def _asked(question: Question) -> Remark:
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
    return Remark(text, question.row)
