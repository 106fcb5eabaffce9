"""One document of the alternatives offered together: side by side, then each in full.

Each alternative is a separate quote, so anything may differ, even the policyholder. Only what
they all share is printed outside an alternative's own column and section.
"""

from collections.abc import Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.formats.printing.pdf import render_pdf
from underwriting.documents.audience import shared
from underwriting.documents.base import letterhead
from underwriting.documents.client import ClientQuote
from underwriting.documents.comparison import alternative_title, comparison
from underwriting.documents.content import Item, Section
from underwriting.documents.word import render_word

TEMPLATE = "documents/alternatives.html"


class Alternative(NamedTuple):
    """An offer, with what it does not share with the others."""

    offer: ClientQuote
    title: str
    parties: list[Item]
    sections: list[Section]


def render_alternatives(offers: Sequence[ClientQuote]) -> bytes:
    return render_pdf(TEMPLATE, _context(offers))


def render_alternatives_in_word(offers: Sequence[ClientQuote]) -> bytes:
    return render_word(TEMPLATE, _context(offers), _("Insurance alternatives"), offers)


def _context(offers: Sequence[ClientQuote]) -> dict[str, object]:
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
            alternative_title(offer),
            [item for item in offer.parties if item not in parties],
            [section for section in offer.sections if section not in common],
        )
        for offer in offers
    ]
    deal = [item for item in first.deal if all(item in each.deal for each in offers)]
    return letterhead(offer.quote for offer in offers) | {
        "offers": offers,
        "alternatives": alternatives,
        "common": common,
        "particulars": parties + deal,
        "policyholder": shared(offer.quote.policyholder for offer in offers),
        "underwriter": shared(offer.underwriter for offer in offers),
        "comparison": comparison(offers),
    }
