"""Convert the answers of the policy, a group or an insured entry between the form and the JSON."""

from collections.abc import Iterable, Mapping
from functools import lru_cache, partial

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from tariffs.formats.dates import parse_date
from tariffs.formats.numbers import Unreadable
from tariffs.rating.book import RateBook
from tariffs.rating.conditions import NO, YES
from tariffs.rating.payload import AnswersJson, OwnerJson, SimpleAnswerJson
from tariffs.rating.questions import Question, QuestionType
from underwriting.quotes.forms.answer_fields import (
    ANSWERS,
    AnswerField,
    Field,
    RepeatedField,
    answer_labels,
    is_searched,
)
from underwriting.quotes.forms.data import (
    FormData,
    FormParser,
    Parser,
    as_date,
    as_number,
    as_text,
    money,
    quantity,
    unambiguous,
)
from underwriting.quotes.models import search_key

# A number this short may be a year, so its thousands are not separated.
_YEAR = len("2 027")


def fill(entries: FormData, book: RateBook, owner: OwnerJson) -> None:
    answers = entries.part(ANSWERS)
    for code, answer in owner.get("answers", {}).items():
        if isinstance(answer, list):
            for given in answer:
                answers.part(code).append().texts = _texts(book, given, f"{code}.")
        else:
            answers.texts |= _texts(book, {code: answer})


def _texts(book: RateBook, given: Mapping[str, object], parent: str = "") -> dict[str, str]:
    return {key: _text(book.questions.get(parent + key), value) for key, value in given.items()}


def _text(question: Question | None, value: object) -> str:
    if isinstance(value, bool):
        return YES if value else NO
    text = as_text(value)
    match question:
        case Question(type=QuestionType.MONEY):
            return as_number(value)
        case Question(type=QuestionType.NUMBER):
            text = as_number(value)
            return text.replace(" ", "") if len(text) == _YEAR else text
        case Question(type=QuestionType.DATE):
            return as_date(value)
        case Question() if is_searched(question):
            return answer_labels(question).get(text, text)
    return text


def read(reader: FormParser, fields: Iterable[Field], path: str, owner: OwnerJson) -> None:
    """Add the answers that are not blank to the JSON of the owner, which is at `path`."""
    answers: AnswersJson = {}
    path = f"{path}.answers".lstrip(".")
    for field in fields:
        if isinstance(field, AnswerField):
            answers |= _read(reader, [field], path)
        elif sets := _read_sets(reader, field, f"{path}.{field.question.code}"):
            answers[field.question.code] = sets
    if answers:
        owner["answers"] = answers


def _read(reader: FormParser, fields: list[AnswerField], path: str) -> dict[str, SimpleAnswerJson]:
    answers = {}
    for field in fields:
        key = field.question.key
        answer = reader.value(f"{path}.{key}", field.entries, key, _parser(field.question))
        if answer is not None:
            answers[key] = answer
        if field.is_withdrawn:
            reader.unreadable[f"{path}.{key}"] = _withdrawn_message()
    return answers


def _read_sets(
    reader: FormParser, field: RepeatedField, path: str
) -> list[dict[str, SimpleAnswerJson]]:
    """Return the sets of answers. The form always has one set, which is no answer while blank."""
    if first := field.sets[0].fields:
        reader.names[path] = first[0].name
    if field.is_withdrawn:
        reader.unreadable[path] = _withdrawn_message()
    sets = [_read(reader, row.fields, f"{path}.{index}") for index, row in enumerate(field.sets)]
    return [] if sets == [{}] else sets


def _withdrawn_message() -> str:
    return _("The tariff no longer asks this question. Clear the answer.")


def _parser(question: Question) -> Parser:
    match question.type:
        case QuestionType.MONEY:
            return money
        case QuestionType.NUMBER:
            return unambiguous if question.whole else quantity
        case QuestionType.DATE:
            return lambda text: parse_date(text).isoformat()
        case QuestionType.YES_NO:
            return _yes_or_no
        case QuestionType.CHOICE:
            return partial(_listed, question)
    return str


def _yes_or_no(text: str) -> bool:
    if text not in (YES, NO):
        raise _not_listed(text)
    return text == YES


def _listed(question: Question, text: str) -> str:
    """Return the code of the answer that was picked, or whose label was typed."""
    if is_searched(question):
        exact, loose = _codes(question, get_language())
        if code := exact.get(text) or loose.get(search_key(text)):
            return code
    if text not in question.listed:
        raise _not_listed(text)
    return text


@lru_cache(maxsize=64)
def _codes(question: Question, _language: str) -> tuple[dict[str, str], dict[str, str]]:
    """Return the codes by label, and by the search key of a name in either language.

    A key that several answers share has no code.
    """
    loose: dict[str, str] = {}
    for code, answer in question.listed.items():
        for key in set(map(search_key, answer.name)):
            loose[key] = "" if key in loose else code
    return {label: code for code, label in answer_labels(question).items()}, loose


def _not_listed(text: str) -> Unreadable:
    return Unreadable(
        _("“%(text)s” is not among the answers. Choose one from the list.") % {"text": text[:60]}
    )
