"""The coefficients of a rating as a document lists them."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.catalogue.labels import stated_number, table_note
from tariffs.formats.display import show
from tariffs.rating import Rating
from tariffs.rating.book import Band, BandSource, Range, RateBook
from tariffs.rating.coefficients import Coefficient
from tariffs.rating.conditions import Condition
from tariffs.rating.kinds import kind_of
from tariffs.rating.lines import title
from tariffs.rating.summary import by_risk
from tariffs.rating.tables import FoundRow
from underwriting.documents.audience import Audience, describe_group
from underwriting.documents.facts import Answered, Facts
from underwriting.documents.lookups import Lookups, in_table_order, too_many_rows

# If a factor has more individual values than this, a document gives their range and a few reasons.
OWN_VALUES_SHOWN = 20
REASONS_SHOWN = 3
# A longer reason gets the page's whole width.
REASON_IN_A_CELL = 160

OptionKey = tuple[str, str]


class Use(NamedTuple):
    """One value of a factor, with its reason and notes on where it applies."""

    value: Decimal | Range | None
    allowed: tuple[Range, ...]
    reason: str
    notes: list[str]
    # For a value from a table: the row, and its own symbol.
    found: FoundRow | None = None
    symbol: str = ""
    is_discretionary: bool = False
    # The numbers that gave the value, and the answers that support it.
    numbers: Sequence[str] = ()
    answers: Sequence[Answered] = ()

    @property
    def reason_is_long(self) -> bool:
        """Whether the reason and the answers are together too long for their column."""
        lines = (line for answer in self.answers for line in answer.lines)
        return len(self.reason) + sum(map(len, lines)) > REASON_IN_A_CELL


class Applied(NamedTuple):
    """One option of a factor, under the symbol by which the arithmetic refers to it."""

    symbol: str
    title: str
    sample: Coefficient
    uses: list[Use]
    # For a factor that is read from a table: which one, and how.
    source: str = ""


def option_key(item: Coefficient) -> OptionKey:
    return item.factor.code, item.option.code if item.option else ""


class Choices:
    def __init__(
        self,
        book: RateBook,
        days: int,
        rating: Rating,
        audience: Audience,
        facts: Facts | None = None,
    ) -> None:
        self.days, self.rating, self.facts = days, rating, facts
        self.book, self.groups, self.audience = book, rating.application.groups, audience
        order = {code: place for place, code in enumerate(book.factors)}
        self.items = sorted(rating.coefficients, key=lambda item: order[item.factor.code])
        self.owners = defaultdict(list)
        for index, person in enumerate(rating.application.insured):
            for choice in person.factors:
                self.owners[choice].append(index)

    def applied(self) -> dict[OptionKey, Applied]:
        """Return the options that were applied, in the filing's order."""
        grouped = defaultdict(list)
        for item in self.items:
            grouped[option_key(item)].append(item)
        return {
            key: self._applied(f"K{number}", items)
            for number, (key, items) in enumerate(grouped.items(), 1)
        }

    @cached_property
    def lookups(self) -> Lookups:
        return Lookups(self.book, self.rating, self.audience)

    def _applied(self, symbol: str, items: Sequence[Coefficient]) -> Applied:
        sample = items[0]
        uses = self._row_uses(symbol, items) if sample.found else self._uses(items)
        source = table_note(self.book, sample.factor)
        return Applied(symbol, _title(sample), sample, list(uses), source)

    def _row_uses(self, symbol: str, items: Sequence[Coefficient]) -> Iterator[Use]:
        entries = self.lookups.factors[items[0].factor.code]
        if not (rows := in_table_order(entries)):
            yield self._in_brief(items)._replace(allowed=(), notes=[too_many_rows(len(entries))])
        by_row = defaultdict(list)
        for item in items:
            by_row[item.found].append(item)
        for number, found in enumerate(rows, 1):
            own_symbol = f"{symbol}.{number}" if len(rows) > 1 else symbol
            whom = self.lookups.whom(entries[found], found)
            # Where the row fixes the value, it does not matter who listed the factor.
            same = by_row[found]
            fixed = Use(same[0].value, same[0].allowed, "", [], answers=self._answers(same))
            uses = self._uses(same) if same[0].is_discretionary else [fixed]
            for use in uses:
                notes = [_("Applies to") + f": {whom}", *use.notes] if whom else use.notes
                yield use._replace(symbol=own_symbol, notes=notes, found=found)

    def _uses(self, items: Sequence[Coefficient]) -> Iterator[Use]:
        # A choice that is banded by age is checked for each age, and listed once for its band.
        alike = defaultdict(list)
        for item in items:
            alike[_owner(item)].append(item)
        own = [same for same in alike.values() if same[0].is_personal]
        yield from (self._use(same) for same in alike.values() if not same[0].is_personal)
        if len(own) <= OWN_VALUES_SHOWN:
            yield from map(self._use, own)
        else:
            yield self._in_brief([same[0] for same in own])

    def _use(self, items: Sequence[Coefficient]) -> Use:
        item = items[0]
        notes = [_("Set for") + f": {scope}"] if (scope := self._scope(item)) else []
        if working := item.working(self.days):
            notes.append(show(working))
        return Use(
            item.value,
            item.allowed,
            item.choice.reason,
            notes,
            is_discretionary=item.is_discretionary,
            numbers=_numbers(items),
            answers=self._answers(items),
        )

    def _in_brief(self, items: Sequence[Coefficient]) -> Use:
        factor = items[0].factor
        values = [item.value for item in items if item.value is not None]
        reasons = list(dict.fromkeys(item.choice.reason for item in items if item.choice.reason))
        note = _("Individual values: %(count)s. Each is in the quote's calculation data.")
        return Use(
            Range(min(values), max(values)),
            items[0].allowed if "value" in kind_of(factor).choice_keys(factor) else (),
            "; ".join(reasons[:REASONS_SHOWN]) + "; …" * (len(reasons) > REASONS_SHOWN),
            [note % {"count": show(len(items))}],
            is_discretionary=any(item.is_discretionary for item in items),
            numbers=[] if factor.inputs else _numbers(items),
            answers=self._answers(items),
        )

    def _answers(self, items: Sequence[Coefficient]) -> list[Answered]:
        """Return the answers behind the coefficients, from the insured to whom they apply."""
        if not (self.facts and (codes := self._questions(items[0]))):
            return []
        entries = set().union(*(self._entries[key] for key in set(map(_use_key, items))))
        return self.facts.about(codes, entries)

    def _questions(self, item: Coefficient) -> Collection[str]:
        codes = set(item.supporting_questions)
        if item.found:
            # The row's label already has any answer that the row names exactly.
            conditions = zip(item.found.table.keys, item.found.row.conditions, strict=True)
            codes.update(key for key, condition in conditions if _is_wide(condition))
        return codes & self.book.questions.keys()

    @cached_property
    def _entries(self) -> dict[Hashable, set[int]]:
        """The insured entries that have each use of a coefficient on some line."""
        found: dict[Hashable, set[int]] = defaultdict(set)
        for risk in by_risk(self.rating):
            for total in risk.split(risk.pricings):
                pricing = total.first.pricing
                for item in pricing.additions + pricing.coefficients:
                    found[_use_key(item)].update(total.entries)
        return found

    def _scope(self, item: Coefficient) -> str:
        """Describe the persons and risks that a choice is limited to, if it is limited."""
        limits = []
        if item.is_personal:
            limits.append(self.audience.names(self.owners[item.choice]))
        elif item.field.startswith("groups."):
            limits.append(describe_group(self.groups[int(item.field.split(".")[1])]))
        if risks := [self.book.risks[code] for code in item.choice.risks]:
            limits.append(", ".join(show(risk.label or risk.name) for risk in risks))
        return "; ".join(limits)


