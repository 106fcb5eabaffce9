"""The conditions of a quote: the client wording of its factors, and where each one applies."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache, cached_property
from itertools import chain
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.formats.display import show
from tariffs.formats.wording import client_wording
from tariffs.rating.coefficients import Coefficient
from tariffs.rating.summary import by_risk
from underwriting.documents.audience import SHORT_LIST
from underwriting.documents.base import QuoteDocument
from underwriting.documents.client_names import head_count, name_covers, name_entry
from underwriting.documents.content import Item

# A heading and a wording.
Condition = tuple[str, str]
# One heading lists no more conditions than this that hold for only some of the insured.
MAX_PARTIAL = 12


class Wording(NamedTuple):
    heading: str
    text: str
    # The insured and the covers to which it applies, unless that is all of them.
    scope: str = ""
    # Whether it holds for only some of those who have its covers.
    is_partial: bool = False

    @property
    def with_scope(self) -> str:
        return f"{self.text.removesuffix('.')} ({self.scope})" if self.scope else self.text


class Conditions:
    def __init__(self, document: QuoteDocument) -> None:
        self.document, self.book = document, document.book
        self.insured = document.rating.application.insured
        self.totals = {total.risk.code: total for total in by_risk(document.rating)}

    @cached_property
    def items(self) -> list[Item]:
        """The conditions under their headings, in the filing's order."""
        headed: dict[str, list[Wording]] = defaultdict(list)
        for wording in self.wordings:
            headed[wording.heading].append(wording)
        return [_item(heading, wordings) for heading, wordings in headed.items()]

    @cached_property
    def wordings(self) -> list[Wording]:
        """The conditions in order. Those without a heading come last."""
        partial = {key for key, lines in self._lines.items() if not self._for_everyone(lines)}
        counts = Counter(heading for heading, _text in partial)
        found: dict[Wording, None] = {}
        for (heading, text), lines in sorted(self._lines.items(), key=lambda pair: not pair[0][0]):
            title = heading or _("Other conditions")
            if (heading, text) in partial and counts[heading] > MAX_PARTIAL:
                found[Wording(title, _("individually, as stated in the schedule"))] = None
            else:
                found[Wording(title, text, self._scope(lines), (heading, text) in partial)] = None
        return list(found)

    @cached_property
    def of_entries(self) -> dict[int, list[str]]:
        """The conditions that do not hold for everyone, by insured entry."""
        covered = [total.risk for total in self.totals.values()]

        @cache
        def stated(heading: str, text: str, risks: tuple[str, ...]) -> str:
            covers = name_covers(self.book, risks, covered) if len(risks) < len(covered) else ""
            return ": ".join(filter(None, [heading, Wording(heading, text, covers).with_scope]))

        found = defaultdict(list)
        for condition, lines in self._lines.items():
            for entry in set().union(*lines.values()) if not self._for_everyone(lines) else ():
                risks = tuple(code for code, entries in lines.items() if entry in entries)
                found[entry].append(stated(*condition, risks))
        return found

    @cached_property
    def _lines(self) -> dict[Condition, dict[str, set[int]]]:
        """The insured entries to which each condition applies, by risk."""
        worded = cache(_condition)
        found: dict[Condition, dict[str, set[int]]] = defaultdict(lambda: defaultdict(set))
        places: dict[Condition, tuple[int, int]] = {}
        for code, total in self.totals.items():
            for part in total.split(total.pricings):
                pricing = part.first.pricing
                # A coefficient that gives way to another of its set still states what is agreed.
                for item in chain(pricing.additions, pricing.coefficients, pricing.passed_over):
                    if condition := worded(item):
                        found[condition][code].update(part.entries)
                        if condition not in places:
                            places[condition] = self._place(item)
        return {condition: found[condition] for condition in sorted(found, key=places.__getitem__)}

    def _place(self, item: Coefficient) -> tuple[int, int]:
        option = list(item.factor.options).index(item.option.code) if item.option else 0
        return list(self.book.factors).index(item.factor.code), option

    def _for_everyone(self, lines: dict[str, set[int]]) -> bool:
        return all(len(lines[code]) == len(self.totals[code].entries) for code in lines)

    def _scope(self, lines: dict[str, set[int]]) -> str:
        """Say to whom and to which covers a condition applies, unless that is all of them."""
        entries = set().union(*lines.values())
        if all(lines[code] == entries.intersection(self.totals[code].entries) for code in lines):
            return self._rectangle(list(lines), entries)
        risks_of = defaultdict(list)
        for code, own in lines.items():
            risks_of[frozenset(own)].append(code)
        return "; ".join(self._rectangle(risks, set(own)) for own, risks in risks_of.items())

    def _rectangle(self, risks: Sequence[str], entries: set[int]) -> str:
        """Describe some entries together with some of their covers."""
        taken = [t.risk for t in self.totals.values() if not entries.isdisjoint(t.entries)]
        covered = [total.risk for total in self.totals.values()]
        covers = name_covers(self.book, risks, covered) if len(risks) < len(taken) else ""
        takers = set().union(*(self.totals[code].entries for code in risks))
        whom = self._whom(entries, takers) if entries != takers else ""
        return " – ".join(filter(None, [whom, covers]))

    def _whom(self, entries: set[int], takers: set[int]) -> str:
        """Describe `entries` so that the description fits no other of the `takers`."""
        insured, listed = self.insured, sorted(entries)
        categories = dict.fromkeys(insured[entry].category for entry in listed)
        others = takers - entries
        if all(categories) and not any(insured[entry].category in categories for entry in others):
            return ", ".join(categories)
        if len(entries) <= SHORT_LIST:
            return ", ".join(name_entry(insured, entry) for entry in listed)
        count = head_count(self.book, sum(insured[entry].count for entry in entries))
        return _("%(count)s, as marked in the schedule") % {"count": count}


def _condition(item: Coefficient) -> Condition | None:
    text = client_wording(item.factor, item.option, item.input, item.choice.inputs)
    return (show(item.factor.client_name), text) if text else None


def _item(heading: str, wordings: Sequence[Wording]) -> Item:
    """Return the wordings of one heading. A scope that all of them share is stated once."""
    scope, *others = {wording.scope for wording in wordings}
    if others:
        return Item(heading, [wording.with_scope for wording in wordings])
    note = _("Applies to: %(scope)s") % {"scope": scope} if scope else ""
    return Item(heading, [wording.text for wording in wordings], note)
