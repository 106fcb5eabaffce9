"""The coefficients of a rating as a document lists them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.display import show
from tariffs.rating import Rating
from tariffs.rating.book import FactorKind, Range
from tariffs.rating.coefficients import Coefficient
from tariffs.rating.lines import title
from tariffs.rating.problems import ANY_PERSON
from underwriting.documents.audience import Audience, describe_group

# Past this many different uses of one factor, a document gives their range and a few reasons.
USES_SHOWN = 20
REASONS_SHOWN = 3


class Use(NamedTuple):
    """A value of a factor, where it stands and why."""

    value: Decimal | Range
    scope: str
    reason: str


class Applied(NamedTuple):
    """One option of a factor, under the symbol by which the arithmetic refers to it."""

    symbol: str
    sample: Coefficient
    title: str
    # The numbers that picked the band or went into the formula.
    given: str
    uses: list[Use]

    @property
    def clause(self) -> str:
        return show(self.sample.clause)

    @property
    def working(self) -> str:
        """How a computed value or a scaled corridor comes about."""
        item = self.sample
        if inputs := dict(item.choice.inputs):
            summands = " + ".join(
                f"{show(i.weight)} × {show(inputs[i.code])}/{show(i.divisor)}"
                for i in item.factor.inputs
            )
            return f"{summands} ≈ {show(item.value)}"
        if item.option and item.option.ranges != item.allowed:
            return _("The corridor for a year, %(range)s, is scaled by the term's days / 365.") % {
                "range": show(item.option.ranges)
            }
        return ""


def option_key(item: Coefficient) -> tuple[object, ...]:
    return item.factor.code, item.option and item.option.code, item.choice.inputs


def applied(rating: Rating) -> dict[tuple[object, ...], Applied]:
    """By `option_key`, in the filing's order."""
    grouped = defaultdict(list)
    for item in _in_filing_order(rating):
        grouped[option_key(item)].append(item)
    scopes = _Scopes(rating)
    return {
        key: Applied(
            f"K{number}", items[0], show(title(items[0])), given(items), _uses(items, scopes)
        )
        for number, (key, items) in enumerate(grouped.items(), 1)
    }


def conditions(rating: Rating) -> list[tuple[str, str]]:
    """What the client must know that the price assumes: options and numbers, never values."""
    scopes, found = _Scopes(rating), defaultdict(list)
    for item in _in_filing_order(rating):
        if item.field.startswith(ANY_PERSON) or item.factor.kind is FactorKind.CURRENCY:
            continue
        typed = given([item]) if item.choice.input is not None or item.choice.inputs else ""
        if detail := typed or (show(item.option.name) if item.option else ""):
            scope = scopes.of(item)
            found[show(item.factor)].append(f"{detail} ({scope})" if scope else detail)
    return [(name, "; ".join(dict.fromkeys(details))) for name, details in found.items()]


def given(items: Sequence[Coefficient]) -> str:
    if inputs := dict(items[0].choice.inputs):
        return "; ".join(f"{show(i.name)}: {show(inputs[i.code])}" for i in items[0].factor.inputs)
    numbers = [item.input for item in items if item.input is not None]
    return show(Range(min(numbers), max(numbers))) if numbers else ""


def _in_filing_order(rating: Rating) -> list[Coefficient]:
    factors = list(rating.policy.book.factors) if rating.policy else []
    return sorted(rating.coefficients, key=lambda item: factors.index(item.factor.code))


def _uses(items: Sequence[Coefficient], scopes: "_Scopes") -> list[Use]:
    uses = list(
        dict.fromkeys(Use(i.value or Decimal(0), scopes.of(i), i.choice.reason) for i in items)
    )
    if len(uses) <= USES_SHOWN:
        return uses
    values = [item.value for item in items if item.value is not None]
    reasons = list(dict.fromkeys(use.reason for use in uses if use.reason))
    scope = _("%(count)s settings, each in the quote's calculation data") % {
        "count": show(len(uses))
    }
    shown = "; ".join(reasons[:REASONS_SHOWN]) + "; …" * (len(reasons) > REASONS_SHOWN)
    return [Use(Range(min(values), max(values)), scope, shown)]


class _Scopes:
    """To whom and to which risks a choice is limited. Empty where it is not limited."""

    def __init__(self, rating: Rating) -> None:
        self.rating, self.audience = rating, Audience(rating)
        self.owners = defaultdict(list)
        for index, person in enumerate(rating.application.insured):
            for choice in person.factors:
                self.owners[choice].append(index)

    def of(self, item: Coefficient) -> str:
        return "; ".join(self._limits(item))

    def _limits(self, item: Coefficient) -> Iterator[str]:
        owner, *path = item.field.split(".")
        if owner == "groups":
            yield describe_group(self.rating.application.groups[int(path[0])])
        elif owner == "insured":
            yield self.audience.names(self.owners[item.choice])
        if item.choice.risks and self.rating.policy:
            risks = [self.rating.policy.book.risks[code] for code in item.choice.risks]
            yield ", ".join(show(risk.label or risk.name) for risk in risks)
