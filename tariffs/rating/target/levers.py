"""Find the coefficients that a target price may change, and apply new values to them."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from tariffs.rating.application import Application, Choice
from tariffs.rating.book import Range
from tariffs.rating.coefficients import Coefficient
from tariffs.rating.engine import Rating
from tariffs.rating.payload import ApplicationJson, ChoiceJson

Values = Mapping[str, Decimal]


class Lever(NamedTuple):
    """A coefficient of the policy or of a group whose value the underwriter chooses."""

    field: str
    coefficient: Coefficient
    allowed: tuple[Range, ...]


def levers(rating: Rating) -> list[Lever]:
    """Return the levers of a rating, whether or not their present values are accepted.

    A person's own values reflect an assessment of that person, and additions are not
    coefficients, so neither is a lever.
    """
    found: dict[str, Lever] = {}
    for item in rating.choices:
        if item.allowed and not item.is_addition and not item.is_personal:
            # A factor banded by age is checked for each age, and one value must suit them all.
            known = found.get(item.field, Lever(item.field, item, item.allowed))
            found[item.field] = known._replace(allowed=_overlap(known.allowed, item.allowed))
    return [
        lever
        for lever in found.values()
        if lever.allowed and lever.allowed[0].low < lever.allowed[-1].high
    ]


def _overlap(some: tuple[Range, ...], others: tuple[Range, ...]) -> tuple[Range, ...]:
    pairs = {Range(max(a.low, b.low), min(a.high, b.high)) for a in some for b in others}
    return tuple(sorted(pair for pair in pairs if pair.low <= pair.high))


def chosen(application: Application, values: Values) -> Application:
    def changed(choices: tuple[Choice, ...], path: str) -> tuple[Choice, ...]:
        return tuple(
            choice._replace(value=values.get(f"{path}.{index}", choice.value))
            for index, choice in enumerate(choices)
        )

    replaced = {f"{field}.value" for field in values}
    return replace(
        application,
        factors=changed(application.factors, "factors"),
        groups=tuple(
            group._replace(factors=changed(group.factors, f"groups.{index}.factors"))
            for index, group in enumerate(application.groups)
        ),
        malformed=tuple(p for p in application.malformed if p.field not in replaced),
    )


def with_values(application: ApplicationJson, values: Values) -> ApplicationJson:
    """Return a copy of an application's JSON with a proposal's values in it."""

    def changed(choices: list[ChoiceJson], path: str) -> list[ChoiceJson]:
        fields = (f"{path}.{index}" for index in range(len(choices)))
        return [
            choice | {"value": f"{values[field]:f}"} if field in values else choice
            for field, choice in zip(fields, choices, strict=True)
        ]

    result = application.copy()
    if factors := application.get("factors"):
        result["factors"] = changed(factors, "factors")
    if groups := application.get("groups"):
        result["groups"] = [
            group | {"factors": changed(group["factors"], f"groups.{at}.factors")}
            if group.get("factors")
            else group
            for at, group in enumerate(groups)
        ]
    return result
