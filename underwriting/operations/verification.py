"""Verify that an issued quote still has the price and the documents that it was issued with."""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from itertools import zip_longest

from django.conf import settings
from django.core.files.storage import default_storage
from django.db import connection

from tariffs.catalogue.load import book_for
from tariffs.formats.display import problem_text, show
from tariffs.rating import Rating, editions, rate
from underwriting.office.models import Insurer
from underwriting.quotes.models import Document, Note, Quote
from underwriting.quotes.services.issuing import PDFS, FrozenRating, frozen_rating
from underwriting.quotes.services.pricing import application_of, rating_of
from underwriting.system.storage import intact_content

# The insured entry, the risk, the rate, its unit's sign and the premium.
Line = tuple[int, str, Decimal, str, Decimal]

REPAIR = "Keep the earlier backups: a lost or damaged file can be copied from their files/ folder."


def logo_problem() -> str:
    """Return a message if the insurer's logo is lost or damaged, or else an empty string."""
    name = _insurer_file("logo")
    return _upload_again("logo", name) if name and not Insurer(logo=name).printed_logo() else ""


def letterhead_problems() -> list[str]:
    """Return a message for the logo, and for each Word template, that is lost or damaged."""
    problems = list(filter(None, [logo_problem()]))
    for language, _name in settings.LANGUAGES:
        field = f"word_template_{language}"
        if lost := Insurer(**{field: _insurer_file(field)}).lost_word_template(language):
            problems.append(_upload_again("Word template", lost))
    return problems


def _insurer_file(field: str) -> str:
    # `backup` also calls this, and may run on a database that has not been migrated.
    table, introspection = Insurer._meta.db_table, connection.introspection
    if table not in introspection.table_names():
        return ""
    with connection.cursor() as cursor:
        if field not in (each.name for each in introspection.get_table_description(cursor, table)):
            return ""
    return Insurer.objects.order_by("pk").values_list(field, flat=True).first() or ""


def _upload_again(what: str, name: str) -> str:
    state = "damaged" if default_storage.exists(name) else "missing"
    return f"The {what} {name} is {state}. Upload it again in the insurer's details."


def attachment_problems() -> Iterator[str]:
    """Yield a message for each attachment that is lost or damaged, on a quote of any status."""
    attached = Note.objects.with_files()
    for pk, name, digest in list(attached.values_list("pk", "file", "sha256")):
        # The note may have been removed since it was listed.
        if intact_content(name, digest) is None and (note := attached.filter(pk=pk).first()):
            yield f"{note.quote}: the attachment {name} is missing or has changed"


def differences(quote: Quote) -> list[str]:
    """Return a message for each difference from the quote as issued. None names a person."""
    rating, found = rating_of(quote), []
    documents = {document.kind: document for document in quote.documents.all()}
    expected = [*PDFS, Document.Kind.RATING]
    if len(rating.application.insured) > 1:
        expected.append(Document.Kind.SCHEDULE)
    if _follows_a_word_file(documents.values()):
        expected.append(Document.Kind.CLIENT_QUOTE_WORD)
    found += [
        f"it has no document of the kind “{kind}”" for kind in expected if kind not in documents
    ]
    frozen = None
    for kind, document in documents.items():
        try:
            with document.file.open("rb") as file:
                content = file.read()
        except OSError:
            found.append(f"{document.file.name} is missing or unreadable")
            continue
        if hashlib.sha256(content).hexdigest() != document.sha256:
            found.append(f"{document.file.name} has changed")
        elif kind == Document.Kind.RATING:
            frozen = json.loads(content)
    return [*found, *_price_differences(quote, rating, frozen)]


def _follows_a_word_file(documents: Iterable[Document]) -> bool:
    """Return whether the quote issued before this one has a Word file. Release 1.0 made none."""
    first = min((document.pk for document in documents), default=0)
    previous = Document.objects.filter(pk__lt=first).values_list("quote", flat=True).last()
    return Document.objects.filter(quote=previous, kind=Document.Kind.CLIENT_QUOTE_WORD).exists()


def correction_note(quote: Quote) -> str:
    """Return a note if a later correction to the engine would change the price, or else ""."""
    if quote.edition >= editions.EDITION:
        return ""
    then, now = rating_of(quote), rate(book_for(quote.version), application_of(quote))
    if then.premium == now.premium and _figures(then) == _figures(now):
        return ""
    if now.premium is None:
        today = f"today it would be refused at {problem_text(now.errors[0])}"
    else:
        today = f"today it would cost {now.premium:f} {now.currency}."
    corrections = [
        show(correction.description)
        for correction in editions.CORRECTIONS
        if not correction.applies_in(quote.edition)
        and _CORRECTED[correction](then) != _CORRECTED[correction](now)
    ]
    issued = f"issued at {quote.premium:f} {quote.currency} before a correction"
    return " ".join([f"{issued}; {today}", *corrections])


def _figures(rating: Rating) -> list[Decimal]:
    return [line.premium for line in rating.lines]


def _term_shares(rating: Rating) -> object:
    covers = rating.policy.covers.values() if rating.policy else ()
    return [cover.share and (cover.share.value, cover.share.divisor) for cover in covers]


def _allowed_values(rating: Rating) -> object:
    return {choice.field: choice.allowed for choice in rating.choices}


# The part of a rating that each correction can change, to tell which of them affects a quote.
_CORRECTED: dict[editions.Correction, Callable[[Rating], object]] = {
    editions.SOONEST_TERM_STEP: _term_shares,
    editions.FIXED_CURRENCY_VALUE: _allowed_values,
}


def _price_differences(quote: Quote, rating: Rating, frozen: FrozenRating | None) -> Iterator[str]:
    if rating.premium is None:
        first = rating.errors[0]
        yield f"it is now refused at {problem_text(first)}"
        return
    now = f"{rating.premium:f} {rating.currency}"
    if (quote.premium, quote.currency) != (rating.premium, rating.currency):
        yield f"it is recorded at {quote.premium:f} {quote.currency} but prices at {now}"
    if frozen is None:
        return
    if (Decimal(frozen["premium"]), frozen["currency"]) != (rating.premium, rating.currency):
        yield f"it was issued at {frozen['premium']} {frozen['currency']} but prices at {now}"
    current: FrozenRating = json.loads(frozen_rating(rating))
    if (before := _adjustments(frozen)) != (after := _adjustments(current)):
        yield f"its adjustments were {before} and are now {after}"
    pairs = zip_longest(_lines(frozen), _lines(current))
    if moved := [(was, is_now) for was, is_now in pairs if was != is_now]:
        was, is_now = map(_describe, moved[0])
        yield f"lines that differ: {len(moved)}; the first was {was} and is now {is_now}"


def _lines(frozen: FrozenRating) -> Iterator[Line]:
    """Yield only each line's figures, since a later release may word the steps differently."""
    for insured, place, premium in frozen["lines"]:
        applied = frozen["rates"][place]
        sign = f" {frozen['currency']}" if "rate_unit" in applied else "%"
        yield insured, applied["risk"], Decimal(applied["rate"]), sign, Decimal(premium)


def _adjustments(frozen: FrozenRating) -> str:
    listed = (f"{item['kind']} {item['amount']}" for item in frozen.get("adjustments", ()))
    return ", ".join(listed) or "none"


def _describe(line: Line | None) -> str:
    return "insured.{} {} at {:f}{} = {:f}".format(*line) if line else "absent"
