"""What the client receives. No reasons, coefficients, loads, statistics or warnings."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from tariffs.display import money, show
from tariffs.printing.pdf import render_pdf
from tariffs.rating import Rating
from underwriting.documents.letterhead import letterhead
from underwriting.documents.priced import Priced
from underwriting.documents.words import in_words
from underwriting.quotes.models import Quote


class Offer(Priced):
    @property
    def premium_in_words(self) -> str:
        return in_words(self.premium, self.currency)

    @cached_property
    def conditions(self) -> list[tuple[str, str]]:
        return self.choices.conditions()


class Comparison(NamedTuple):
    """One row of the table of options: a cell for each, empty where the option lacks the item."""

    title: str
    cells: list[str]

    @property
    def differs(self) -> bool:
        return len(set(self.cells)) > 1


def client_quote_pdf(quote: Quote, rating: Rating) -> bytes:
    context = letterhead([quote]) | {"quote": quote, "priced": Offer(quote, rating)}
    return render_pdf("documents/client_quote.html", context)


def options_pdf(options: Sequence[tuple[Quote, Rating]]) -> bytes:
    """The options side by side, then each in full."""
    offers = [Offer(quote, rating) for quote, rating in options]
    context = letterhead(offer.quote for offer in offers) | {
        "quote": offers[0].quote,
        "offers": offers,
        "terms": _side_by_side([dict(offer.terms) for offer in offers]),
        "sums": _side_by_side([_sums(offer) for offer in offers]),
        "conditions": _side_by_side([dict(offer.conditions) for offer in offers]),
    }
    return render_pdf("documents/options.html", context)


def _side_by_side(columns: Sequence[dict[str, str]]) -> list[Comparison]:
    keys = dict.fromkeys(key for column in columns for key in column)
    return [Comparison(key, [column.get(key, "") for column in columns]) for key in keys]


def _sums(offer: Offer) -> dict[str, str]:
    found = {}
    for cover in offer.covers:
        ends = {end for row in cover.rows for end in row.sums}
        figures = (money(end, offer.currency) for end in sorted({min(ends), max(ends)}))
        found[show(cover.risk)] = " – ".join(figures)
    return found
