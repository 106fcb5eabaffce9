"""Find the levers' values that come nearest a premium, at full precision.

The search works on logarithms, in which a bound on a product is a linear constraint. Every point
between two allowed points is then allowed too, unless it falls in a gap between a lever's ranges.
"""

from bisect import bisect_left
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from tariffs.rating.book import Range
from tariffs.rating.target.model import ONE, ZERO, Constraint, Members, Point, PremiumModel
from tariffs.rating.target.simplex import LinearConstraint, best_moves

# Two logarithms that are this close count as equal.
TOUCHING = Decimal("1e-25")
# A lever can be on either side of a gap. After this many combinations, the best so far is used.
MOST_TRIALS = 200
MOST_EXCHANGES = 100
HALVINGS = 60

Ranges = tuple[Range, ...]


class Found(NamedTuple):
    point: Point
    # By how much the unrounded premium misses the target.
    miss: Decimal


def nearest(
    model: PremiumModel, allowed: Sequence[Ranges], start: Point, target: Decimal
) -> Found | None:
    """Return the nearest point, or None if no values satisfy every constraint.

    Call this in the `WORKING` context. Gaps are ignored at first; a lever that lands in one is
    then tried on each side of it.
    """
    constraints = [Constraint(members, low.ln(), high.ln()) for members, low, high in model.bounds]
    origin = [value.ln() for value in start]
    trials = [[tuple(Range(low.ln(), high.ln()) for low, high in own) for own in allowed]]
    best, tried = None, 0
    while trials and (best is None or (best.miss and tried < MOST_TRIALS)):
        ranges, tried = trials.pop(), tried + 1
        box = [Range(own[0].low, own[-1].high) for own in ranges]
        found = _Region(model, constraints, box).nearest(origin, target)
        if found is None or (best and found.miss >= best.miss - model.minor_unit / 1000):
            continue
        if sides := _sides_of_a_gap(ranges, found.point):
            trials += sides
        else:
            best = found
    return best and Found([value.exp() for value in best.point], best.miss)


def _sides_of_a_gap(ranges: list[Ranges], point: Point) -> list[list[Ranges]]:
    """Split the ranges of the first lever that is in a gap: farther side first, then nearer."""
    for index, (own, value) in enumerate(zip(ranges, point, strict=True)):
        below = tuple(part for part in own if part.high < value - TOUCHING)
        above = tuple(part for part in own if part.low > value + TOUCHING)
        if len(below) + len(above) == len(own):
            lower_is_nearer = value - below[-1].high < above[0].low - value
            sides = (above, below) if lower_is_nearer else (below, above)
            return [[*ranges[:index], side, *ranges[index + 1 :]] for side in sides]
    return []


