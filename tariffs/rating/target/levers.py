"""Find the coefficients that a target price may change, and apply new values to them."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple, TypeVar, cast

from tariffs.rating.application import Application, BaseChoice, Choice
from tariffs.rating.book import Factor, FactorKind, Range
from tariffs.rating.coefficients import Coefficient
from tariffs.rating.engine import Rating
from tariffs.rating.payload import ApplicationJson, ChoiceJson, CoverJson
from tariffs.rating.ranges import allows, intersection
from tariffs.rating.table_bases import BaseRange

Values = Mapping[str, Decimal]
Item = TypeVar("Item", ChoiceJson, CoverJson)


class Lever(NamedTuple):
    """A coefficient of the policy or of a group, or a base rate, that the underwriter chooses.

    A base rate's `field` is its cover's, and its `coefficient` only stands in for it.
    """

    field: str
    coefficient: Coefficient
    allowed: tuple[Range, ...]


def levers(rating: Rating) -> list[Lever]:
    """Return the levers of a rating, whether or not their present values are accepted.

    A person's own values reflect an assessment of that person, so they are not levers. The premium
    must also be proportional to a lever. That rules out additions, a base rate that has one, and a
    coefficient that competes with another of its set.
    """
    added = {risk for item in rating.choices if item.is_addition for risk in item.risks}
    bases = [_base_lever(base) for base in rating.base_ranges if base.risk.code not in added]
    found = {lever.field: lever for lever in bases}
    for item in filter(follows_choice, rating.choices):
        if item.allowed and not (item.is_addition or item.is_personal or _competes(item, rating)):
            # A choice is checked for each age or table row, and one value must suit them all.
            known = found.get(item.field, Lever(item.field, item, item.allowed))
            found[item.field] = known._replace(allowed=intersection(known.allowed, item.allowed))
    return [
        lever
        for lever in found.values()
        if lever.allowed and lever.allowed[0].low < lever.allowed[-1].high
    ]


def follows_choice(item: Coefficient) -> bool:
    """Return False for a coefficient that a table fixes, whatever value its choice has."""
    return not item.is_implied and (item.found is None or item.is_discretionary)


def _competes(item: Coefficient, rating: Rating) -> bool:
    return bool(item.factor.factor_set) and any(
        other.factor.factor_set == item.factor.factor_set
        and other.slot != item.slot
        and other.risks & item.risks
        for other in rating.choices
    )


def _base_lever(base: BaseRange) -> Lever:
    risk, (value, reason) = base.risk, base.choice
    stand_in = Coefficient(
        field=base.field,
        choice=Choice(risk.code, value=value, reason=reason),
        factor=Factor(risk.code, risk.name, FactorKind.VALUE, {}),
        option=None,
        risks=frozenset([risk.code]),
        allowed=base.allowed,
        value=value if value is not None and allows(base.allowed, value) else None,
        input=None,
        problems=(),
    )
    return Lever(base.field, stand_in, base.allowed)


def chosen(application: Application, values: Values) -> Application:
    def changed(choices: tuple[Choice, ...], path: str) -> tuple[Choice, ...]:
        return tuple(
            choice._replace(value=values.get(f"{path}.{index}", choice.value))
            for index, choice in enumerate(choices)
        )

    bases = dict(application.bases)
    for index, (risk, _sum) in enumerate(application.covers):
        if (field := f"covers.{index}") in values:
            bases[risk] = bases.get(risk, BaseChoice())._replace(value=values[field])
    replaced = {f"{field}.{key}" for field in values for key in ("value", "base")}
    return replace(
        application,
        bases=bases,
        factors=changed(application.factors, "factors"),
        groups=tuple(
            group._replace(factors=changed(group.factors, f"groups.{index}.factors"))
            for index, group in enumerate(application.groups)
        ),
        malformed=tuple(p for p in application.malformed if p.field not in replaced),
    )


def with_values(
    application: ApplicationJson, values: Values, reasons: Mapping[str, str] | None = None
) -> ApplicationJson:
    """Return a copy of an application's JSON with a proposal's values, and any new reasons."""

    def updated(item: Item, field: str, key: str) -> Item:
        new = {key: f"{values[field]:f}"} if field in values else {}
        if reasons and field in reasons:
            new["reason"] = reasons[field]
        return cast(Item, {**item, **new})

    def changed(choices: list[ChoiceJson], path: str) -> list[ChoiceJson]:
        return [updated(choice, f"{path}.{at}", "value") for at, choice in enumerate(choices)]

    result = application.copy()
    if covers := application.get("covers"):
        result["covers"] = [updated(each, f"covers.{at}", "base") for at, each in enumerate(covers)]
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
