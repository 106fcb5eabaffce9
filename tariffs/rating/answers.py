"""Check the answers to a tariff's questions, and find the questions that a quote must ask."""

from collections.abc import Collection, Iterator, Mapping
from datetime import date
from decimal import Decimal
from enum import Enum

from tariffs.rating import limits
from tariffs.rating.application import GivenAnswer
from tariffs.rating.book import RateBook
from tariffs.rating.conditions import NO, YES, describe_number, exactly
from tariffs.rating.fields import Fields
from tariffs.rating.money import round_half_up
from tariffs.rating.problems import ANY_PERSON, Code, Problem, unknown
from tariffs.rating.questions import AskedOf, Presence, Question, QuestionType
from tariffs.rating.ranges import Band
from tariffs.rating.tables import RateTable
from tariffs.rating.text import Message, joined
from tariffs.rating.text import message as _

# A listed answer's code or text, a number, yes or no, or a date.
SimpleAnswer = str | Decimal | bool | date
# One set of answers to a repeated question, by the full codes of its parts.
AnswerSet = Mapping[str, SimpleAnswer]


class BadAnswer(Enum):
    """Stands for an answer that has an error, so that it is not also reported as missing."""

    REFUSED = "refused"


Answer = SimpleAnswer | tuple[AnswerSet, ...] | BadAnswer
Answers = Mapping[str, Answer]

_YES_NO: dict[object, bool] = {True: True, False: False, YES: True, NO: False}


def check_answers(
    book: RateBook, given: Mapping[str, GivenAnswer], path: str, problems: list[Problem]
) -> dict[str, Answer]:
    """Return the answers at `path` in their questions' types, and add any errors to `problems`."""
    return _checked(book, given, path, "", problems)


def _checked(
    book: RateBook, given: Mapping[str, GivenAnswer], path: str, parent: str, found: list[Problem]
) -> dict[str, Answer]:
    answers: dict[str, Answer] = {}
    for key, value in given.items():
        question = book.questions.get(f"{parent}.{key}" if parent else key)
        if question is None or question.parent != parent:
            known = (item.key for item in book.questions.values() if item.parent == parent)
            found.append(unknown(f"{path}.{key}", key, known))
            continue
        errors: list[Problem] = []
        answer = _answer(book, question, value, Fields({key: value}, path, errors))
        answers[question.code] = BadAnswer.REFUSED if errors or answer is None else answer
        found += errors
    return answers


def _answer(book: RateBook, question: Question, value: GivenAnswer, at: Fields) -> Answer | None:
    key = question.key
    match question.type:
        case QuestionType.REPEATED:
            return _sets(book, question, value, at)
        case QuestionType.NUMBER | QuestionType.MONEY:
            return _number(question, at)
        case QuestionType.DATE:
            return at.date(key)
        case QuestionType.YES_NO:
            if value not in _YES_NO:
                at.refuse(key, _("Must be true or false."))
            return _YES_NO.get(value)
    text = at.text(key, limits.MAX_ANSWER_TEXT)
    if text and question.type is QuestionType.CHOICE and text not in question.listed:
        at.problems.append(unknown(at.field(key), text, question.listed))
    return text


def _number(question: Question, at: Fields) -> Decimal | None:
    key, bounds = question.key, Band(question.minimum, question.maximum)
    if (number := at.decimal(key)) is None:
        return None
    if not bounds.holds(number):
        why = _("“%(name)s” must be %(allowed)s.", name=question, allowed=bounds)
        at.problems.append(Problem(Code.OUT_OF_RANGE, at.field(key), why))
    elif question.whole and number != int(number):
        at.refuse(key, _("“%(name)s” must be a whole number.", name=question))
    elif question.type is QuestionType.MONEY and not _is_amount(number):
        at.refuse(key, _("Give an amount of zero or more, with at most two decimal places."))
    return number


def _is_amount(number: Decimal) -> bool:
    return number >= 0 and number == round_half_up(number, limits.MONEY_PLACES)


def _sets(book: RateBook, question: Question, value: GivenAnswer, at: Fields) -> Answer | None:
    path, bounds = at.field(question.key), Band(question.minimum, question.maximum)
    if not isinstance(value, tuple):
        at.refuse(question.key, _("Must be a list of objects, one for each set of answers."))
        return None
    if not bounds.holds(Decimal(len(value))):
        why = _(
            "“%(name)s”: %(count)s given. Allowed: %(allowed)s.",
            name=question,
            count=len(value),
            allowed=bounds,
        )
        at.problems.append(Problem(Code.OUT_OF_RANGE, path, why))
    sets = (
        _checked(book, dict(pairs), f"{path}.{index}", question.code, at.problems)
        for index, pairs in enumerate(value)
    )
    return tuple({k: v for k, v in each.items() if isinstance(v, SimpleAnswer)} for each in sets)


