"""Types for the application's JSON, as a quote stores it.

A draft may be unfinished, so nearly every key is optional. Decimals and dates are strings.
These types are only for the type checker: `read_application` validates the values.
"""

from typing import Required, TypedDict


class TypedText(TypedDict):
    """Text that the form could not parse. The draft keeps it, and the engine refuses it."""

    typed: str


# A decimal such as "1250.50".
DecimalJson = str | TypedText
# A date such as "2027-01-31".
DateJson = str | TypedText
# A fraction entered where a whole number belongs is kept as a string, which the engine refuses.
IntegerJson = int | str | TypedText
# A listed answer's code, text, a decimal or a date as a string, or yes or no.
SimpleAnswerJson = str | int | bool | TypedText
# By question code. A repeated question has a list of objects, each keyed by its parts.
AnswersJson = dict[str, SimpleAnswerJson | list[dict[str, SimpleAnswerJson]]]


class CoverJson(TypedDict, total=False):
    risk: Required[str]
    sum_insured: DecimalJson
    base: DecimalJson
    reason: str


class ChoiceJson(TypedDict, total=False):
    code: Required[str]
    option: str
    value: DecimalJson
    input: DecimalJson
    inputs: dict[str, DecimalJson]
    risks: list[str]
    reason: str


class OwnerJson(TypedDict, total=False):
    """Anything that can have coefficients and answers: the application, a group or a person."""

    factors: list[ChoiceJson]
    answers: AnswersJson


class SumsOwnerJson(OwnerJson, total=False):
    """Anything that can also have its own sums insured, by risk code: a group or a person."""

    sums: dict[str, DecimalJson]


class GroupJson(SumsOwnerJson, total=False):
    category: str
    sex: str
    age_from: IntegerJson
    age_to: IntegerJson


class PersonJson(SumsOwnerJson, total=False):
    id: str
    name: str
    sex: str
    birth_date: DateJson
    age: IntegerJson
    count: IntegerJson
    category: str
    sum_insured: DecimalJson
    row: IntegerJson


class ApplicationJson(OwnerJson, total=False):
    """The whole application. A quote stores `insured` separately from the other keys."""

    product: str
    variant: str
    start: str
    end: str
    currency: str
    load: DecimalJson
    load_reason: str
    trips: IntegerJson
    days: IntegerJson
    covers: list[CoverJson]
    groups: list[GroupJson]
    insured: list[PersonJson]
