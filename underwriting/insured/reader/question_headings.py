"""Match a column's heading to one of the tariff's questions, by its name or its code."""

import re
from collections.abc import Iterator
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from tariffs.formats.headings import root
from tariffs.rating.limits import MAX_ANSWER_SETS
from tariffs.rating.questions import Question, QuestionType
from underwriting.insured.reader.headings import LONGEST_HEADING, words
from underwriting.insured.reader.types import ListContext

Roots = frozenset[str]

_FILLERS = re.compile(r"s|of|the|in|has|в|наличие|го|[ыои]?й|st|nd|rd|th")
_NUMBER_SIGNS = frozenset(["n", "no"])
_YEARS = frozenset(["лет", "год", "полн", "year", "yrs", "full"])
_ORDINALS = {
    word: str(number)
    for line in ("перв втор трет четверт пят", "first second third fourth fifth")
    for number, word in enumerate(line.split(), 1)
} | {"треть": "3"}
# What follows a comma or stands in brackets is a unit or an explanation.
_REMARK = re.compile(r"\((?!\W*\d+\W*\))[^)]*\)|,[^,/(]*(?=$|/|\()|%")


class Fit(IntEnum):
    # One has all the words of the other, or they differ in their units.
    PARTIAL = 1
    # The same words, apart from a remark.
    CLOSE = 2
    EXACT = 3


class Match(NamedTuple):
    fit: Fit
    question: Question
    # The number of the set, if the heading of a repeated question's part gives one.
    number: int | None = None


class Phrase(NamedTuple):
    """A heading or a name, such as “Power, hp”."""

    whole: Roots
    # Without the remark.
    bare: Roots

    def without(self, others: Roots) -> "Phrase":
        return Phrase(self.whole - others, self.bare - others)


@lru_cache(maxsize=4096)
def roots(text: str) -> Roots:
    found = re.findall(r"\d+|[^\W\d]+", words(text))
    return frozenset(
        [*(root(word) for word in found if not _FILLERS.fullmatch(word)), *"%" * ("%" in text)]
    )


@lru_cache(maxsize=4096)
def phrase(text: str) -> Phrase:
    return Phrase(roots(text), roots(_REMARK.sub(" ", text)))


def matches(title: str, terms: ListContext) -> list[Match]:
    """Return the questions that fit the heading best."""
    if not title or len(title) > 2 * LONGEST_HEADING:
        return []
    # A heading in two languages may match in either.
    headings = [phrase(text) for text in dict.fromkeys([title, *title.split(" / ")])]
    found = [
        match
        for question in terms.questions.values()
        if question.type is not QuestionType.REPEATED
        for heading in headings
        for match in _matches(heading, question, terms)
    ]
    best = max((match.fit for match in found), default=None)
    return list(dict.fromkeys(match for match in found if match.fit == best))


def named_set(title: str, terms: ListContext) -> Match | None:
    """Return the repeated question that a heading such as “Driver 2 name” is about."""
    heading = phrase(title[:LONGEST_HEADING])
    for question in terms.questions.values():
        if question.type is QuestionType.REPEATED and (own := _mention(heading, question)):
            number, rest = next(_numbered(heading.without(own)), (None, heading.without(own)))
            return Match(Fit.PARTIAL if rest.bare else Fit.EXACT, question, number)
    return None


def _names(question: Question) -> list[Phrase]:
    return [phrase(name) for name in (*question.name, question.key) if name]


def _mention(heading: Phrase, repeated: Question) -> Roots:
    """Return the heading's words that name the repeated question.

    One word of a longer name is enough beside a number: “Driver 2” for “Named drivers”.
    """
    named = [name.bare for name in _names(repeated)]
    is_numbered = any(_numbered(heading))
    return heading.whole & frozenset().union(
        *(name for name in named if is_numbered or name <= heading.whole)
    )


def _numbered(heading: Phrase) -> Iterator[tuple[int, Phrase]]:
    """Yield each word that may number a set, with the rest of the heading."""
    for word in sorted(heading.whole):
        figure = _ORDINALS.get(word, word)
        if figure.isdecimal() and 1 <= int(figure) <= MAX_ANSWER_SETS:
            yield int(figure), heading.without(_NUMBER_SIGNS | {word})


def _matches(heading: Phrase, question: Question, terms: ListContext) -> Iterator[Match]:
    names = _names(question)
    if (parent := terms.questions.get(question.parent)) is None:
        if fit := _fit(heading, names, question):
            yield Match(fit, question)
        return
    of_parent = frozenset().union(*(name.whole for name in _names(parent)))
    rest, short = heading.without(of_parent), [name.without(of_parent) for name in names]
    for number, own in [(None, rest), *_numbered(rest)]:
        # A bare “Age” is not “Driver's age”: it may be the vehicle's, or the insured person's.
        is_of_set = number or rest != heading or heading.bare in (n.bare for n in names[:-1])
        fit = _fit(own, short, question, is_numbered=bool(number))
        if number is None and any(heading.whole == name.whole for name in names[:-1]):
            fit = Fit.EXACT
        if fit and (fit > Fit.PARTIAL or number or not any(_numbered(rest))):
            yield Match(fit if is_of_set else Fit.PARTIAL, question, number)


def _fit(
    heading: Phrase, names: list[Phrase], question: Question, is_numbered: bool = False
) -> Fit | None:
    if not heading.bare:
        return None
    if any(heading.whole == name.whole for name in names):
        return Fit.EXACT
    # A unit or a set's number makes up for a missing word: “Power, hp” is “Engine power, hp”.
    is_specific = is_numbered or heading.whole - heading.bare - _YEARS
    if _has_same_unit(heading, names, question) and any(
        heading.bare == name.bare or (is_specific and heading.whole <= name.whole) for name in names
    ):
        return Fit.CLOSE
    for name in names:
        shared = heading.bare & name.bare
        if shared and (is_numbered or shared in (heading.bare, name.bare)):
            return Fit.PARTIAL
    return None


def _has_same_unit(heading: Phrase, names: list[Phrase], question: Question) -> bool:
    """Return False for “Power, kW” if the question asks for “Power, hp”."""
    known = frozenset().union(*(name.whole for name in names))
    unknown = heading.whole - heading.bare - known
    if question.type is not QuestionType.NUMBER:
        return "%" not in unknown
    has_unit = any(name.whole - name.bare - _YEARS for name in names)
    return not unknown or (unknown <= _YEARS and not has_unit)
