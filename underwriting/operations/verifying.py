"""Proving that an issued quote still prices, and still reads, as it did when it was issued."""

import hashlib
import json
from collections.abc import Iterator
from decimal import Decimal
from itertools import zip_longest

from django.core.files.storage import default_storage
from django.db import connection
from PIL import Image

from tariffs.display import show
from tariffs.rating import Rating
from tariffs.results import Json
from underwriting.office.models import Insurer
from underwriting.quotes.freezing import frozen_rating
from underwriting.quotes.issuing import PDFS
from underwriting.quotes.models import Document, Quote
from underwriting.quotes.pricing import rating_of

Line = tuple[int, str, Decimal, Decimal]

REPAIR = "Keep the earlier backups: a lost or damaged file can be copied from their files/ folder."


def logo_problem() -> str:
    """Empty unless the insurer's logo is lost or is no longer a picture."""
    # `backup` also asks, and may run on a database that has not been migrated.
    if Insurer._meta.db_table not in connection.introspection.table_names():
        return ""
    if not (name := Insurer.objects.order_by("pk").values_list("logo", flat=True).first()):
        return ""
    try:
        with default_storage.open(name) as file:
            # `verify` checks a PNG's checksums, and `load` finds a JPEG that is cut short.
            Image.open(file).verify()
            Image.open(file).load()
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        state = "damaged" if default_storage.exists(name) else "missing"
        return f"The logo {name} is {state}. Upload it again in the insurer's details."
    return ""


def differences(quote: Quote) -> list[str]:
    """Empty if all is well. No difference names a person."""
    rating, found = rating_of(quote), []
    documents = {document.kind: document for document in quote.documents.all()}
    expected = [*PDFS, Document.Kind.RATING]
    if len(rating.application.insured) > 1:
        expected.append(Document.Kind.SCHEDULE)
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


def _price_differences(quote: Quote, rating: Rating, frozen: Json | None) -> Iterator[str]:
    if rating.premium is None:
        first = rating.errors[0]
        yield f"it is now refused at {first.field}: {show(first.message)}"
        return
    now = f"{rating.premium:f} {rating.currency}"
    if (quote.premium, quote.currency) != (rating.premium, rating.currency):
        yield f"it is recorded at {quote.premium:f} {quote.currency} but prices at {now}"
    if frozen is None:
        return
    if (Decimal(frozen["premium"]), frozen["currency"]) != (rating.premium, rating.currency):
        yield f"it was issued at {frozen['premium']} {frozen['currency']} but prices at {now}"
    pairs = zip_longest(_lines(frozen), _lines(json.loads(frozen_rating(rating))))
    if moved := [(was, is_now) for was, is_now in pairs if was != is_now]:
        was, is_now = map(_describe, moved[0])
        yield f"lines that differ: {len(moved)}; the first was {was} and is now {is_now}"


def _lines(frozen: Json) -> Iterator[Line]:
    """The figures alone: a later release may word the steps differently."""
    for insured, place, premium in frozen["lines"]:
        rate = frozen["rates"][place]
        yield insured, rate["risk"], Decimal(rate["rate"]), Decimal(premium)


def _describe(line: Line | None) -> str:
    return "insured.{} {} at {:f}% = {:f}".format(*line) if line else "absent"
