"""Shorten the search's long values to ones that an underwriter would sign.

Every lever is rounded to two decimals. One lever then makes up the difference, with the fewest
extra digits that reach the target. Only if that fails do all the levers get another digit.

Where the decimals are limited the target may be missed, so pairs of levers are moved against each
other, a few steps each way, to come as near as possible.
"""

from collections.abc import Callable, Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from functools import cache
from itertools import permutations

from tariffs.rating.book import Range
from tariffs.rating.limits import MAX_PLACES
from tariffs.rating.money import EXACT
from tariffs.rating.target.model import ONE, ZERO, Point, PremiumModel, product_of
from tariffs.rating.target.search import TOUCHING, Found, Ranges

USUAL_PLACES = 2
# With limited decimals: how many levers are tried in pairs, how many steps the first of a pair may
# move, and how many of the results are priced with each person's rounding.
PAIRED_LEVERS, PAIRED_STEPS, FINALISTS = 6, 10, 12


def signable(
    model: PremiumModel, allowed: Sequence[Ranges], found: Found, target: Decimal
) -> Point | None:
    """Return the shortened values, or None if the constraints are too tight for any decimals."""
    box = _box(allowed, found)
    best = None
    for places in range(USUAL_PLACES, MAX_PLACES + 1):
        draft = _Draft(model, box, found.point, target)
        draft.round_all(places)
        if draft.settle(found.miss + model.minor_unit / 1000):
            best = draft
            break
        if model.allows(draft.point) and (best is None or draft.miss() < best.miss()):
            best = draft
    return best.tuned(last=not found.miss) if best else None


def narrowed(allowed: Ranges, places: int) -> Ranges:
    """Move the ends of ranges inwards to this many decimals, and drop those left empty."""
    parts = (_writable(part, places) for part in allowed)
    return tuple(part for part in parts if part.low <= part.high)


def nearest_short(
    model: PremiumModel, allowed: Sequence[Ranges], found: Found, target: Decimal, places: int
) -> Point | None:
    """Return values of at most `places` decimals, or None if none that were tried are allowed.

    `allowed` must be `narrowed()` to those decimals.
    """
    exact = signable(model, allowed, found, target)
    if exact is not None and all(value == round(value, places) for value in exact):
        return exact
    draft = _Draft(model, _box(allowed, found), found.point, target)
    draft.round_all(places)
    # The sort is stable, so of equally near points the one that was moved least comes first.
    points = sorted(filter(model.allows, dict.fromkeys(draft.nearby(places))), key=draft.miss)
    if not points:
        return None
    best = min(points[:FINALISTS], key=lambda point: abs(model.premium(point) - target))
    return [_plain(value) for value in best]


def _box(allowed: Sequence[Ranges], found: Found) -> list[Range]:
    return [
        min(own, key=lambda part: abs(_within(part, value) - value))
        for own, value in zip(allowed, found.point, strict=True)
    ]


