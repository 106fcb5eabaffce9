"""Validate the records of a file and turn them into a series."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.actuarial.corridor import MIN_OBSERVATIONS, Observation, comparable_rates
from tariffs.formats import display
from tariffs.formats.cells import Cell
from tariffs.formats.dates import DateOrder, cell_date, column_order
from tariffs.formats.numbers import Unreadable, cell_decimal

MAX_DAYS = 50_000
MAX_PROBLEMS = 10
# A change of nominal is at least tenfold, and no currency moves even fivefold in a day.
SUSPECT_JUMP = 5

_ROUBLES = re.compile(r"^(?:₽|RUB)\s*|\s*(?:₽|руб\.?|р\.|RU[BR])$", re.IGNORECASE)


class RateRecord(NamedTuple):
    """One day's raw cells. `place` locates them in error messages, for example “Row 7”."""

    place: str
    day: Cell
    nominal: Cell
    rate: Cell


def checked(entries: list[RateRecord]) -> list[Observation]:
    """Return the records as a series, oldest day first, or raise `Unreadable`."""
    if len(entries) > MAX_DAYS:
        limit = display.number(MAX_DAYS)
        raise Unreadable(_("A rate series has at most %(limit)s days.") % {"limit": limit})
    order = column_order(entry.day for entry in entries)
    days: dict[date, Observation] = {}
    places: dict[date, str] = {}
    problems = []
    for entry in entries:
        try:
            seen = _observation(entry, order)
            # Downloads pasted together may overlap, which is harmless if the rates agree.
            if days.setdefault(seen.day, seen) != seen:
                raise Unreadable(
                    _("%(day)s appears twice, with different rates. Keep one.")
                    % {"day": display.day(seen.day)}
                )
            places[seen.day] = entry.place
        except Unreadable as error:
            problems.append(f"{entry.place}: {error}")
    series = sorted(days.values())
    _refuse(problems or [f"{places[day]}: {why}" for day, why in _jumps(series)])
    if len(series) < MIN_OBSERVATIONS:
        raise Unreadable(
            _("A corridor needs the rates of at least %(least)s days; the file has %(found)s.")
            % {"least": MIN_OBSERVATIONS, "found": len(series)}
        )
    return series


def cell_rate(cell: Cell) -> Decimal:
    return cell_decimal(_ROUBLES.sub("", cell) if isinstance(cell, str) else cell)


def _observation(entry: RateRecord, order: DateOrder | None) -> Observation:
    if entry.day is None:
        raise Unreadable(_("The date is missing."))
    day = cell_date(entry.day, order)
    if entry.rate is None:
        raise Unreadable(_("The rate is missing. Give it, or delete this day."))
    if (rate := cell_rate(entry.rate)) <= 0:
        raise Unreadable(_("A rate must be above zero."))
    nominal = Decimal(0) if entry.nominal is None else cell_decimal(entry.nominal)
    if nominal < 1 or nominal != int(nominal):
        raise Unreadable(_("The nominal must be a whole number of units, such as 1, 10 or 100."))
    return Observation(day, Decimal(int(nominal)), rate)


def _jumps(series: list[Observation]) -> Iterator[tuple[date, str]]:
    for seen, (before, after) in zip(series[1:], pairwise(comparable_rates(series)), strict=True):
        if max(before, after) >= SUSPECT_JUMP * min(before, after):
            why = _(
                "The rate of %(day)s differs from the one before it %(times)s times or more. "
                "Check the decimal mark; if the nominal changed, give it in a “Nominal” column."
            )
            yield seen.day, why % {"day": display.day(seen.day), "times": SUSPECT_JUMP}


def _refuse(problems: list[str]) -> None:
    if more := problems[MAX_PROBLEMS:]:
        problems[MAX_PROBLEMS:] = [_("Further problems: %(count)s.") % {"count": len(more)}]
    if problems:
        raise Unreadable("\n".join(problems))
