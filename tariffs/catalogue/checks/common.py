"""The type of a problem in a tariff, and the checks that several tables share."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from tariffs.errors import problem_class
from tariffs.rating.book import Range, load_errors
from tariffs.rating.limits import MAX_AGE
from tariffs.rating.text import Message, Name
from tariffs.rating.text import message as _

# A code is a key in the application's JSON, where a point separates the steps of a path.
_CODE = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]*")

# A field's name and what is wrong with it, before the row is known.
FieldProblems = Iterator[tuple[str, Message]]


@problem_class
class TariffProblem(NamedTuple):
    """A problem and its place. `table` and `field` are named as in the models."""

    table: str
    # The row's code; for a rate, an option, an input or a listed answer, that of its owner.
    code: str
    # The row's place among those of its owner, the rules, the scale, the tests or a table's rows.
    index: int | None  # type: ignore[assignment]  # hides tuple.index
    field: str
    message: Message
    # Whether a later edit can put it right. Such a draft can be saved, but not published.
    unfinished: bool = False
    # Whether it is only suspect. A warning stops nothing.
    is_warning: bool = False

    @property
    def place(self) -> str:
        steps = (self.table, self.code, self.index, self.field)
        return ".".join(str(step) for step in steps if step not in ("", None))


def unfinished(table: str, code: str, why: Message, index: int | None = None) -> TariffProblem:
    """Return a problem that stops publishing, but not a save or an import."""
    return TariffProblem(table, code, index, "", why, unfinished=True)


def warning(table: str, code: str, why: Message, index: int | None = None) -> TariffProblem:
    return TariffProblem(table, code, index, "", why, is_warning=True)


def at_row(
    table: str, code: str, index: int | None, flaws: FieldProblems
) -> Iterator[TariffProblem]:
    return (TariffProblem(table, code, index, field, message) for field, message in flaws)


def naming_problems(table: str, code: str, name: Name) -> Iterator[TariffProblem]:
    return at_row(table, code, None, check_name(code, name))


def check_name(code: str, name: Name) -> FieldProblems:
    yield from check_code(code)
    if not name:
        yield "name_ru", _("Give a name in Russian, in English or in both.")


def check_code(code: str) -> FieldProblems:
    if not _CODE.fullmatch(code):
        why = _("A code is Latin letters, digits, “_” and “-”, starting with a letter or a digit.")
        yield "code", why


def check_positive(field: str, number: Decimal | int | None) -> FieldProblems:
    if number is not None and number <= 0:
        yield field, _("Must be above zero.")


def check_not_negative(field: str, number: Decimal | None) -> FieldProblems:
    if number is not None and number < 0:
        yield field, _("Must be zero or more.")


def check_load(load: Decimal | None) -> FieldProblems:
    return (("load", error) for error in load_errors(load))


def check_age(field: str, age: Decimal | int | None) -> FieldProblems:
    if not 0 <= (age or 0) <= MAX_AGE:
        yield field, _("An age is from 0 to %(most)s.", most=MAX_AGE)


def objects_have_no_age() -> Message:
    return _("This version insures objects, which have no sex or age. Ask a question instead.")


def check_order(field: str, low: Decimal | int | None, high: Decimal | int | None) -> FieldProblems:
    if low is not None and high is not None and low > high:
        yield field, _("The range is reversed: %(low)s is above %(high)s.", low=low, high=high)


def check_ranges(field: str, ranges: Sequence[Range], *, from_zero: bool = False) -> FieldProblems:
    for index, (low, high) in enumerate(ranges):
        if low > high:
            yield from check_order(field, low, high)
        elif any(low <= other.high and other.low <= high for other in ranges[:index]):
            yield field, _("The ranges overlap. Join them into one.")
        else:
            yield from (check_not_negative if from_zero else check_positive)(field, low)


def check_known(field: str, codes: Iterable[str], present: Collection[str]) -> FieldProblems:
    for code in codes:
        if code not in present:
            yield field, _("This version has no “%(code)s”.", code=code)