def _owner(item: Coefficient) -> Hashable:
    """Return a key that is equal for one choice, and for persons' own choices that are alike."""
    return "" if item.is_personal else item.field, item.choice


def _use_key(item: Coefficient) -> Hashable:
    return _owner(item), option_key(item), item.found


def _title(item: Coefficient) -> str:
    if item.option and item.option.band and not item.option.name:
        return f"{show(item.factor)}: {show(item.option.band)}"
    return show(title(item))


def _is_wide(condition: Condition) -> bool:
    """Return whether a row's condition is a band or a list, which several answers can meet."""
    if isinstance(condition, Band):
        return condition.low != condition.high
    return condition is not None and len(condition) > 1


def _numbers(items: Sequence[Coefficient]) -> list[str]:
    """Name the numbers that selected the band or went into the formula."""
    factor, choice = items[0].factor, items[0].choice
    if inputs := dict(choice.inputs):
        return [f"{show(item.name)}: {show(inputs[item.code])}" for item in factor.inputs]
    if not (numbers := [item.input for item in items if item.input is not None]):
        return []
    text = stated_number(factor, Range(min(numbers), max(numbers)))
    is_typed = any(item.choice.input is not None for item in items)
    if factor.band_source is BandSource.INPUT_OR_TERM and not is_typed:
        return [_("%(number)s (the period of cover)") % {"number": text}]
    return [text]
