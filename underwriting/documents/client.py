"""What the client receives. No reasons, coefficients, loads, statistics or warnings."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.formats.display import NBSP, currency_sign, show
from tariffs.formats.printing.pdf import render_pdf
from tariffs.rating import Rating
from tariffs.rating.limits import MONEY_PLACES
from underwriting.documents.letterhead import letterhead
from underwriting.documents.priced import Priced
from underwriting.documents.words import in_words
from underwriting.quotes.models import Quote, Status


class Offer(Priced):
    @property
    def premium_in_words(self) -> str:
        return in_words(self.premium, self.currency)

    @cached_property
    def conditions(self) -> dict[str, list[str]]:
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
    """The options side by side, then each in full.

    Each option is a quote of its own, so anything may differ between them, even the policyholder.
    Only what they all share is printed outside an option's column and section.
    """
    offers = [Offer(quote, rating) for quote, rating in options]
    parties = [_parties(offer) for offer in offers]
    context = letterhead(offer.quote for offer in offers) | {
        "offers": offers,
        "policyholder": _shared(offer.quote.policyholder for offer in offers),
        "underwriter": _shared(offer.underwriter for offer in offers),
        "one_client": len({_client(offer.quote) for offer in offers}) == 1,
        "parties": [row for row in _side_by_side(parties) if row.differs],
        "terms": _side_by_side([dict(offer.terms) for offer in offers]),
        "sums": _side_by_side([_sums(offer) for offer in offers]),
        "conditions": _side_by_side([_ticks(offer) for offer in offers]),
    }
    return render_pdf("documents/options.html", context)


def _shared(values: Iterable[str]) -> str:
    distinct = set(values)
    return distinct.pop() if len(distinct) == 1 else ""


def _client(quote: Quote) -> tuple[str, str, str]:
    return quote.policyholder, quote.tax_number, quote.address


def _parties(offer: Offer) -> dict[str, str]:
    quote = offer.quote
    # A referral is the insurer's own business: to the client, the quote is still a draft.
    status = Status(quote.status) if quote.number else Status.DRAFT
    return {
        _("Policyholder"): quote.policyholder,
        _("INN"): quote.tax_number,
        _("Underwriter"): offer.underwriter,
        _("Status"): str(status.label),
    }


def _side_by_side(columns: Sequence[dict[str, str]]) -> list[Comparison]:
    keys = dict.fromkeys(key for column in columns for key in column)
    return [Comparison(key, [column.get(key, "") for column in columns]) for key in keys]


def _sums(offer: Offer) -> dict[str, str]:
    found = {}
    for cover in offer.covers:
        ends = {end for row in cover.rows for end in row.sums}
        figures = (_round_sum(end) for end in sorted({min(ends), max(ends)}))
        found[show(cover.risk)] = " – ".join(figures) + NBSP + currency_sign(offer.currency)
    return found


def _round_sum(amount: Decimal) -> str:
    """Five options stand side by side only without the zeros of the kopecks."""
    return show(int(amount) if amount == int(amount) else round(amount, MONEY_PLACES))


def _ticks(offer: Offer) -> dict[str, str]:
    return {
        f"{factor}: {detail}" if factor else detail: "✓"
        for factor, details in offer.conditions.items()
        for detail in details
    }
