"""A rating added up in the ways that pages and documents show it."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from decimal import Decimal, localcontext
from fractions import Fraction
from typing import NamedTuple, TypeVar

from tariffs.rating.engine import Rating
from tariffs.rating.lines import Line, Pricing, StepKind
from tariffs.rating.money import EXACT, MINOR_UNITS, round_half_up
from tariffs.rating.text import Message, Name
from tariffs.rating.text import message as _

Key = TypeVar("Key", bound=Hashable)


@dataclass
class Total:
    """Some lines added up. `persons` counts a person once for each of their lines."""

    lines: list[Line]
    persons: int
    sum_insured: Decimal
    premium: Decimal


def totals(lines: Iterable[Line], key: Callable[[Line], Key]) -> dict[Key, Total]:
    """Add up the lines that share a key, in order of first appearance."""
    grouped: dict[Key, list[Line]] = {}
    for line in lines:
        grouped.setdefault(key(line), []).append(line)
    with localcontext(EXACT):
        return {
            shared: Total(
                members,
                sum(line.persons for line in members),
                sum((line.sum_insured * line.persons for line in members), Decimal(0)),
                sum((line.premium for line in members), Decimal(0)),
            )
            for shared, members in grouped.items()
        }


def by_risk(rating: Rating) -> list[Total]:
    """In the order of the covers."""
    found = totals(rating.lines, lambda line: line.pricing.risk.code)
    return [found[cover.risk] for cover in rating.application.covers if cover.risk in found]


class Stage(NamedTuple):
    title: Message | Name
    before: Decimal
    after: Decimal

    @property
    def change(self) -> Decimal:
        return EXACT.subtract(self.after, self.before)


def waterfall(rating: Rating) -> list[Stage]:
    """From the base premium through each factor and the term to the premium itself.

    Each stage is rounded for show only, and a last one takes up the rounding of the lines.
    """
    if rating.policy is None or rating.premium is None:
        return []
    factors = rating.policy.book.factors
    changes: dict[tuple[StepKind, str], Fraction] = {}
    for pricing, total in totals(rating.lines, lambda line: line.pricing).items():
        for key, change in _changes(pricing, total):
            changes[key] = changes.get(key, 0) + change

    kinds, codes = list(StepKind), ["", *factors]
    titles = {
        StepKind.BASE_RATE: _("Base premium"),
        StepKind.LOAD: _("Lowered load"),
        StepKind.TERM: _("Term"),
    }
    stages, exact, shown = [], Fraction(0), Decimal(0)
    for kind, code in sorted(changes, key=lambda key: (kinds.index(key[0]), codes.index(key[1]))):
        exact += changes[kind, code]
        after = round_half_up(exact, MINOR_UNITS[rating.currency])
        stages.append(Stage(factors[code].name if code else titles[kind], shown, after))
        shown = after
    if shown != rating.premium:
        stages.append(Stage(_("Rounding of the lines"), shown, rating.premium))
    return stages


def _changes(pricing: Pricing, total: Total) -> Iterable[tuple[tuple[StepKind, str], Fraction]]:
    with localcontext(EXACT):
        base = sum(line.sum_insured * line.persons * line.base.rate for line in total.lines)
    premium = Fraction(0)
    for step in pricing.steps(total.lines[0].base):
        match step.kind:
            case StepKind.BASE_RATE:
                change = Fraction(base) / 100
            case StepKind.ADDITION:
                change = Fraction(total.sum_insured) * Fraction(step.value) / 100
            case _:
                change = premium * (Fraction(step.value) / Fraction(step.divisor or 1) - 1)
        premium += change
        yield (step.kind, step.coefficient.factor.code if step.coefficient else ""), change