class _Draft:
    """The levers' values while they are being rounded. `box` has one range for each lever."""

    def __init__(
        self, model: PremiumModel, box: list[Range], point: Point, target: Decimal
    ) -> None:
        self.model, self.box, self.target = model, box, target
        self.point = [round(value, MAX_PLACES + 5) for value in point]
        # The levers that were given extra digits to make up a difference, in that order.
        self.fine: list[int] = []

    def at(self, index: int, value: Decimal) -> Point:
        return [*self.point[:index], value, *self.point[index + 1 :]]

    def miss(self, point: Point | None = None) -> Decimal:
        return abs(self.model.unrounded(point or self.point) - self.target)

    def room(self, index: int) -> Range:
        """Return a lever's range with the others held fixed. If it is empty, low exceeds high."""
        low, high = self.box[index]
        for members, least, most in self.model.bounds:
            if index in members:
                others = product_of((other for other in members if other != index), self.point)
                low, high = max(low, least / others), min(high, most / others)
        return Range(low, high)

    def linear(self, index: int) -> tuple[Decimal, Decimal]:
        """Return the intercept and slope of the unrounded premium, which is linear in a lever."""
        rest = self.model.unrounded(self.at(index, ZERO))
        return rest, self.model.unrounded(self.at(index, ONE)) - rest

    def round_all(self, places: int) -> None:
        """Round each lever up or down: within the constraints first, nearer the target second."""
        for index, value in enumerate(self.point):
            room = self.room(index)
            self.point[index] = min(
                (_within(self.box[index], near) for near in _neighbours(value, places)),
                key=lambda near: (
                    max(abs(_within(room, near) - near), TOUCHING * 10**4),
                    self.miss(self.at(index, near)),
                ),
            )

    def nearby(self, places: int) -> Iterator[tuple[Decimal, ...]]:
        """Yield this point, and those where one lever takes some steps and another makes up."""
        start, unit = self.point, ONE.scaleb(-places)
        yield tuple(start)
        levers = sorted(range(len(start)), key=lambda index: -self.linear(index)[1] * start[index])
        for index in levers:
            yield from self._made_up_by(index, places)
        for steps in sorted(range(-PAIRED_STEPS, PAIRED_STEPS + 1), key=abs)[1:]:
            for first, second in permutations(levers[:PAIRED_LEVERS], 2):
                if self.box[first].holds(value := start[first] + steps * unit):
                    moved = _Draft(self.model, self.box, self.at(first, value), self.target)
                    yield from moved._made_up_by(second, places)

    def _made_up_by(self, index: int, places: int) -> Iterator[tuple[Decimal, ...]]:
        if (value := self.best_value(index)) is not None:
            for near in filter(self.box[index].holds, _neighbours(value, places)):
                yield tuple(self.at(index, near))

    def settle(self, tolerable: Decimal) -> bool:
        """Adjust levers one at a time to make up for the rounding. Return whether that worked."""
        while not (self.model.allows(self.point) and self.miss() <= tolerable):
            offers = []
            for index, now in enumerate(self.point):
                if index not in self.fine and (value := self.best_value(index)) and value != now:
                    miss = max(self.miss(self.at(index, value)), tolerable)
                    offers.append((miss, abs(value / now - 1), index, value))
            if not offers:
                return False
            _miss, _move, index, self.point[index] = min(offers)
            self.fine.append(index)
        return True

    def best_value(self, index: int) -> Decimal | None:
        room, (rest, slope) = _writable(self.room(index)), self.linear(index)
        if room.low > room.high or not slope:
            return None
        return round(_within(room, (self.target - rest) / slope), MAX_PLACES)

    def tuned(self, *, last: bool) -> Point:
        """Return values tuned to the rounded premium, without digits that do not change it."""
        levers = range(len(self.point))
        long = [i for i in levers if self.point[i] != round(self.point[i], USUAL_PLACES)]
        if last and not self.fine and self.point:
            self.fine.append(max(levers, key=lambda i: self.linear(i)[1] * self.point[i]))
        for index in dict.fromkeys([*reversed(self.fine), *long]):
            self.tune(index)
        return [_plain(value) for value in self.point]

    def tune(self, index: int) -> None:
        room, (_rest, slope) = _writable(self.room(index)), self.linear(index)
        if not slope:
            return

        @cache
        def excess(value: Decimal) -> Decimal:
            return self.model.premium(self.at(index, value)) - self.target

        best = _crossing(excess, self.point[index], room, slope, self.model.minor_unit)
        least = abs(excess(best))
        # The values that give one premium form an interval, so the first failure is final.
        for places in range(MAX_PLACES - 1, -1, -1):
            near = sorted(_neighbours(best, places), key=lambda value: abs(value - best))
            shorter = (v for v in near if room.holds(v) and abs(excess(v)) <= least)
            if (value := next(shorter, None)) is None:
                break
            best = value
            if places <= USUAL_PLACES:
                break
        self.point[index] = best


def _crossing(
    excess: Callable[[Decimal], Decimal],
    start: Decimal,
    room: Range,
    slope: Decimal,
    minor_unit: Decimal,
) -> Decimal:
    """Return the value at which the premium, which rises in steps, is nearest the target."""
    # Further decimals would move the unrounded premium by less than 1% of a minor unit.
    places = min(max(1 - (minor_unit / 10 / slope).adjusted(), USUAL_PLACES), MAX_PLACES)
    near = far = _within(room, round(start, places))
    stride = -excess(near) / slope
    while excess(far) * stride < 0 and far != room[stride > 0]:
        near, far, stride = far, _within(room, round(far + stride, places)), 2 * stride
    while excess(near) * excess(far) < 0:
        middle = round((near + far) / 2, places)
        if not min(near, far) < middle < max(near, far):
            break
        near, far = (middle, far) if excess(middle) * excess(near) > 0 else (near, middle)
    # If two premiums are equally near, the client is offered the lower one.
    return min(near, far, key=lambda value: (abs(excess(value)), value))


def _within(room: Range, value: Decimal) -> Decimal:
    return min(max(value, room.low), room.high)


def _neighbours(value: Decimal, places: int) -> list[Decimal]:
    unit = ONE.scaleb(-places)
    return [value.quantize(unit, rounding, EXACT) for rounding in (ROUND_FLOOR, ROUND_CEILING)]


def _writable(room: Range, places: int = MAX_PLACES) -> Range:
    return Range(_neighbours(room.low, places)[1], _neighbours(room.high, places)[0])


def _plain(value: Decimal) -> Decimal:
    """Strip trailing zeros, writing 10 rather than 1E+1."""
    return Decimal(f"{value.normalize(EXACT):f}")
