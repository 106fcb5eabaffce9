"""One PDF of the alternatives that are offered together: side by side, then each in full.

Each alternative is a separate quote, so anything may differ, even the policyholder. Only what
they all share is printed outside an alternative's own column and section.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.formats.printing.pdf import render_pdf
from underwriting.documents.audience import shared
from underwriting.documents.base import letterhead
from underwriting.documents.client import ClientQuote
from underwriting.documents.client_names import client_name, sum_title
from underwriting.documents.content import Item, Section
from underwriting.documents.insured_sections import answer_items


class Comparison(NamedTuple):
    """A table row with a cell for each alternative, empty if the alternative lacks the item."""

    title: str
    cells: list[str]

    @property
    def differs(self) -> bool:
        return len(set(self.cells)) > 1


class Alternative(NamedTuple):
    """An offer, with what it does not share with the others."""

    offer: ClientQuote
    title: str
    parties: list[Item]
    sections: list[Section]


def render_alternatives(offers: Sequence[ClientQuote]) -> bytes:
    first = offers[0]
    parties = [item for item in first.parties if all(item in each.parties for each in offers)]
    common = [
        section
        for section in first.sections
        if section != first.cover and all(section in each.sections for each in offers)
    ]
    alternatives = [
        Alternative(
            offer,
            _title(offer),
            [item for item in offer.parties if item not in parties],
            [section for section in offer.sections if section not in common],
        )
        for offer in offers
    ]
    conditions = _side_by_side(_texts(offer.conditions.items) for offer in offers)
    context = letterhead(offer.quote for offer in offers) | {
        "offers": offers,
        "alternatives": alternatives,
        "common": common,
        "parties": parties,
        "policyholder": shared(offer.quote.policyholder for offer in offers),
        "underwriter": shared(offer.underwriter for offer in offers),
        "own_parties": [row for row in _side_by_side(map(_parties, offers)) if row.differs],
        "terms": _side_by_side(map(_terms, offers)),
        "counts_answers": any(offer.facts.varying for offer in offers),
        "sums_title": sum_title(risk for offer in offers for risk in offer.cover_table.risks),
        "sums": _side_by_side(map(_sums, offers)),
        "conditions": [row for row in conditions if row.differs],
        "closing": _side_by_side(_texts([each.payment_plan, each.validity]) for each in offers),
    }
    return render_pdf("documents/alternatives.html", context)


def _title(offer: ClientQuote) -> str:
    title = _("Alternative %(number)s") % {"number": offer.quote.alternative}
    return ". ".join(filter(None, [title, offer.quote.alternative_name]))


def _texts(items: Iterable[Item]) -> dict[str, str]:
    return {item.label: item.text for item in items}


def _terms(offer: ClientQuote) -> dict[str, str]:
    return _texts(offer.deal + answer_items(offer.facts.summary))


def _parties(offer: ClientQuote) -> dict[str, str]:
    quote = offer.quote
    return {
        _("Policyholder"): quote.policyholder,
        _("INN"): quote.tax_number,
        _("Underwriter"): offer.underwriter,
        _("Status"): quote.status,
    }


def _sums(offer: ClientQuote) -> dict[str, str]:
    """Return each cover's sum. Covers of one name are told apart by their sections."""
    table, book = offer.cover_table, offer.book
    names = [client_name(risk) for risk in book.risks.values()]
    found = {}
    for total in table.totals:
        name = client_name(total.risk)
        if names.count(name) > 1:
            name = f"{name} ({client_name(book.sections[total.risk.section])})"
        found[name] = table.sums(total, with_sign=True)
    return found


def _side_by_side(offered: Iterable[dict[str, str]]) -> list[Comparison]:
    columns = list(offered)
    keys = dict.fromkeys(key for column in columns for key in column)
    return [Comparison(key, [column.get(key, "") for column in columns]) for key in keys]
