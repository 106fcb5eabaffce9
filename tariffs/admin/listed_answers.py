"""Edit a question's listed answers as one grid, so that hundreds can be pasted at once."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from itertools import count
from typing import Any, NamedTuple

from django import forms
from django.conf import settings
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import override

from tariffs.admin.validation import in_use
from tariffs.admin.widgets import GridField, GridWidget
from tariffs.catalogue.checks.common import check_name
from tariffs.catalogue.references import rename_values, users_of_values
from tariffs.formats.cells import cell_text, text_cell
from tariffs.formats.display import show
from tariffs.models import ListedAnswer, Question
from tariffs.models.base import CODE_LENGTH
from tariffs.models.parts import POSITION_STEP
from tariffs.rating.text import Name

MAX_LISTED = 5_000
COLUMNS: dict[str, Any] = {
    name: ListedAnswer._meta.get_field(name) for name in ("name_ru", "name_en", "code")
}
_LATIN = str.maketrans(
    dict(zip("абвгдеёзийклмнопрстуфыэ", "abvgdeeziyklmnoprstufye", strict=True))
    | {"ж": "zh", "х": "kh", "ц": "ts", "ч": "ch", "ш": "sh", "щ": "shch", "ю": "yu", "я": "ya"}
    | {"ъ": "", "ь": ""}
)


class TypedAnswer(NamedTuple):
    # The row of the grid. The headings are row 0.
    line: int
    name: Name
    code: str
    stored: ListedAnswer | None


class ListedAnswersWidget(GridWidget):
    class Media:
        js = ["admin/tariffs/grid.js", "admin/tariffs/listed-answers.js"]


class ListedAnswersField(GridField):
    """Besides `cells`, the value has `ids`: the code that each row had when the page was opened.

    A row that was added or pasted over has none, and is recognised by its code or its name.
    """

    widget = ListedAnswersWidget  # type: ignore[assignment]

    def load(self, question: Question) -> dict[str, Any]:
        """Read the stored answers, and return them as the field's initial value."""
        self.question = question
        self.stored = {row.code: row for row in question.listed.all()} if question.pk else {}
        self.widget.setup = {"maxRows": MAX_LISTED, "columns": _columns_by_heading()}
        rows = [[getattr(row, name) for name in COLUMNS] for row in self.stored.values()]
        headings = [str(capfirst(field.verbose_name)) for field in COLUMNS.values()]
        return {"cells": [headings, *rows], "ids": ["", *self.stored]}

    def read(self, grid: dict[str, Any]) -> list[TypedAnswer]:
        """Return the answers with their codes. Raise ValidationError if any cannot be saved."""
        typed = list(self._typed(grid))
        if len(typed) > MAX_LISTED:
            why = _("A question lists at most %(limit)s answers.") % {"limit": show(MAX_LISTED)}
            raise forms.ValidationError(why)
        answers = list(_coded(list(self._recognised(typed)), self.stored))
        if errors := dict(self._errors(answers, {item.line for item in typed if item.code})):
            raise self.refusal(errors)
        if removed := self._removed(answers):
            users = users_of_values(self.question.version, self.question.code)
            if held := [in_use(row, users[row.code]) for row in removed if row.code in users]:
                raise forms.ValidationError(held[:10])
        return answers

    def save(self, answers: list[TypedAnswer]) -> None:
        """Store the answers, and carry new codes into the tables, rules and test quotes."""
        for removed in self._removed(answers):
            removed.delete()
        renamed, added, position = {}, [], 0
        last_kept = max((answer.line for answer in answers if answer.stored), default=0)
        for line, name, code, stored in answers:
            # A stored answer keeps its position if it can, so that the history stays short.
            step = POSITION_STEP if line > last_kept else 1
            position = max(position + step, stored.position if stored else 0)
            row = stored or ListedAnswer(question=self.question)
            if (row.name, row.code, row.position) == (name, code, position):
                continue
            if stored and stored.code != code:
                renamed[stored.code] = code
            (row.name_ru, row.name_en), row.code, row.position = name, code, position
            if stored:
                row.save()
            else:
                added.append(row)
        ListedAnswer.objects.bulk_create(added)
        rename_values(self.question.version, self.question.code, renamed)

    def _typed(self, grid: dict[str, Any]) -> Iterator[TypedAnswer]:
        cells, ids = grid["cells"], grid.get("ids")
        if len(cells[0]) != len(COLUMNS) or type(ids) is not list or len(ids) != len(cells):
            raise self.unreadable()
        unclaimed = dict(self.stored)
        for line, row in enumerate(cells[1:], start=1):
            russian, english, code = (" ".join(cell_text(text_cell(c)).split()) for c in row)
            if russian or english or code:
                stored = unclaimed.pop(str(ids[line]), None)
                yield TypedAnswer(line, Name(russian, english), code, stored)

    def _recognised(self, typed: list[TypedAnswer]) -> Iterator[TypedAnswer]:
        free = {row.code: row for row in self._removed(typed)}
        codes = {answer.code for answer in typed}
        by_name = {text: code for code in free.keys() - codes for text in free[code].name if text}
        for answer in typed:
            known = [answer.code, *(by_name.get(text, "") for text in answer.name)]
            code = next((code for code in known if code in free), "")
            yield answer._replace(stored=answer.stored or free.pop(code, None))

    def _removed(self, answers: Iterable[TypedAnswer]) -> list[ListedAnswer]:
        kept = {answer.stored for answer in answers}
        return [row for row in self.stored.values() if row not in kept]

    def _errors(
        self, answers: list[TypedAnswer], with_codes: set[int]
    ) -> Iterator[tuple[tuple[int, int], str]]:
        """Yield each wrong cell. A name may be repeated only on a line whose code was typed."""
        first_lines: dict[tuple[str, str], int] = {}
        for line, name, code, stored in answers:
            found = {field: show(why) for field, why in check_name(code, name)}
            if stored and self.stored.get(code, stored) != stored:
                found["code"] = _("Another answer had this code. Change one code at a time.")
            texts = zip(COLUMNS.items(), (*name, code), strict=True)
            for column, ((field, model_field), text) in enumerate(texts):
                first = first_lines.setdefault((field, text), line)
                if len(text) > model_field.max_length:
                    why = _("At most %(limit)s characters.") % {"limit": model_field.max_length}
                    found[field] = why
                elif text and first != line and (field == "code" or line not in with_codes):
                    found[field] = _("Row %(row)s has the same.") % {"row": first + 1}
                if field in found:
                    yield (line, column), found[field]


