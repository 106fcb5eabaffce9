"""Fill the whole form from a stored draft, and parse it back into one."""

from dataclasses import dataclass
from typing import Any, Self

from django.core.paginator import Page

from tariffs.rating import Rating
from tariffs.rating.book import RateBook
from tariffs.rating.payload import ApplicationJson, OwnerJson, PersonJson
from underwriting.quotes.forms import answers, choices, covers, insured, offer, terms
from underwriting.quotes.forms.answer_fields import all_fields, entry_fields
from underwriting.quotes.forms.choices import POLICY, Reach
from underwriting.quotes.forms.data import FormData, FormParser
from underwriting.quotes.forms.listing import page_of_persons
from underwriting.quotes.models import Quote
from underwriting.quotes.services.pricing import unfinished


@dataclass(frozen=True)
class QuoteForm:
    """The posted form data and the application parsed from it."""

    entries: FormData
    reader: FormParser
    reach: Reach
    details: dict[str, Any]
    application: ApplicationJson
    persons: list[PersonJson]

    @classmethod
    def read(cls, entries: FormData, book: RateBook, stored_persons: list[PersonJson]) -> Self:
        reader, reach = FormParser(), reach_of(entries, book)
        bases = {book.risks[code].basis for code in reach.covered if code in book.risks}
        application = ApplicationJson(product=book.product) | terms.read(reader, entries, bases)
        in_money = {code for code, risk in book.risks.items() if risk.in_money}
        application["covers"] = covers.read(reader, entries, reach.covered, in_money)
        groups = insured.read_groups(reader, entries)
        if groups:
            application["groups"] = [group for _path, group in groups.values()]
        persons = list(stored_persons)
        owners: dict[str, tuple[str, OwnerJson]] = {POLICY: ("", application), **groups}
        owners |= insured.read_persons(reader, entries, persons)
        choices.read(reader, entries, reach, owners)
        for key, row in _rows(entries).items():
            fields = entry_fields(book, row) if key.startswith("p") else all_fields(book, row)
            answers.read(reader, fields, *owners[key])
        if (removed := entries.number("removed")) is not None:
            del persons[removed : removed + 1]
        details = terms.read_details(reader, entries) | offer.read(reader, entries)
        return cls(entries, reader, reach, details, application, [] if persons == [{}] else persons)

    @property
    def book(self) -> RateBook:
        return self.reach.book


def _rows(entries: FormData) -> dict[str, FormData]:
    """Return the part of the form for the policy, each group and each entry, by its key."""
    rows = {f"{kind}{n}": row for kind in "gp" for n, row in entries.part(kind).numbered()}
    return {POLICY: entries, **rows}


def reach_of(entries: FormData, book: RateBook) -> Reach:
    return Reach(book, covers.ticked(entries, book), entries.text("currency"))


def filled(
    quote: Quote,
    book: RateBook,
    persons: list[PersonJson],
    rating: Rating,
    posted: FormData | None = None,
) -> tuple[FormData, Page[int]]:
    """Return a stored draft's form data and its page of persons.

    `posted` is the form that was just submitted, or None if the page is being opened.
    """
    entries = FormData(parts={"view": posted.part("view")} if posted else {})
    terms.fill(entries, quote)
    offer.fill(entries, quote)
    covers.fill(entries, quote.application)
    view = entries.part("view")
    page = page_of_persons(view, rating, unfinished(quote, rating) if view.text("troubled") else ())
    owners: dict[str, OwnerJson] = {POLICY: quote.application}
    owners |= insured.fill_groups(entries, quote.application.get("groups", []))
    owners |= insured.fill_persons(entries, persons or [{}], page)
    answering = owners | {f"p{index}": persons[index] for index in page if persons}
    for key, row in _rows(entries).items():
        answers.fill(row, book, answering.get(key, {}))
    if posted:
        kept = {POLICY: POLICY} | insured.moved_owners(posted, entries)
        choices.carry_over(posted, entries, kept)
        owners = {key: owner for key, owner in owners.items() if key not in kept.values()}
    choices.fill(entries, reach_of(entries, book), owners)
    return entries, page
