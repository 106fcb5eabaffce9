"""Interpret the headings that identify an object: a vehicle, a building or whatever is insured."""

import re

from tariffs.formats.headings import root
from underwriting.insured.reader.headings import LONGEST_HEADING, Meaning, words
from underwriting.insured.reader.question_headings import Roots, phrase, roots
from underwriting.insured.reader.types import ListContext, Role

# The rank of a make and a model, which are joined into a name.
NAME_PART_RANK = 1

_ANY_OBJECT = roots("объект страхования застрахованный имущество insured object item property")
_NAME = roots("наименование название описание name description")
_MAKE = roots("марка модель make model brand")
_VEHICLE = roots("тс транспортное средство автомобиль авто машина vehicle car")
_AND = roots("и and")
_PLACE = roots("адрес местонахождение местоположение address location")
_VALUE = roots("стоимость цена value price cost")
_COUNT = re.compile(r"количество|кол во|число|number of")
_OWN_ID = re.compile(r"entry id|идентификатор записи")
# In the order of preference.
_IDS = [
    re.compile(rf"\b(?:{pattern})\b")
    for pattern in (
        r"^id$|^идентификатор$|^(?:object|vehicle|building) id$",
        r"гос ?(?:рег )?(?:номер|знак)|^гос$|(?:государственный|рег|регистрационный) (?:номер|знак)"
        r"|грз|plate|reg(?:istration)? (?:no|number|mark)|^registration$",
        r"vin|вин",
        r"(?:инвентарный|инв|кадастровый|заводской|серийный) номер|^инв$|^инвентарный$"
        r"|(?:inventory|asset|serial|fleet) (?:no|number)",
    )
]


def is_own_id(title: str) -> bool:
    """Return whether this is the heading of the ids in a schedule or a blank list."""
    return bool(_OWN_ID.fullmatch(words(title)))


def is_own_heading(title: str, terms: ListContext) -> bool:
    """Return whether the heading is one that a schedule or a blank list gives to objects."""
    return is_own_id(title) or words(title) in map(words, filter(None, terms.object_names))


def object_meaning(title: str, terms: ListContext) -> Meaning | None:
    """Return the role of a heading that names or numbers an object."""
    if not terms.has_objects or len(title) > LONGEST_HEADING:
        return None
    for text in dict.fromkeys([title, *title.split(" / ")]):
        own, subject = phrase(text).bare - _AND, _subject(terms)
        rest = own - subject
        if own and rest <= _NAME:
            return Meaning(Role.NAME, 0)
        if rest & _MAKE and rest <= _MAKE | _NAME:
            return Meaning(Role.NAME, NAME_PART_RANK)
        if rest and rest <= _PLACE:
            return Meaning(Role.NAME, 2)
    ranks = (rank for rank, form in enumerate(_IDS) if form.search(words(title)))
    return next((Meaning(Role.ID, rank) for rank in ranks), None)


def may_be_sum(title: str, terms: ListContext) -> bool:
    """Return whether the heading gives an object's value, which clients often insure in full."""
    return terms.has_objects and bool(roots(title) & _VALUE)


def counts_objects(title: str, terms: ListContext) -> bool:
    """Return whether the heading is like «Количество ТС» or “Number of vehicles”."""
    is_count = terms.has_objects and _COUNT.match(words(title))
    return bool(is_count and roots(words(title)[is_count.end() :]) <= _subject(terms))


def _subject(terms: ListContext) -> Roots:
    """Return the words for what the version insures, with their initials, such as «ТС»."""
    names = [words(name).split() for name in terms.object_names]
    initials = ("".join(word[0] for word in name) for name in names if len(name) > 1)
    own = frozenset([*(root(word) for name in names for word in name), *initials])
    return own | _ANY_OBJECT | (_VEHICLE if own & _VEHICLE else frozenset())
