"""The application to be priced. It may be incomplete: `rate()` reports what is missing.

Its figures must be within `limits`. `read_application()` ensures that they are.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from types import MappingProxyType
from typing import NamedTuple

from tariffs.rating.money import HOME_CURRENCY
from tariffs.rating.problems import Problem

SEXES = ("M", "F")
NO_SUMS: Mapping[str, Decimal] = MappingProxyType({})

# An answer as it was given. Numbers and dates are text until `rate()` has found their question.
# A repeated question's answer is a tuple of sets, each of which pairs keys with answers.
GivenSet = tuple[tuple[str, str | bool], ...]
GivenAnswer = str | bool | tuple[GivenSet, ...]
NO_ANSWERS: Mapping[str, GivenAnswer] = MappingProxyType({})


class Cover(NamedTuple):
    risk: str
    sum_insured: Decimal | None


class BaseChoice(NamedTuple):
    """A cover's `base` and `reason`: the base rate chosen where the tariff gives a range."""

    value: Decimal | None = None
    reason: str = ""


class Choice(NamedTuple):
    """One use of a factor. No `risks` means every covered risk in the factor's scope."""

    code: str
    option: str = ""
    value: Decimal | None = None
    input: Decimal | None = None
    inputs: tuple[tuple[str, Decimal | None], ...] = ()
    risks: tuple[str, ...] = ()
    reason: str = ""


class Insured(NamedTuple):
    """One person or object, or `count` that are alike. A sum of zero means "not covered"."""

    name: str = ""
    sex: str = ""
    birth_date: date | None = None
    age: int | None = None
    count: int = 1  # type: ignore[assignment]  # the JSON key; hides tuple.count
    category: str = ""
    # One sum for every cover; `sums` are per risk and take precedence.
    sum_insured: Decimal | None = None
    sums: Mapping[str, Decimal] = NO_SUMS
    factors: tuple[Choice, ...] = ()
    # The person's row in the client's spreadsheet.
    row: int | None = None
    answers: Mapping[str, GivenAnswer] = NO_ANSWERS
    # Unique in the list.
    id: str = ""


class Group(NamedTuple):
    """Sums, coefficients and answers for the part of the list that meets every condition given."""

    category: str = ""
    sex: str = ""
    age_from: int | None = None
    age_to: int | None = None
    sums: Mapping[str, Decimal] = NO_SUMS
    factors: tuple[Choice, ...] = ()
    answers: Mapping[str, GivenAnswer] = NO_ANSWERS


@dataclass(frozen=True)
class Application:
    product: str
    start: date | None
    end: date | None
    covers: tuple[Cover, ...]
    variant: str = ""
    currency: str = HOME_CURRENCY
    load: Decimal | None = None
    trips: int = 1
    days: int | None = None
    factors: tuple[Choice, ...] = ()
    groups: tuple[Group, ...] = ()
    insured: tuple[Insured, ...] = (Insured(),)
    # An error for each field that `read_application()` could not read and left at its default.
    malformed: tuple[Problem, ...] = ()
    load_reason: str = ""
    answers: Mapping[str, GivenAnswer] = field(default_factory=dict, hash=False)
    # By risk. They are apart from `covers` so that a `Cover` stays a pair.
    bases: Mapping[str, BaseChoice] = field(default_factory=dict, hash=False)
