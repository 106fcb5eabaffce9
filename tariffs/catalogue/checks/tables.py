"""The checks of rate tables: their keys, their rows, and what reads them."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice

from tariffs.catalogue.checks.common import (
    FieldProblems,
    TariffProblem,
    at_row,
    check_name,
    check_ranges,
    objects_have_no_age,
    unfinished,
)
from tariffs.catalogue.checks.conditions import condition_errors
from tariffs.rating.book import Range, RateBook
from tariffs.rating.conditions import Condition, Fact, TableKey
from tariffs.rating.limits import MAX_PLACES, MAX_TABLE_KEYS, MAX_TABLE_ROWS, MAX_WHOLE_DIGITS
from tariffs.rating.overlaps import overlaps
from tariffs.rating.tables import FoundRow, RateTable
from tariffs.rating.text import Message
from tariffs.rating.text import message as _

# One slip can spoil every row of a large table, so only so many are reported.
MOST_ROW_PROBLEMS = 20

# A row's index and what is wrong with it.
_RowErrors = Iterator[tuple[int, Message]]


def table_problems(book: RateBook, table: RateTable) -> Iterator[TariffProblem]:
    """Yield a table's problems. One in a row has the field "rows" and the row's `index`."""
    yield from at_row("ratetable", table.code, None, check_name(table.code, table.name))
    if in_shape := [*_keys(book, table), *_size(table)]:
        yield from at_row("ratetable", table.code, None, iter(in_shape))
    elif not table.rows:
        yield unfinished("ratetable", table.code, _("Fill in this table."))
    else:
        keys = book.keys_of(table)
        errors = _first(_conditions(table, keys)) or [
            *_first(_results(book, table, keys)),
            *_first(_overlaps(table, keys)),
        ]
        for index, why in errors:
            yield TariffProblem("ratetable", table.code, index, "rows", why)


def repeated_in(book: RateBook, table: RateTable) -> list[str]:
    """Return the codes of the repeated questions whose parts the table reads."""
    parents = (book.questions[code].parent for code in table.keys if code in book.questions)
    return list(dict.fromkeys(filter(None, parents)))


def _first(errors: _RowErrors) -> list[tuple[int, Message]]:
    return sorted(islice(errors, MOST_ROW_PROBLEMS), key=lambda error: error[0])


def _keys(book: RateBook, table: RateTable) -> FieldProblems:
    if len(table.keys) > MAX_TABLE_KEYS:
        yield "keys", _("A table has at most %(most)s keys.", most=MAX_TABLE_KEYS)
    for code in dict.fromkeys(table.keys):
        if (key := book.table_keys.get(code)) is None:
            yield "keys", _not_a_key(book, code)
        elif table.keys.count(code) > 1:
            yield "keys", _("“%(key)s” is a key twice. Keep one.", key=key.name)
        elif book.insures_objects and code in (Fact.AGE, Fact.SEX):
            yield "keys", objects_have_no_age()
    if len(repeated_in(book, table)) > 1:
        yield "keys", _("A table can read the parts of only one repeated question.")


def _not_a_key(book: RateBook, code: str) -> Message:
    if code not in book.questions:
        return _("This version has no question “%(code)s”.", code=code)
    return _(
        "“%(question)s” cannot be a key: its answer is text or is repeated."
        " A part of a repeated question can be one.",
        question=book.questions[code],
    )


def _size(table: RateTable) -> FieldProblems:
    if len(table.rows) > MAX_TABLE_ROWS:
        why = _(
            "A table has at most %(most)s figures, and this one has %(count)s.",
            most=MAX_TABLE_ROWS,
            count=len(table.rows),
        )
        yield "rows", why
    elif any(len(row.conditions) != len(table.keys) for row in table.rows):
        yield "rows", _("Each row needs one condition for each of the table's keys.")


def _conditions(table: RateTable, keys: Sequence[TableKey]) -> _RowErrors:
    """Report each wrong condition once, in the first row that has it."""
    for place, key in enumerate(keys):
        first: dict[Condition, int] = {}
        for index, row in enumerate(table.rows):
            first.setdefault(row.conditions[place], index)
        for condition, index in first.items():
            yield from ((index, why) for why in condition_errors(key, condition))


def _results(book: RateBook, table: RateTable, keys: tuple[TableKey, ...]) -> _RowErrors:
    in_percent = [r for r in book.risks.values() if r.table == table.code and not r.in_money]

    @cache
    def error(ranges: tuple[Range, ...]) -> Message | None:
        if not ranges:
            return _("Give a fixed value or a range.")
        if not all(map(_is_figure, ranges)):
            return _(
                "A figure has at most %(whole)s digits before the point and %(places)s after it.",
                whole=MAX_WHOLE_DIGITS,
                places=MAX_PLACES,
            )
        if in_percent and any(high > 100 for _low, high in ranges):
            return _(
                "“%(risk)s” reads %(figure)s as a percent, which is at most 100."
                " If the table holds money, set the risk's base rate to money.",
                risk=in_percent[0],
                figure=ranges,
            )
        return next((why for _field, why in check_ranges("", ranges)), None)

    for index, row in enumerate(table.rows):
        if why := error(row.ranges):
            label = row_label(table, keys, index)
            yield index, _("Row “%(row)s”: %(problem)s", row=label, problem=why)


def _is_figure(ends: Range) -> bool:
    return all(
        end.is_finite()
        and end.adjusted() < MAX_WHOLE_DIGITS
        and -int(end.as_tuple().exponent) <= MAX_PLACES
        for end in ends
    )


def _overlaps(table: RateTable, keys: tuple[TableKey, ...]) -> _RowErrors:
    for index, earlier in overlaps(table.rows, keys):
        if not keys:
            yield index, _("A table without keys has a single figure.")
            return
        why = _(
            "The rows “%(one)s” and “%(other)s” overlap: one quote would fit both.",
            one=row_label(table, keys, earlier),
            other=row_label(table, keys, index),
        )
        yield index, why


def row_label(table: RateTable, keys: tuple[TableKey, ...], index: int) -> Message:
    label = FoundRow(table, keys, table.rows[index]).label
    return label if label.values else _("any")