def answer_sets(answers: Answers, code: str) -> tuple[AnswerSet, ...]:
    """Return the sets of answers to a repeated question. There are none if it is unanswered."""
    sets = answers.get(code)
    return sets if isinstance(sets, tuple) else ()


def answer_field(book: RateBook, code: str, index: int | None = None) -> str:
    """Return the path at which a question is answered. `index` is the set's, for a part."""
    question = book.questions[code]
    whole = book.questions.get(question.parent, question)
    path = f"answers.{whole.code}"
    if question.parent and index is not None:
        path += f".{index}.{question.key}"
    return f"{ANY_PERSON}.{path}" if whole.asked_of is AskedOf.INSURED else path


def missing_answer(book: RateBook, code: str, index: int | None = None) -> Problem:
    """Return the error for a question that needs an answer. See `answer_field()`."""
    question = book.questions[code]
    if index is None:
        question = book.questions.get(question.parent, question)
    why = _("Answer the question “%(question)s”.", question=question)
    return Problem(Code.REQUIRED, answer_field(book, code, index), why)


def unanswered(book: RateBook, question: Question, answers: Answers) -> Iterator[Problem]:
    """Yield an error if a compulsory question is left out, or a warning for an expected one."""
    places: list[int | None] = [] if question.code in answers else [None]
    if question.parent:
        sets = answer_sets(answers, question.parent)
        places = [index for index, given in enumerate(sets) if question.code not in given]
    for index in places:
        if question.presence is Presence.COMPULSORY:
            yield missing_answer(book, question.code, index)
        elif question.presence is Presence.EXPECTED:
            why = _("The tariff expects an answer to “%(question)s”.", question=question)
            yield Problem(Code.EXPECTED_ANSWER, answer_field(book, question.code, index), why)


def describe_answer(book: RateBook, question: Question, answer: Answer) -> object:
    """Return an answer as a value that `display.show()` can format."""
    if isinstance(answer, tuple):
        return tuple(_describe_set(book, question, each) for each in answer)
    if isinstance(answer, str) and question.type is QuestionType.CHOICE:
        return question.listed.get(answer, answer)
    if isinstance(answer, Decimal):
        return describe_number(answer, question.type)
    return None if isinstance(answer, BadAnswer) else answer


def _describe_set(book: RateBook, question: Question, given: AnswerSet) -> Message:
    return joined(
        _("%(key)s: %(value)s", key=part, value=describe_answer(book, part, given[part.code]))
        for part in book.parts_of(question)
        if part.code in given
    )


def tables_in_use(book: RateBook, risks: Collection[str]) -> list[RateTable]:
    """Return the tables that give the base rates and the coefficients of these risks."""
    codes = [book.risks[risk].table for risk in risks if risk in book.risks]
    codes += (f.table for f in book.factors.values() if any(map(f.applies_to, risks)))
    return [book.tables[code] for code in dict.fromkeys(codes) if code in book.tables]


def questions_in_use(
    book: RateBook, risks: Collection[str], answers: Answers | None = None
) -> list[Question]:
    """Return the questions to ask for these risks, with repeated ones and their parts.

    An optional question that is not printed, and only serves tables, is left out unless one of
    them needs it. A table does not need a key if, given `answers`, its rows take any value there.
    """
    in_tables = {key for table in book.tables.values() for key in table.keys}
    needed = {key for table in tables_in_use(book, risks) for key in _needed(table, answers or {})}
    needed |= {
        ref.answer.question
        for rule in book.rules
        if not rule.subject.risk or rule.subject.risk in risks
        for ref in (rule.subject, *rule.targets)
        if ref.answer
    }

    def is_asked(question: Question) -> bool:
        parts = book.parts_of(question) if question.type is QuestionType.REPEATED else []
        codes = {question.code, *(part.code for part in parts)}
        for_itself = question.printed or question.presence is not Presence.OPTIONAL
        in_scope = not question.risks or any(map(question.applies_to, risks))
        return bool(codes & needed) or (in_scope and (for_itself or not codes & in_tables))

    asked = {q.code for q in book.questions.values() if not q.parent and is_asked(q)}
    return [q for q in book.questions.values() if (q.parent or q.code) in asked]


def _needed(table: RateTable, answers: Answers) -> Iterator[str]:
    known = [exactly(answers.get(key)) for key in table.keys]
    for place, key in enumerate(table.keys):
        others = [*known[:place], None, *known[place + 1 :]]
        # If no row fits the other answers, the question stays in view so that it can be corrected.
        conditions = (table.rows[row].conditions[place] for row in table.meeting(others))
        if next(conditions, True) is not None or any(c is not None for c in conditions):
            yield key