def _columns_by_heading() -> dict[str, int]:
    """Return the column that each heading of a pasted block stands for, in either language."""
    columns = {name: place for place, name in enumerate(COLUMNS)}
    for language, _label in settings.LANGUAGES:
        with override(language):
            columns |= {f.verbose_name.lower(): n for n, f in enumerate(COLUMNS.values())}
            columns[_("name")] = columns[f"name_{language}"]
    return columns


def _coded(answers: list[TypedAnswer], reserved: Collection[str]) -> Iterator[TypedAnswer]:
    """Give each answer without a code the one that it had, or one made from its name."""
    taken = {*reserved, *(answer.code for answer in answers)}
    for answer in answers:
        code = answer.code or (
            answer.stored.code if answer.stored else _new_code(answer.name, taken)
        )
        taken.add(code)
        yield answer._replace(code=code)


def _new_code(name: Name, taken: Collection[str]) -> str:
    latin = unicodedata.normalize("NFKD", (name.en or name.ru).lower().translate(_LATIN))
    words = re.findall(r"[a-z0-9]+", "".join(c for c in latin if not unicodedata.combining(c)))
    stem = "_".join(words)[: CODE_LENGTH - len(f"_{MAX_LISTED}")].rstrip("_") or "answer"
    codes = (stem if number == 1 else f"{stem}_{number}" for number in count(1))
    return next(code for code in codes if code not in taken)
