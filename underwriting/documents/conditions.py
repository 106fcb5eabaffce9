"""The conditions of a quote: the client wording of its factors, and where each one applies."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from itertools import chain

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


class Conditions:
    def __init__(self, document: QuoteDocument) -> None:
        self.document, self.book = document, document.book
        self.insured = document.rating.application.insured
        self.totals = {total.risk.code: total for total in by_risk(document.rating)}

    @cached_property
    def items(self) -> list[Item]:
        """The conditions under their headings, in the filing's order."""
        headed: dict[str, list[tuple[str, str]]] = defaultdict(list)
        for (heading, text), lines in self._lines.items():
            headed[heading].append((text, self._scope(lines)))
        return [
            _item(heading or _("Other conditions"), headed[heading])
            for heading in sorted(headed, key=lambda heading: not heading)
        ]

    @cached_property
    def of_entries(self) -> dict[int, list[str]]:
        """The conditions that do not hold for everyone, by insured entry."""
        found = defaultdict(list)
        for (heading, text), lines in self._lines.items():
            for entry in set().union(*lines.values()) if not self._for_everyone(lines) else ():
                found[entry].append(f"{heading}: {text}" if heading else text)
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


def _item(heading: str, lines: Sequence[tuple[str, str]]) -> Item:
    """Return the wordings of one heading. A scope that all of them share is stated once."""
    scope, *others = {scope for _text, scope in lines}
    if others:
        return Item(heading, list(_each_with_scope(lines)))
    note = "{}: {}".format(_("Applies to"), scope) if scope else ""
    return Item(heading, [text for text, _scope in lines], note)


def _each_with_scope(lines: Sequence[tuple[str, str]]) -> Iterator[str]:
    for text, scope in lines:
        yield f"{text.removesuffix('.')} ({scope})" if scope else text
