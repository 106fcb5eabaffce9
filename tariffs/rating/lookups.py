"""Find a line's row in a rate table."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from tariffs.rating.answers import Answer, Answers, BadAnswer, answer_sets, missing_answer
from tariffs.rating.book import Factor, NoRow, Pick, Range, RateBook, Risk
from tariffs.rating.conditions import Fact, exactly, row_label
from tariffs.rating.problems import ANY_PERSON, Code, Problem
from tariffs.rating.questions import AskedOf
from tariffs.rating.tables import FoundRow, RateTable
from tariffs.rating.text import message as _

_PERSONAL_FACTS = {Fact.SUM_INSURED, Fact.AGE, Fact.SEX}
# A table's values for its keys. None is a value that is not known.
Values = tuple[Answer | None, ...]


class Lookup(NamedTuple):
    """The row for one line. Without one, the factor is not applied or the line has `failed`."""

    found: FoundRow | None = None
    failed: bool = False
    problems: tuple[Problem, ...] = ()


class TableReader:
    """Reads one table for a risk's base rate or for a factor. Equal facts are looked up once."""

    def __init__(self, book: RateBook, owner: Risk | Factor, field: str) -> None:
        """`field` is where to report a missing row that no single insured entry has caused."""
        self.book, self.owner = book, owner
        self.table: RateTable = book.tables[owner.table]
        self.keys = book.keys_of(self.table)
        asked = [book.questions[code] for code in self.table.keys if code in book.questions]
        # The repeated question whose parts the table reads, if any.
        self.repeated = next((question.parent for question in asked if question.parent), "")
        wholes = (book.questions.get(question.parent, question) for question in asked)
        personal = any(question.asked_of is AskedOf.INSURED for question in wholes)
        self.field = ANY_PERSON if personal or _PERSONAL_FACTS & set(self.table.keys) else field
        self.skips = isinstance(owner, Factor) and owner.no_row is NoRow.NOT_APPLIED
        self._row = cache(self._row_for)

    @classmethod
    def can_read(cls, book: RateBook, owner: Risk | Factor) -> bool:
        """Return False if the table or one of its keys is missing, as it can be in a draft."""
        table = book.tables.get(owner.table)
        return table is not None and book.table_keys.keys() >= set(table.keys)

    def look_up(self, facts: Answers) -> Lookup:
        """`facts` holds the answers, and the value of each `Fact` that is known."""
        if not self.repeated:
            return self._row(self._values(facts), None)
        if facts.get(self.repeated) is BadAnswer.REFUSED:
            return Lookup(failed=True)
        sets = answer_sets(facts, self.repeated)
        lookups = [self._row(self._values({**facts, **s}), at) for at, s in enumerate(sets)]
        return self._picked(lookups) if lookups else self._row(self._values(facts), None)

    def _values(self, facts: Mapping[str, Answer]) -> Values:
        return tuple(map(facts.get, self.table.keys))

    def _row_for(self, values: Values, index: int | None) -> Lookup:
        if BadAnswer.REFUSED in values:
            return Lookup(failed=True)
        rows = [self.table.rows[place] for place in self.table.meeting(list(map(exactly, values)))]
        if not rows:
            return Lookup() if self.skips else Lookup(None, True, (self._no_row(values),))
        missing = [
            code
            for place, code in enumerate(self.table.keys)
            if values[place] is None and any(row.conditions[place] is not None for row in rows)
        ]
        if missing:
            return Lookup(None, True, tuple(self._required(missing, index)))
        if len(rows) > 1:
            why = _("Several rows of the table “%(table)s” apply.", table=self.table)
            return Lookup(None, True, (Problem(Code.CONFLICT, self.field, why),))
        return Lookup(FoundRow(self.table, self.keys, rows[0]))

    def _required(self, codes: Sequence[str], index: int | None) -> Iterator[Problem]:
        """Ask for the unknown values. Any other fact that is unknown has its own error already."""
        for code in codes:
            if code in self.book.questions:
                yield missing_answer(self.book, code, index)
            elif code == Fact.AGE:
                why = _("“%(what)s” needs a date of birth or an age.", what=self.owner)
                yield Problem(Code.REQUIRED, f"{ANY_PERSON}.birth_date", why)
            elif code == Fact.SEX:
                why = _("“%(what)s” needs the person's sex.", what=self.owner)
                yield Problem(Code.REQUIRED, f"{ANY_PERSON}.sex", why)

    def _no_row(self, values: Values) -> Problem:
        facts = row_label(list(zip(self.keys, map(exactly, values), strict=True)))
        why = _("The table “%(table)s” has no row for: %(facts)s.", table=self.table, facts=facts)
        if isinstance(self.owner, Risk):
            return Problem(Code.NO_RATE, self.field, why, risk=self.owner.code)
        return Problem(Code.NO_RATE, self.field, why, factor=self.owner.code)

    def _picked(self, lookups: Sequence[Lookup]) -> Lookup:
        """Return the highest or the lowest. A set that the factor skips counts as 1."""
        if any(lookup.failed for lookup in lookups):
            return Lookup(None, True, tuple(p for lookup in lookups for p in lookup.problems))
        if isinstance(self.owner, Factor) and self.owner.pick is Pick.LOWEST:
            return min(lookups, key=_span)
        return max(lookups, key=lambda lookup: _span(lookup)[::-1])


def _span(lookup: Lookup) -> Range:
    if lookup.found is None:
        return Range(Decimal(1), Decimal(1))
    ranges = lookup.found.row.ranges
    return Range(min(low for low, _high in ranges), max(high for _low, high in ranges))
