"""The inputs for the answers of the policy, a group or an insured entry.

An answer is `a.<question>` within its owner's part of the form, and one to a part of a repeated
question is `a.<question>.<set>.<part>`.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from tariffs.formats.display import show
from tariffs.rating import limits
from tariffs.rating.book import Band, RateBook
from tariffs.rating.conditions import YES_NO
from tariffs.rating.questions import AskedOf, Question, QuestionType
from tariffs.rating.text import Name
from underwriting.quotes.forms.data import FormData

ANSWERS = "a"
# A choice of more answers than this is typed into a box that suggests them.
LONGEST_MENU = 30


def is_searched(question: Question) -> bool:
    return question.type is QuestionType.CHOICE and len(question.listed) > LONGEST_MENU


def answer_labels(question: Question) -> dict[str, str]:
    """Return a distinct label for each listed answer, by its code."""
    return _labels(question, get_language())


@lru_cache(maxsize=64)
def _labels(question: Question, _language: str) -> dict[str, str]:
    names = {code: show(answer) for code, answer in question.listed.items()}
    uses = Counter(names.values())
    return {code: name if uses[name] == 1 else f"{name} ({code})" for code, name in names.items()}


@dataclass(frozen=True)
class AnswerField:
    question: Question
    entries: FormData
    # Whether the draft holds an answer to a question that this version does not ask.
    is_withdrawn: bool = False

    @property
    def name(self) -> str:
        return self.entries.name(self.question.key)

    @property
    def text(self) -> str:
        return self.entries.text(self.question.key)

    @property
    def is_answered(self) -> bool:
        return bool(self.text)

    @property
    def is_searched(self) -> bool:
        return is_searched(self.question)

    @property
    def menu(self) -> list[tuple[str, str]]:
        """The answers to pick from, including a stored one that the tariff no longer has."""
        if self.question.type is QuestionType.YES_NO:
            labels = {code: show(name) for code, name in YES_NO.items()}
        elif self.question.type is QuestionType.CHOICE and not self.is_searched:
            labels = answer_labels(self.question)
        else:
            return []
        held = [(self.text, self.text)] if self.text and self.text not in labels else []
        return [*held, *labels.items()]

    @property
    def hint(self) -> str:
        """The placeholder of an empty box."""
        if self.is_searched:
            return _("type to search")
        if self.question.type is QuestionType.DATE:
            return _("dd.mm.yyyy")
        return show(Band(self.question.minimum, self.question.maximum))


class AnswerSetRow(NamedTuple):
    entries: FormData
    fields: list[AnswerField]


@dataclass(frozen=True)
class RepeatedField:
    question: Question
    entries: FormData
    sets: list[AnswerSetRow]
    is_withdrawn: bool = False

    @property
    def name(self) -> str:
        return self.entries.prefix.rstrip(".")

    @property
    def is_answered(self) -> bool:
        return len(self.sets) > 1 or any(field.text for field in self.sets[0].fields)

    @property
    def can_grow(self) -> bool:
        return not self.is_withdrawn and len(self.sets) < most_sets(self.question)


Field = AnswerField | RepeatedField


def most_sets(question: Question) -> int:
    return min(int(question.maximum or limits.MAX_ANSWER_SETS), limits.MAX_ANSWER_SETS)


def all_fields(book: RateBook, owner: FormData) -> list[Field]:
    """Return a field for every question. The policy and its groups may answer any of them."""
    return _fields(book, owner, list(AskedOf))


def entry_fields(book: RateBook, owner: FormData) -> list[Field]:
    """Return the fields of an insured entry: its questions, and any other that it has answered."""
    return _fields(book, owner, [AskedOf.INSURED])


def _fields(book: RateBook, owner: FormData, asked_of: list[AskedOf]) -> list[Field]:
    answers = owner.part(ANSWERS)
    fields: list[Field] = []
    simple, repeated = [], []
    for code, question in book.questions.items():
        is_held = code in answers.texts or code in answers.parts
        if question.parent or not (is_held or question.asked_of in asked_of):
            continue
        if question.type is QuestionType.REPEATED:
            repeated.append(code)
            fields.append(_repeated(question, book.parts_of(question), answers.part(code)))
        else:
            simple.append(code)
            fields.append(AnswerField(question, answers))
    fields += _withdrawn(answers, simple)
    for code, sets in answers.parts.items():
        if code not in repeated and any(any(row.texts.values()) for _n, row in sets.numbered()):
            question = Question(code, Name(), QuestionType.REPEATED)
            fields.append(_repeated(question, [], sets, is_withdrawn=True))
    return fields


def _repeated(
    question: Question, parts: list[Question], sets: FormData, *, is_withdrawn: bool = False
) -> RepeatedField:
    rows = [row for _number, row in sets.numbered()] or [sets.part("0")]
    keys = [part.key for part in parts]
    listed = [
        AnswerSetRow(row, [*(AnswerField(part, row) for part in parts), *_withdrawn(row, keys)])
        for row in rows
    ]
    return RepeatedField(question, sets, listed, is_withdrawn)


def _withdrawn(entries: FormData, known: Iterable[str]) -> Iterator[AnswerField]:
    for key in entries.texts:
        if key not in known and entries.text(key):
            yield AnswerField(Question(key, Name(), QuestionType.TEXT), entries, is_withdrawn=True)
