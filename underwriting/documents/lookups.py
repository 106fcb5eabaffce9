"""Which insured took which row of a rate table, and which coefficients a set passed over."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.catalogue.labels import repeated_question, set_note
from tariffs.formats.display import show
from tariffs.rating import Rating
from tariffs.rating.answers import answer_sets
from tariffs.rating.book import Factor, RateBook
from tariffs.rating.coefficients import Coefficient
from tariffs.rating.conditions import exactly
from tariffs.rating.lines import Line, title
from tariffs.rating.questions import Question
from tariffs.rating.summary import by_risk
from tariffs.rating.tables import FoundRow, overlap
from underwriting.documents.audience import Audience

# If more of a table's rows are in use, a document gives their number and the range of the figures.
ROWS_LISTED = 200

EntriesByRow = dict[FoundRow, set[int]]


class PassedOver(NamedTuple):
    """A coefficient that gave way to another of its set, in words."""

    factor_set: str
    dropped: str
    applied: str


def place_of(found: FoundRow) -> int:
    """Return the row's index in its table."""
    return next(found.table.meeting(found.row.conditions))


def in_table_order(rows: Collection[FoundRow]) -> list[FoundRow]:
    """Return the rows to list one by one: none if there are too many."""
    return sorted(rows, key=place_of) if len(rows) <= ROWS_LISTED else []


def rows_of(line: Line) -> list[FoundRow]:
    """Return the rows that give a line its base rate and its coefficients."""
    rows = (line.base.found, *(item.found for item in line.pricing.coefficients))
    return list(filter(None, rows))


def too_many_rows(count: int) -> str:
    text = _("Rows in use: %(count)s. The schedule gives the rate of each insured.")
    return text % {"count": show(count)}


class Lookups:
    def __init__(self, book: RateBook, rating: Rating, audience: Audience) -> None:
        self.book, self.rating, self.audience = book, rating, audience
        # The insured entries that took each row, by the code of the risk or of the factor.
        self.bases: Mapping[str, EntriesByRow] = defaultdict(lambda: defaultdict(set))
        self.factors: Mapping[str, EntriesByRow] = defaultdict(lambda: defaultdict(set))
        self._passed: dict[PassedOver, set[int]] = defaultdict(set)
        for risk in by_risk(rating) if book.tables or book.factor_sets else ():
            for total in risk.by_rate():
                self._note(total.first, total.entries)

    def _note(self, line: Line, entries: Collection[int]) -> None:
        applied = line.pricing.coefficients
        if line.base.found:
            self.bases[line.risk.code][line.base.found].update(entries)
        for item in applied:
            if item.found:
                self.factors[item.factor.code][item.found].update(entries)
        for item in line.pricing.passed_over:
            code = item.factor.factor_set
            winner = next(other for other in applied if other.factor.factor_set == code)
            self._passed[PassedOver(code, _worded(item), _worded(winner))].update(entries)

    def whom(self, entries: Collection[int], found: FoundRow | None = None) -> str:
        """Name or count the entries. For a short list, also say which set of answers counted."""
        audience, ordered = self.audience, sorted(entries)
        if found and audience.is_short and (repeated := repeated_question(self.book, found.table)):
            return "; ".join(self._with_set(entry, repeated, found) for entry in ordered)
        if len(ordered) == len(audience.insured):
            return ""
        if audience.is_short:
            return audience.names(ordered)
        count = sum(audience.insured[entry].count for entry in ordered)
        return _("%(count)s of %(total)s") % {"count": show(count), "total": show(audience.count)}

    @property
    def sets(self) -> list[tuple[str, list[tuple[PassedOver, str]]]]:
        """The rule of each set that passed over a coefficient, and each case with whom it is for.

        A set with too many cases to list has only its rule.
        """
        found = []
        for code, factor_set in self.book.factor_sets.items():
            if cases := [case for case in self._passed if case.factor_set == code]:
                listed = cases if len(cases) <= ROWS_LISTED else []
                rows = [(case, self.whom(self._passed[case])) for case in listed]
                found.append((set_note(factor_set), rows))
        return found

    @property
    def without_row(self) -> list[Factor]:
        """The covered risks' factors that apply to nobody, because their tables have no row."""
        pricings = self.rating.pricings
        met = {item.factor.code for p in pricings for item in p.coefficients + p.passed_over}
        return [
            factor
            for factor in self.book.factors.values()
            if factor.table and factor.code not in met
            if any(factor.applies_to(pricing.risk.code) for pricing in pricings)
        ]

    def _with_set(self, entry: int, repeated: Question, found: FoundRow) -> str:
        answers = self.rating.columns[0].census.answers_of(entry)
        conditions = dict(zip(found.table.keys, found.row.conditions, strict=True))
        counted = [
            number
            for number, each in enumerate(answer_sets(answers, repeated.code), 1)
            if all(overlap(conditions.get(code), exactly(each[code])) for code in each)
        ]
        name = self.audience.names([entry])
        if not counted:
            return name
        values = {"name": name, "question": show(repeated)}
        return _("%(name)s (%(question)s, no. %(number)s)") % (values | {"number": counted[0]})


def _worded(item: Coefficient) -> str:
    row = f" ({label})" if (label := show(item.found)) else ""
    return f"{show(title(item))}{row} → {show(item.value)}"
