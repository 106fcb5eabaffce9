"""The whole form: filled from a stored draft, and read back into one."""

from dataclasses import dataclass
from typing import Self

from django.core.paginator import Page

from tariffs.rating import Rating
from tariffs.rating.book import RateBook
from underwriting.quotes.forms import choices, covers, insured, terms
from underwriting.quotes.forms.choices import POLICY, Reach
from underwriting.quotes.forms.data import FormData, FormParser
from underwriting.quotes.forms.listing import page_of_persons
from underwriting.quotes.models import Json, Quote
from underwriting.quotes.services.pricing import unfinished


@dataclass(frozen=True)
class QuoteForm:
    """Entries, and the draft that they spell."""

    entries: FormData
    reader: FormParser
    reach: Reach
    details: dict[str, str]
    application: Json
    persons: list[Json]

    @classmethod
    def read(cls, entries: FormData, book: RateBook, stored_persons: list[Json]) -> Self:
        reader, reach = FormParser(), reach_of(entries, book)
        bases = {book.risks[code].basis for code in reach.covered if code in book.risks}
        application: Json = {"product": book.product} | terms.read(reader, entries, bases)
        application["covers"] = covers.read(reader, entries, list(reach.covered))
        groups = insured.read_groups(reader, entries)
        if groups:
            application["groups"] = [group for _path, group in groups.values()]
        persons = list(stored_persons)
        owners = groups | insured.read_persons(reader, entries, persons)
        choices.read(reader, entries, reach, {POLICY: ("", application)} | owners)
        if (removed := entries.number("removed")) is not None:
            del persons[removed : removed + 1]
        details = terms.read_details(reader, entries)
        return cls(entries, reader, reach, details, application, [] if persons == [{}] else persons)

    @property
    def book(self) -> RateBook:
        return self.reach.book


def reach_of(entries: FormData, book: RateBook) -> Reach:
    return Reach(book, covers.ticked(entries, book), entries.text("currency"))


def filled(
    quote: Quote,
    book: RateBook,
    persons: list[Json],
    rating: Rating,
    posted: FormData | None = None,
) -> tuple[FormData, Page[int]]:
    """The entries of a stored draft: on a page just opened, or after the form was `posted`."""
    entries = FormData(parts={"view": posted.part("view")} if posted else {})
    terms.fill(entries, quote)
    covers.fill(entries, quote.application)
    view = entries.part("view")
    page = page_of_persons(view, rating, unfinished(quote, rating) if view.text("troubled") else ())
    owners = {POLICY: quote.application}
    owners |= insured.fill_groups(entries, quote.application.get("groups", []))
    owners |= insured.fill_persons(entries, persons or [{}], page)
    if posted:
        kept = {POLICY: POLICY} | insured.moved_owners(posted, entries)
        choices.carry_over(posted, entries, kept)
        owners = {key: owner for key, owner in owners.items() if key not in kept.values()}
    choices.fill(entries, reach_of(entries, book), owners)
    return entries, page
