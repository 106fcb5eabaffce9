"""The client's documents. They omit reasons, coefficients, loads, statistics and warnings."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.catalogue.labels import sum_currency
from tariffs.formats.display import NBSP, currency_sign, show
from tariffs.formats.printing.pdf import render_pdf
from tariffs.rating.limits import MONEY_PLACES
from underwriting.documents.audience import shared
from underwriting.documents.base import QuoteDocument, QuoteRecord, letterhead
from underwriting.documents.rows import CoverRows, by_kind
from underwriting.documents.words import in_words


class ClientQuote(QuoteDocument):
    template_name = "documents/client_quote.html"

    @cached_property
    def covers(self) -> list[CoverRows]:
        return [by_kind(cover, self.audience, self.facts) for cover in super().covers]

    @property
    def premium_in_words(self) -> str:
        return in_words(self.premium, self.currency)

    @cached_property
    def conditions(self) -> dict[str, list[str]]:
        return self.choices.conditions()


class Comparison(NamedTuple):
    """A table row with a cell for each alternative, empty if the alternative lacks the item."""

    title: str
    cells: list[str]

    @property
    def differs(self) -> bool:
        return len(set(self.cells)) > 1


def render_alternatives(offers: Sequence[ClientQuote]) -> bytes:
    """Return a PDF that shows the alternatives side by side, then each in full.

    Each alternative is a separate quote, so anything may differ, even the policyholder. Only what
    they all share is printed outside an alternative's own column and section.
    """
    parties = [_parties(offer) for offer in offers]
    context = letterhead(offer.quote for offer in offers) | {
        "offers": offers,
        "policyholder": shared(offer.quote.policyholder for offer in offers),
        "underwriter": shared(offer.underwriter for offer in offers),
        "one_client": len({_client(offer.quote) for offer in offers}) == 1,
        "parties": [row for row in _side_by_side(parties) if row.differs],
        "terms": _side_by_side([dict(offer.terms) for offer in offers]),
        "answers": _side_by_side([_answers(offer) for offer in offers]),
        "counts_answers": any(offer.facts.varying for offer in offers),
        "sums": _side_by_side([_sums(offer) for offer in offers]),
        "conditions": _side_by_side([_ticks(offer) for offer in offers]),
    }
    return render_pdf("documents/alternatives.html", context)


def _answers(offer: ClientQuote) -> dict[str, str]:
    return {row.title: "\n".join(row.lines) for row in offer.facts.of_policy + offer.facts.summary}


def _client(quote: QuoteRecord) -> tuple[str, str, str]:
    return quote.policyholder, quote.tax_number, quote.address


def _parties(offer: ClientQuote) -> dict[str, str]:
    quote = offer.quote
    return {
        _("Policyholder"): quote.policyholder,
        _("INN"): quote.tax_number,
        _("Underwriter"): offer.underwriter,
        _("Status"): quote.status,
    }


def _side_by_side(columns: Sequence[dict[str, str]]) -> list[Comparison]:
    keys = dict.fromkeys(key for column in columns for key in column)
    return [Comparison(key, [column.get(key, "") for column in columns]) for key in keys]


def _sums(offer: ClientQuote) -> dict[str, str]:
    found = {}
    for cover in offer.covers:
        ends = {end for row in cover.rows for end in row.sums}
        figures = (_round_sum(end) for end in sorted({min(ends), max(ends)}))
        sign = currency_sign(sum_currency(cover.risk, offer.currency))
        found[show(cover.risk)] = " – ".join(figures) + NBSP + sign
    return found


def _round_sum(amount: Decimal) -> str:
    """Format a sum without zero kopecks, so that five alternatives fit across the page."""
    return show(int(amount) if amount == int(amount) else round(amount, MONEY_PLACES))


def _ticks(offer: ClientQuote) -> dict[str, str]:
    return {
        f"{factor}: {detail}" if factor else detail: "✓"
        for factor, details in offer.conditions.items()
        for detail in details
    }