class _Region:
    """The points that satisfy the constraints, with each lever in one unbroken range."""

    def __init__(
        self, model: PremiumModel, constraints: list[Constraint], box: list[Range]
    ) -> None:
        self.model, self.box = model, box
        self.constraints = constraints + [
            Constraint((index,), low, high) for index, (low, high) in enumerate(box)
        ]
        self.in_use = {index for members in model.weights for index in members}

    def premium(self, point: Point) -> Decimal:
        return self.model.unrounded([value.exp() for value in point])

    def nearest(self, origin: Point, target: Decimal) -> Found | None:
        start = self.feasible_point(origin)
        if start is None:
            return None
        sign = 1 if self.premium(start) < target else -1

        def reached(point: Point) -> bool:
            return sign * (self.premium(point) - target) >= 0

        path = self.even_path(start, sign)
        if not reached(path[-1]):
            path.append(self.exchanged(path[-1], sign))
        if not reached(path[-1]):
            return Found(path[-1], abs(self.premium(path[-1]) - target))
        place = bisect_left(path, True, key=reached)
        short, past = path[max(place - 1, 0)], path[place]
        for _ in range(HALVINGS):
            middle = [(a + b) / 2 for a, b in zip(short, past, strict=True)]
            short, past = (short, middle) if reached(middle) else (middle, past)
        return Found(past, ZERO)

    def feasible_point(self, origin: Point) -> Point | None:
        """Return the origin or another point in the region, or None if the region is empty."""
        point = [min(max(v, low), high) for v, (low, high) in zip(origin, self.box, strict=True)]
        # One more unknown, from 0 to 1: the share of every violation that has been removed.
        removed = len(point)
        limits, violated = [LinearConstraint({removed: ONE}, ZERO, ONE)], False
        for members, low, high in self.constraints:
            if low > high:
                return None
            total = _total(members, point)
            inside = min(max(total, low), high)
            violated |= abs(total - inside) > TOUCHING
            weights = dict.fromkeys(members, ONE) | {removed: total - inside}
            limits.append(LinearConstraint(weights, low - inside, high - inside))
        if not violated:
            return point
        moves = best_moves({removed: ONE}, limits)
        return _moved(point, moves) if moves.get(removed, ZERO) > 1 - TOUCHING else None

    def even_path(self, start: Point, sign: int) -> list[Point]:
        """Return the path on which all levers move by one percentage until each is constrained."""
        path, moving = [start], set(self.in_use)
        while moving:
            rooms = [
                (sign * ((high if sign > 0 else low) - _total(members, path[-1])) / len(own), own)
                for members, low, high in self.constraints
                if (own := moving.intersection(members))
            ]
            step = min(room for room, _own in rooms)
            path.append(_moved(path[-1], dict.fromkeys(moving, sign * step)))
            moving.difference_update(*(own for room, own in rooms if room <= step + TOUCHING))
        return path

    def exchanged(self, point: Point, sign: int) -> Point:
        """Go further by moving some levers back, making room for those with more effect."""
        if all(abs(self.box[i][sign > 0] - point[i]) <= TOUCHING for i in self.in_use):
            return point
        starts = [point]
        if sign > 0:
            # The maximum is at a vertex, but a climb may stop at a lower one, so try several.
            heaviest = sorted(self.model.weights, key=self.model.weights.__getitem__)[-8:]
            limits = self.limits(point)
            starts += [_moved(point, best_moves(dict.fromkeys(m, ONE), limits)) for m in heaviest]
        ends = [self.climbed(start, sign) for start in starts]
        best = max(ends, key=lambda end: sign * self.premium(end))
        gain = sign * (self.premium(best) - self.premium(point))
        return best if gain > self.model.minor_unit / 1000 else point

    def climbed(self, point: Point, sign: int) -> Point:
        """Follow the premium's gradient, shortening the stride whenever it overshoots."""
        stride = max(high - low for low, high in self.box)
        for _ in range(MOST_EXCHANGES):
            slopes = dict.fromkeys(self.in_use, ZERO)
            for members, weight in self.model.weights.items():
                term = weight * _total(members, point).exp()
                for index in members:
                    slopes[index] += sign * term
            premium = self.premium(point)
            strides = [LinearConstraint({index: ONE}, -stride, stride) for index in slopes]
            gains = {index: round(slope / premium, 20) for index, slope in slopes.items()}
            moves = best_moves(gains, self.limits(point) + strides)
            if sum(slopes[i] * moves.get(i, ZERO) for i in slopes) <= self.model.minor_unit / 1000:
                break
            if sign * (self.premium(there := _moved(point, moves)) - premium) > 0:
                point = there
            else:
                stride = max(map(abs, moves.values())) / 4
        return point

    def limits(self, point: Point) -> list[LinearConstraint]:
        return [
            LinearConstraint(dict.fromkeys(members, ONE), low - total, high - total)
            for members, low, high in self.constraints
            for total in [_total(members, point)]
        ]


def _total(members: Members, point: Point) -> Decimal:
    return sum((point[index] for index in members), ZERO)


def _moved(point: Point, moves: dict[int, Decimal]) -> Point:
    return [value + moves.get(index, ZERO) for index, value in enumerate(point)]
