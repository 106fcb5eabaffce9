"""Render a stored quote's documents, in the active language."""

from collections.abc import Sequence
from datetime import datetime

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from tariffs.rating import Rating
from underwriting.documents.alternatives import render_alternatives, render_alternatives_in_word
from underwriting.documents.base import QuoteDocument, QuoteRecord, Signatory
from underwriting.documents.client import ClientQuote
from underwriting.documents.justification import TariffJustification
from underwriting.documents.schedule import Schedule
from underwriting.documents.word import render_word
from underwriting.office.roles import full_name
from underwriting.quotes.models import Quote, Status
from underwriting.quotes.services.checks import quote_warnings
from underwriting.quotes.services.offer_terms import MAX_TEXT, plan_of


def client_quote_pdf(quote: Quote, rating: Rating) -> bytes:
    return ClientQuote(quote_record(quote, rating), rating).render()


def client_quote_docx(quote: Quote, rating: Rating) -> bytes:
    offer = ClientQuote(quote_record(quote, rating), rating)
    return render_word(offer.template_name, offer.context, offer.title, [offer])


def justification_pdf(quote: Quote, rating: Rating) -> bytes:
    return TariffJustification(quote_record(quote, rating), rating).render()


def schedule_xlsx(quote: Quote, rating: Rating) -> bytes:
    return Schedule(quote_record(quote, rating), rating).render()


def options_pdf(options: Sequence[tuple[Quote, Rating]]) -> bytes:
    """Return one PDF that compares the given alternatives."""
    return render_alternatives(_offers(options))


def options_docx(options: Sequence[tuple[Quote, Rating]]) -> bytes:
    return render_alternatives_in_word(_offers(options))


def _offers(options: Sequence[tuple[Quote, Rating]]) -> list[ClientQuote]:
    return [ClientQuote(quote_record(quote, rating), rating) for quote, rating in options]


def quote_record(quote: Quote, rating: Rating) -> QuoteRecord:
    """Copy what the documents print from a quote into a plain record."""
    # A referral is internal to the insurer, so the client sees a referred quote as a draft.
    status = Status(quote.status) if quote.number else Status.DRAFT
    return QuoteRecord(
        title=str(quote),
        number=quote.number,
        status=str(status.label),
        alternative=quote.option,
        alternative_name=quote.option_name,
        policyholder=quote.policyholder,
        tax_number=quote.tax_number,
        address=quote.address,
        broker=quote.broker,
        special_conditions=_within_limit(quote.special_conditions),
        subjectivities=_within_limit(quote.subjectivities),
        excluded=_within_limit(quote.excluded),
        payment_plan=plan_of(quote),
        underwriter=full_name(quote.issued_by or quote.author),
        issued_at=quote.issued_at,
        valid_until=quote.valid_until,
        anonymised_at=quote.anonymised_at,
        signatories=_signatories(quote),
        warnings=tuple(quote_warnings(quote, rating)),
    )


def _within_limit(text: str) -> str:
    """Cut a draft's text that is too long to be issued, so that its preview is still quick."""
    return text[:MAX_TEXT] + "…" * (len(text) > MAX_TEXT)


def _signatories(quote: Quote) -> tuple[Signatory, ...]:
    pricer, priced_at = _last_pricing(quote)
    drafter = quote.author if quote.author != pricer else None
    acts = (
        (_("Drafted by"), drafter, quote.created_at),
        (_("Priced by"), pricer, priced_at),
        (_("Approved by"), quote.approved_by, quote.approved_at),
        (_("Issued by"), quote.issued_by, quote.issued_at),
    )
    return tuple(Signatory(role, full_name(user), at) for role, user, at in acts if user)


def _last_pricing(quote: Quote) -> tuple[User | None, datetime]:
    """Return who priced the quote and when. An approver's correction of a text does not count."""
    if quote.edited_by != quote.approved_by:
        return quote.edited_by, quote.edited_at
    changes = [(event.user, event.at) for event in quote.events.all() if event.changes_price]
    return changes[-1] if changes else (quote.author, quote.created_at)


# Release 1.0 published these three classes, which take a `Quote` in place of its record.


class Priced(QuoteDocument):
    def __init__(self, quote: Quote, rating: Rating) -> None:
        super().__init__(quote_record(quote, rating), rating)


class Offer(Priced, ClientQuote):
    pass


class Justification(Priced, TariffJustification):
    pass
