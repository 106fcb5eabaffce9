"""Typed access to untrusted JSON. A value that cannot be read is reported and left out."""

import re
from collections.abc import Collection, Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from tariffs.rating import limits
from tariffs.rating.money import EXACT
from tariffs.rating.problems import Code, Problem
from tariffs.rating.text import Message
from tariffs.rating.text import message as _

_DECIMAL = re.compile(r"[-+]?\d{1,40}(\.\d{1,60})?([eE][-+]?\d{1,3})?", re.ASCII)
_PLAIN_SUM = re.compile(r"\d{1,12}(\.\d\d?)?", re.ASCII)
_DATE = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff]")
_SMALLEST_COIN = Decimal(1).scaleb(-limits.MONEY_PLACES)


class Fields:
    """One JSON object at `path`. A null counts as an absent key."""

    __slots__ = ("data", "path", "problems")

    def __init__(self, data: object, path: str, problems: list[Problem]) -> None:
        self.path = path
        self.problems = problems
        self.data: dict[str, Any] = data if isinstance(data, dict) else {}
        if not isinstance(data, dict):
            self.refuse("", _("Must be an object: keys and values in braces."))

    def field(self, key: str) -> str:
        return f"{self.path}.{key}" if self.path and key else self.path or key

    def refuse(self, key: str, message: Message) -> None:
        self.problems.append(Problem(Code.INVALID, self.field(key), message))

    def allow(self, keys: Collection[str]) -> None:
        for key in self.data:
            if key not in keys:
                unknown = _("No such key. Allowed: %(keys)s.", keys=", ".join(keys))
                # In quotes, a key with a dot cannot be mistaken for the path of a real field.
                self.refuse(f'"{_printable(key)}"' if "." in key else _printable(key), unknown)

    def codes(self) -> list[str]:
        """The keys of an object that maps codes to values."""
        codes = []
        for key in self.data:
            if key.isprintable() and len(key) <= limits.MAX_NAME:
                codes.append(key)
            else:
                self.refuse(_printable(key), _("This is not a code."))
        return codes

    def child(self, key: str) -> "Fields":
        value = self.data.get(key)
        return Fields({} if value is None else value, self.field(key), self.problems)

    def items(self, key: str, limit: int) -> list[Any]:
        value = self.data.get(key)
        if isinstance(value, list) and len(value) <= limit:
            return value
        if value is not None:
            self.refuse(key, _("Must be a list of at most %(limit)s items.", limit=limit))
        return []

    def children(self, key: str, limit: int) -> Iterator["Fields"]:
        path = self.field(key)
        for index, item in enumerate(self.items(key, limit)):
            yield Fields(item, f"{path}.{index}", self.problems)

    def texts(self, key: str, limit: int) -> tuple[str, ...]:
        if key not in self.data:
            return ()
        items = {str(index): item for index, item in enumerate(self.items(key, limit))}
        fields = Fields(items, self.field(key), self.problems)
        return tuple(fields.text(index) for index in items)

    def text(self, key: str, limit: int = limits.MAX_NAME) -> str:
        value = self.data.get(key)
        if value is None:
            return ""
        fits = isinstance(value, str) and len(value) <= limit
        if fits and (value.isprintable() or not _UNPRINTABLE.search(value)):
            return str(value).strip()
        self.refuse(key, _("Must be printable text of at most %(limit)s characters.", limit=limit))
        return ""

    def decimal(self, key: str) -> Decimal | None:
        value = self.data.get(key)
        if value is None:
            return None
        number = _as_decimal(value)
        if number is None:
            self.refuse(
                key,
                _(
                    "Must be a number like 1250.5, with at most %(whole)s digits before the point"
                    " and %(places)s after it.",
                    whole=limits.MAX_WHOLE_DIGITS,
                    places=limits.MAX_PLACES,
                ),
            )
        return number

    def money(self, key: str) -> Decimal | None:
        value = self.data.get(key)
        if value is None:
            return None
        # Nearly every sum of a long list has this form and needs no further check.
        if type(value) is str and _PLAIN_SUM.fullmatch(value):
            return Decimal(value)
        number = self.decimal(key)
        if number is not None and (error := sum_error(number)):
            self.refuse(key, error)
            return None
        return number

    def integer(self, key: str, low: int, high: int) -> int | None:
        value = self.data.get(key)
        if value is None:
            return None
        number = value if type(value) is int else _as_decimal(value)
        if number is not None and low <= number <= high and number == int(number):
            return int(number)
        self.refuse(key, _("Must be a whole number from %(low)s to %(high)s.", low=low, high=high))
        return None

    def date(self, key: str) -> date | None:
        value = self.data.get(key)
        if value is None:
            return None
        day = _as_date(value)
        if day is not None and limits.EARLIEST_DATE <= day <= limits.LATEST_DATE:
            return day
        self.refuse(
            key,
            _(
                "Must be a real date from %(first)s to %(last)s, written like 2027-01-31.",
                first=limits.EARLIEST_DATE,
                last=limits.LATEST_DATE,
            ),
        )
        return None


def sum_error(number: Decimal) -> Message | None:
    if 0 <= number <= limits.MAX_SUM_INSURED and not EXACT.remainder(number, _SMALLEST_COIN):
        return None
    return _(
        "A sum insured is from 0 to %(limit)s, with at most two decimals.",
        limit=limits.MAX_SUM_INSURED,
    )


def _as_decimal(value: object) -> Decimal | None:
    """Return the decimal or None. A float is refused because its written digits are lost."""
    if not (type(value) in (int, Decimal) or (type(value) is str and _DECIMAL.fullmatch(value))):
        return None
    number = Decimal(value)  # type: ignore[arg-type]
    exponent = number.as_tuple().exponent
    if isinstance(exponent, str) or -exponent > limits.MAX_PLACES:
        return None
    return number if number.adjusted() < limits.MAX_WHOLE_DIGITS else None


def _as_date(value: object) -> date | None:
    try:
        return date.fromisoformat(value) if type(value) is str and _DATE.fullmatch(value) else None
    except ValueError:
        return None


def _printable(key: str) -> str:
    return _UNPRINTABLE.sub("?", key[: limits.MAX_NAME])
