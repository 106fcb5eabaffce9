"""A small linear programme, solved by the simplex method in decimals."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import NamedTuple

# Anything smaller is rounding error at the working precision.
NOISE = Decimal("1e-30")
_ZERO, _ONE = Decimal(0), Decimal(1)

# A move may be negative, so it is two columns: (index, 1) minus (index, -1). A slack is (row, 0).
_Column = tuple[int, int]
_Row = dict[_Column, Decimal]
_VALUE = (-1, 0)


class LinearConstraint(NamedTuple):
    """low ≤ Σ weight × move ≤ high. Zero moves must satisfy it, and either end may be infinite."""

    weights: Mapping[int, Decimal]
    low: Decimal
    high: Decimal


def best_moves(
    gains: Mapping[int, Decimal], limits: Iterable[LinearConstraint]
) -> dict[int, Decimal]:
    """Return the moves that maximise Σ gain × move. The limits must bound every move."""
    rows: dict[_Column, _Row] = {}
    for weights, low, high in limits:
        for side, room in ((1, high), (-1, -low)):
            if room.is_finite():
                slack = (len(rows), 0)
                rows[slack] = _split(weights, side) | {slack: _ONE, _VALUE: max(room, _ZERO)}
    costs = _split(gains, -1)
    # Bland's rule, which takes the first eligible column and row, prevents cycling.
    while entering := min((c for c in costs if c != _VALUE and costs[c] < 0), default=None):
        _ratio, leaving = min(
            (row.get(_VALUE, _ZERO) / row[entering], basic)
            for basic, row in rows.items()
            if row.get(entering, _ZERO) > 0
        )
        old = rows.pop(leaving)
        pivot = {column: value / old[entering] for column, value in old.items()}
        for row in (costs, *rows.values()):
            _eliminate(row, pivot, entering)
        rows[entering] = pivot
    moves: dict[int, Decimal] = {}
    for (index, sign), row in rows.items():
        if sign:
            moves[index] = moves.get(index, _ZERO) + sign * row.get(_VALUE, _ZERO)
    return moves


def _split(weights: Mapping[int, Decimal], side: int) -> _Row:
    return {
        (index, sign): sign * side * weight
        for index, weight in weights.items()
        for sign in (1, -1)
        if abs(weight) > NOISE
    }


def _eliminate(row: _Row, pivot: _Row, entering: _Column) -> None:
    if times := row.get(entering):
        for column, value in pivot.items():
            row[column] = row.get(column, _ZERO) - times * value
            if abs(row[column]) <= NOISE:
                del row[column]
