"""A quote's answers in words, for the pages that show or compare quotes."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from tariffs.catalogue.labels import answer_lines
from tariffs.formats.display import show
from tariffs.rating import Rating
from tariffs.rating.answers import BadAnswer, check_answers
from tariffs.rating.application import GivenAnswer


class ShownAnswer(NamedTuple):
    code: str
    question: str
    # One line for each set of answers to a repeated question.
    lines: list[str]

    @property
    def text(self) -> str:
        return "; ".join(self.lines)


def shown_answers(rating: Rating, given: Mapping[str, GivenAnswer]) -> list[ShownAnswer]:
    """Return the answers of the policy, a group or an entry, in the order of the questions."""
    return list(_shown(rating, given)) if given else []


def _shown(rating: Rating, given: Mapping[str, GivenAnswer]) -> Iterator[ShownAnswer]:
    if rating.policy is None:
        return
    book = rating.policy.book
    answers = check_answers(book, given, "", [])
    for code, question in book.questions.items():
        if code in answers:
            lines = answer_lines(book, question, answers[code], rating.currency)
            is_refused = answers[code] is BadAnswer.REFUSED
            yield ShownAnswer(code, show(question), ["?"] if is_refused else lines)
