"""Short descriptions of the insured persons or objects that a row or a coefficient applies to."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.formats.display import day
from tariffs.rating import Rating
from tariffs.rating.application import Group
from tariffs.rating.book import BaseRate
from tariffs.rating.persons import age_of
from tariffs.rating.summary import Total

# A PDF names the insured only when there are no more entries than this.
SHORT_LIST = 12
NAMES_IN_A_ROW = 3


class Person(NamedTuple):
    number: int
    name: str
    sex: str
    born: str
    category: str
    persons: int


class Audience:
    def __init__(self, rating: Rating) -> None:
        self.insured = rating.application.insured
        self.count = rating.policy.head_count if rating.policy else 0
        self.ages = [age_of(person, rating.application.start) for person in self.insured]
        self.is_short = len(self.insured) <= SHORT_LIST

    def listed(self, *, has_answers: bool = False) -> list[Person]:
        """Return the entries to print: none if the list is long or is one entry with no details."""
        first = self.insured[0]
        known = has_answers or first.name or first.sex or first.category or self.ages[0] is not None
        if not self.is_short or not (len(self.insured) > 1 or known):
            return []
        return [
            Person(
                index + 1,
                person.name,
                sex_letters().get(person.sex, ""),
                day(person.birth_date) if person.birth_date else _ages(age, age),
                person.category,
                person.count,
            )
            for index, (person, age) in enumerate(zip(self.insured, self.ages, strict=True))
        ]

    def order(self, total: Total) -> tuple[str, int, int]:
        """Return a sort key: the list's own order if it is short, or else sex and age."""
        base = total.first.base
        if self.is_short:
            return "", 0, total.entries[0]
        return base.sex, base.age_from or 0, min(self.ages[entry] or 0 for entry in total.entries)

    def describe(self, entries: Sequence[int], answers: Iterable[str] = ()) -> str:
        """Name the entries of a short list. Otherwise say what they share, including `answers`."""
        if self.is_short:
            return self.names(entries)
        ages = {self.ages[entry] for entry in entries}
        known = [age for age in ages if age is not None] if None not in ages else []
        traits = Group(
            category=shared(self.insured[entry].category for entry in entries),
            sex=shared(self.insured[entry].sex for entry in entries),
            age_from=min(known, default=None),
            age_to=max(known, default=None),
        )
        return ", ".join([*_traits(traits), *answers]) or _("part of the list")

    def names(self, entries: Sequence[int]) -> str:
        """Return the entries' names if they are few, or else their numbers in the list."""
        names = [self.insured[entry].name for entry in entries]
        if self.is_short and all(names) and len(names) <= NAMES_IN_A_ROW:
            return ", ".join(names)
        shown = ", ".join(str(entry + 1) for entry in entries[:SHORT_LIST])
        return _("no. %(numbers)s") % {"numbers": shown + "…" * (len(entries) > SHORT_LIST)}


def describe_group(group: Group) -> str:
    return ", ".join(_traits(group)) or _("all insured")


def describe_key(base: BaseRate) -> str:
    """Describe whom a base rate applies to. The text is empty if it applies to everyone."""
    return ", ".join(_traits(Group(sex=base.sex, age_from=base.age_from, age_to=base.age_to)))


def sex_letters() -> dict[str, str]:
    return {"M": _("M"), "F": _("F")}


def shared(values: Iterable[str]) -> str:
    """Return the value if all are the same, or else an empty string."""
    distinct = set(values)
    return distinct.pop() if len(distinct) == 1 else ""


def _traits(group: Group) -> Iterator[str]:
    sex = {"M": _("men"), "F": _("women")}.get(group.sex, "")
    return filter(None, (group.category, sex, _ages(group.age_from, group.age_to)))


def _ages(low: int | None, high: int | None) -> str:
    if high is None:
        return "" if low is None else _("age %(age)s") % {"age": f"≥ {low}"}
    return _("age %(age)s") % {"age": high if low == high else f"{low or 0}–{high}"}
