"""A risk's rates by age, laid out for `charts/age.html`."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import cycle
from math import ceil
from typing import NamedTuple

from tariffs.catalogue import labels
from tariffs.formats.display import show
from tariffs.rating.book import BaseRate, RateBook, Risk

LEFT, RIGHT, TOP, BOTTOM = 56, 628, 22, 202
LEGEND_TOP, LEGEND_STEP = 244, 16
# A band with no upper end is drawn for this many years.
OPEN_BAND_YEARS = 10
# Lines differ in their dashes too, for a black-and-white print.
STROKES = (("#17365d", "none"), ("#c2571a", "6 3"), ("#2f855a", "2 3"), ("#805ad5", "8 3 2 3"))


class Mark(NamedTuple):
    x: int
    y: int
    text: str


class Curve(NamedTuple):
    legend: Mark
    colour: str
    dashes: str
    path: str
    points: list[Mark]


class Chart(NamedTuple):
    risk: Risk
    height: int
    ages: list[Mark]
    rates: list[Mark]
    lines: list[Curve]


class _Axes:
    def __init__(self, rates: list[BaseRate]) -> None:
        ends = [age for rate in rates for age in _span(rate)]
        self.first, self.years = min(ends), max(max(ends) - min(ends), 1)
        highest = max(rate.rate for rate in rates)
        self.step = _round_step(highest / 5) if highest > 0 else Decimal(1)
        self.steps = max(ceil(highest / self.step), 1)

    def x(self, age: int) -> int:
        return LEFT + round((RIGHT - LEFT) * (age - self.first) / self.years)

    def y(self, rate: Decimal) -> int:
        return BOTTOM - round((BOTTOM - TOP) * rate / (self.step * self.steps))

    def age_marks(self) -> list[Mark]:
        every = int(_round_step(Decimal(max(self.years, 12)) / 12))
        ages = range(self.first + -self.first % every, self.first + self.years + 1, every)
        return [Mark(self.x(age), BOTTOM, str(age)) for age in ages]

    def rate_marks(self) -> list[Mark]:
        rates = (self.step * index for index in range(self.steps + 1))
        return [Mark(LEFT, self.y(rate), show(rate)) for rate in rates]


def age_chart(book: RateBook, risk: Risk) -> Chart | None:
    """Return a chart with a line for each sex and set of variants, if a percent depends on age."""
    groups = {whom: rates for whom, rates in by_age(book, risk).items() if len(rates) > 1}
    if not groups or risk.in_money:
        return None
    axes = _Axes([rate for rates in groups.values() for rate in rates])
    lines = [
        Curve(
            Mark(LEFT, LEGEND_TOP + LEGEND_STEP * index, whom),
            *stroke,
            path=" ".join(_path(axes, rates)),
            points=[_point(axes, rate) for rate in rates],
        )
        for index, ((whom, rates), stroke) in enumerate(zip(groups.items(), cycle(STROKES)))
    ]
    height = LEGEND_TOP + LEGEND_STEP * sum(map(bool, groups))
    return Chart(risk, height, axes.age_marks(), axes.rate_marks(), lines)


def by_age(book: RateBook, risk: Risk) -> dict[str, list[BaseRate]]:
    """Return the rates that have ages, youngest first, grouped by sex and variants."""
    groups = defaultdict(list)
    for rate in sorted(risk.rates, key=_span):
        if rate.by_age:
            groups[labels.rate_key(book, rate, with_age=False)].append(rate)
    return groups


def _span(rate: BaseRate) -> tuple[int, int]:
    first = rate.age_from or 0
    return first, first + OPEN_BAND_YEARS if rate.age_to is None else rate.age_to


def _path(axes: _Axes, rates: list[BaseRate]) -> Iterator[str]:
    """Yield a path that is level across each band and broken where ages have no rate."""
    next_age = None
    for rate in rates:
        first, last = _span(rate)
        yield f"{'L' if first == next_age else 'M'}{axes.x(first)},{axes.y(rate.rate)}"
        if last != first:
            yield f"H{axes.x(last)}"
        next_age = last + 1


def _point(axes: _Axes, rate: BaseRate) -> Mark:
    text = f"{labels.ages(rate)}: {show(rate.rate)}%"
    return Mark(axes.x(_span(rate)[0]), axes.y(rate.rate), text)


def _round_step(least: Decimal) -> Decimal:
    """Return an axis step of 1, 2 or 5 times a power of ten."""
    unit = Decimal(1).scaleb(least.adjusted())
    return next((unit * times).normalize() for times in (1, 2, 5, 10) if unit * times >= least)
