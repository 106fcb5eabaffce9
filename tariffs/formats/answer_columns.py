"""How answers are laid out in a spreadsheet that has a row for each insured entry."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from tariffs.formats.display import show
from tariffs.rating.answers import (
    Answers,
    SimpleAnswer,
    answer_sets,
    tables_in_use,
)
from tariffs.rating.book import RateBook
from tariffs.rating.questions import Presence, Question, QuestionType


class AnswerColumn(NamedTuple):
    """A question or, with a `number` from 1, a part in one set of a repeated question."""

    question: Question
    number: int | None = None

    def title(self, book: RateBook, currency: str) -> str:
        """Return a heading such as “Deductible, RUB” or “Drivers 2: Age”."""
        title, parent = show(self.question), book.questions.get(self.question.parent)
        # A name with a comma has its own unit.
        if self.question.type is QuestionType.MONEY and "," not in title:
            title = f"{title}, {currency}"
        return f"{show(parent)} {self.number}: {title}" if parent else title

    def answer(self, answers: Answers) -> SimpleAnswer | None:
        if self.number is not None:
            sets = answer_sets(answers, self.question.parent)
            answers = sets[self.number - 1] if self.number <= len(sets) else {}
        answer = answers.get(self.question.code)
        return answer if isinstance(answer, SimpleAnswer) else None


def answer_columns(
    questions: Iterable[Question], sets: Mapping[str, int]
) -> Iterator[AnswerColumn]:
    """Yield the questions' columns. `sets` says how many sets each repeated question gets."""
    questions = list(questions)
    for question in questions:
        if question.type is QuestionType.REPEATED:
            parts = [part for part in questions if part.parent == question.code]
            for number in range(1, sets.get(question.code, 0) + 1):
                yield from (AnswerColumn(part, number) for part in parts)
        elif not question.parent:
            yield AnswerColumn(question)


def decisive_questions(book: RateBook, risks: Iterable[str]) -> frozenset[str]:
    """Return the codes of the questions on which a price, or a refusal, can depend."""
    codes = {key for table in tables_in_use(book, list(risks)) for key in table.keys}
    refs = (
        ref for rule in book.rules if not rule.advisory for ref in (rule.subject, *rule.targets)
    )
    codes.update(ref.answer.question for ref in refs if ref.answer)
    found = [
        question
        for question in book.questions.values()
        if question.code in codes or question.presence is Presence.COMPULSORY
    ]
    return frozenset(
        code for question in found for code in (question.code, question.parent) if code
    )
