"""The columns that name a table's keys and a rule's answers."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from tariffs.catalogue.load import question_of_row
from tariffs.formats import display
from tariffs.formats.amounts import quoted, tidy
from tariffs.formats.cells import CellError
from tariffs.formats.conditions import spellings, type_condition
from tariffs.formats.grid_reading import cell_condition
from tariffs.formats.notation import dump_condition, load_condition
from tariffs.formats.numbers import Unreadable, unreadable_cell
from tariffs.models import Question, TariffVersion
from tariffs.rating.conditions import (
    Fact,
    TableKey,
    keys_by_code,
    keys_named,
    question_key,
)
from tariffs.workbook.columns import ResourceField
from tariffs.workbook.grid import Record, SourceCell
from tariffs.workbook.widgets import shown_cell

Keys = Mapping[str, TableKey]


def version_keys(version: TariffVersion) -> Keys:
    """Return what `RateBook.table_keys` would, without loading the rest of the version."""
    questions = map(question_of_row, version.questions.prefetch_related("listed", "risks"))
    variants = {row.code: row.name for row in version.variants.all()}
    return keys_by_code(questions, variants, tuple(version.currencies))


def type_keys(keys: Keys, codes: Sequence[str]) -> str:
    """Write questions by code and other keys by name, unless a question has that name too."""

    def word(code: str) -> str:
        name = display.show(keys[code].name) if code in set(Fact) else code
        return name if _meanings(keys, name) == [code] else code

    return "; ".join(map(word, codes))


def parse_keys(keys: Keys, text: str) -> list[str]:
    """Read keys by code or by name, separated by semicolons or commas."""
    codes = []
    for part in filter(None, map(str.strip, re.split(r"[;\n]", text))):
        words = [part] if _meanings(keys, part) else filter(None, map(str.strip, part.split(",")))
        codes += [_code(keys, word) for word in words]
    return codes


def _meanings(keys: Keys, word: str) -> list[str]:
    if word in keys:
        return [word]
    return [code for code, key in keys.items() if tidy(word) in {tidy(code), *spellings(key.name)}]


def _code(keys: Keys, word: str) -> str:
    found = _meanings(keys, word)
    if len(found) > 1:
        why = _("“%(text)s” could be any of these keys: %(codes)s. Write one of them.")
        raise Unreadable(why % {"text": quoted(word), "codes": ", ".join(found)})
    if not found:
        why = _(
            "“%(text)s” is not a key. Give the code of a question that is not text or repeated,"
            " or one of: %(names)s."
        )
        names = "; ".join(display.show(keys[fact].name) for fact in Fact)
        raise Unreadable(why % {"text": quoted(word), "names": names})
    return found[0]


class AnswerField(ResourceField):
    """A rule's condition, which is read and written in the terms of the question beside it."""

    def __init__(self, name: str, source: Any, question: ResourceField) -> None:
        super().__init__(name, source)
        self.question = question
        self.keys: dict[int, TableKey] = {}

    def clean(self, row: Record, **kwargs: Any) -> str:
        entry: SourceCell = row[self.column_name]
        if isinstance(entry.cell, CellError):
            raise unreadable_cell(entry.cell)
        if entry.cell is None:
            return ""
        question = self.question.clean(row) if self.question.column_name in row else None
        if question is None:
            why = _("Give the question that this answers in the column “%(title)s”.")
            raise Unreadable(why % {"title": self.question.title})
        return dump_condition(cell_condition(self._key(question), shown_cell(entry)))

    def export(self, instance: Any, **kwargs: Any) -> str | None:
        question, answer = self.question.get_value(instance), self.get_value(instance)
        if question is None or not answer:
            return None
        return type_condition(self._key(question), load_condition(answer))

    def _key(self, question: Question) -> TableKey:
        if question.pk not in self.keys:
            key = question_key(question_of_row(question))
            self.keys[question.pk] = key or keys_named({}, [question.code])[0]
        return self.keys[question.pk]
