"""Convert between a quote's application and a programme's, which has no client and no dates.

A programme keeps each free text, a reason or a typed answer, in both languages.
"""

from collections.abc import Iterator, Mapping
from copy import deepcopy
from typing import Any, NamedTuple, cast

from tariffs.rating import RateBook
from tariffs.rating.payload import ApplicationJson
from tariffs.rating.questions import AskedOf, Question, QuestionType
from tariffs.rating.term import Term
from tariffs.rating.text import Name
from underwriting.quotes.models import Json, Programme


class Place(NamedTuple):
    """Where a free text stands: `holder[key]`, at this path of the application."""

    path: str
    holder: Json
    key: str


def without_client(application: ApplicationJson, book: RateBook, language: str) -> Json:
    """Return a programme's application, given a quote's whose texts are in this language."""
    terms: Json = deepcopy(dict(application))
    for key in ("start", "end", "insured"):
        terms.pop(key, None)
    for _path, owner in _owners(terms):
        answers = owner.get("answers", {})
        for code in list(answers):
            if code not in book.questions or _is_particular(book.questions[code]):
                del answers[code]
            elif book.questions[code].type is QuestionType.TEXT:
                answers[code] = {language: answers[code]}
    for _path, holder, key in _reasons(terms):
        holder[key] = {language: holder[key]}
    return terms


def _is_particular(question: Question) -> bool:
    """Return whether any answer describes one client: a date, the drivers, a site's address."""
    if question.type is QuestionType.TEXT:
        return question.asked_of is AskedOf.INSURED
    return question.type in (QuestionType.DATE, QuestionType.REPEATED)


def texts_of(terms: Json) -> dict[str, Name]:
    """Return the free texts by their paths, such as `factors.0.reason`."""
    return {
        path: Name(holder[key].get("ru", ""), holder[key].get("en", ""))
        for path, holder, key in _texts(terms)
    }


def with_texts(terms: Json, texts: Mapping[str, Name]) -> Json:
    """Return a copy with the given texts in place of its own. Any other text is left out."""
    terms = deepcopy(terms)
    for path, holder, key in _texts(terms):
        if text := texts.get(path):
            holder[key] = {"ru": text.ru, "en": text.en}
        else:
            del holder[key]
    return terms


def application_for(programme: Programme, term: Term, language: str) -> ApplicationJson:
    """Return a quote's application. A text that lacks the language is given in the other."""
    terms = deepcopy(programme.application)
    for _path, holder, key in _texts(terms):
        holder[key] = holder[key].get(language) or next(filter(None, holder[key].values()))
    dates = {"start": term.start.isoformat(), "end": term.end.isoformat()}
    return cast(ApplicationJson, terms | dates)


def _texts(terms: Json) -> list[Place]:
    answers = [
        Place(f"{path}answers.{code}", owner["answers"], code)
        for path, owner in _owners(terms)
        for code, answer in owner.get("answers", {}).items()
        if isinstance(answer, dict)
    ]
    return [*answers, *_reasons(terms)]


def _reasons(terms: Json) -> Iterator[Place]:
    if terms.get("load_reason"):
        yield Place("load_reason", terms, "load_reason")
    for path, owner in _owners(terms):
        for key in ("covers", "factors"):
            for index, item in enumerate(owner.get(key, ())):
                if item.get("reason"):
                    yield Place(f"{path}{key}.{index}.reason", item, "reason")


def _owners(terms: Json) -> Iterator[tuple[str, dict[str, Any]]]:
    yield "", terms
    for index, group in enumerate(terms.get("groups", ())):
        yield f"groups.{index}.", group
