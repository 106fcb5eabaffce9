"""Issue a quote: number it and freeze it with its files, all in one step or not at all."""

import hashlib
import json
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from datetime import timedelta
from io import BytesIO
from typing import NotRequired, TypedDict

from django.contrib.auth.models import User
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import transaction
from django.http import FileResponse
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from tariffs.formats.results import (
    AdjustmentJson,
    ProblemJson,
    RateJson,
    adjustments_json,
    problem_json,
    rates_json,
)
from tariffs.rating import PricedRating, Rating
from tariffs.rating.editions import EDITION
from underwriting.jobs.queue import Progress, unreported
from underwriting.office.models import Insurer
from underwriting.quotes.models import Document, Event, NumberSeries, Quote, Status
from underwriting.quotes.models.quote import EDITABLE
from underwriting.quotes.services.authority import Authority
from underwriting.quotes.services.documents import (
    client_quote_docx,
    client_quote_pdf,
    justification_pdf,
    schedule_xlsx,
)
from underwriting.quotes.services.guards import BeyondAuthority, Stale, log, require_status
from underwriting.quotes.services.outcomes import REVISABLE
from underwriting.quotes.services.pricing import finished_rating
from underwriting.quotes.services.register import remember_policyholder
from underwriting.quotes.services.state import locked
from underwriting.system.storage import DamagedFile

PDFS = {
    Document.Kind.JUSTIFICATION: justification_pdf,
    Document.Kind.CLIENT_QUOTE: client_quote_pdf,
}
# The documents that show the quote's number, and that a draft can preview.
PRINTED = PDFS | {Document.Kind.CLIENT_QUOTE_WORD: client_quote_docx}


def issuable_rating(quote: Quote, user: User, *, strict: bool = False) -> PricedRating:
    """Return the rating to issue, or raise `QuoteRefused`."""
    require_status(quote, EDITABLE)
    rating = finished_rating(quote, strict=strict)
    if beyond := Authority(user).breaches(quote):
        waiting = quote.status == Status.REFERRED
        advice = _("It is waiting for a senior.") if waiting else _("Refer the quote to a senior.")
        raise BeyondAuthority(" ".join([*beyond, advice]))
    return rating


def issue_quote(
    quote: Quote, user: User, report: Progress = unreported, *, strict: bool = False
) -> Quote:
    """Issue the quote. A second call raises `Stale`. For `strict`, see `unfinished()`."""
    rating = issuable_rating(quote, user, strict=strict)
    report(15)
    issued = _as_issued(quote, user)
    prefix = f"Q-{timezone.localdate(issued.issued_at).year}"
    issued.number = quote.revises.number if quote.revises else NumberSeries.peek(prefix)

    # Rendering is slow, so it is done before the lock, on the number that is next in line.
    with translation.override(quote.language):
        files = [store(issued, Document.Kind.RATING, frozen_rating(rating))]
        report(25)
        if len(rating.application.insured) > 1:
            files.append(store(issued, Document.Kind.SCHEDULE, schedule_xlsx(issued, rating)))
    report(80)
    printed, remark = _print(issued, rating), _template_remark(quote)
    try:
        with _locked_against_publishing(quote):
            if quote.revises_id:
                _supersede(quote.revises_id, user)
            elif (number := NumberSeries.take(prefix)) != issued.number:
                issued.number, misnumbered = number, printed
                printed = _print(issued, rating)
                _remove(misnumbered)
            issued.save()
            Document.objects.bulk_create([*printed, *reversed(files)])
            remember_policyholder(issued)
            log(issued, Event.Kind.ISSUED, user, remark)
    except Stale:
        _remove([*printed, *files])
        raise
    return issued


@contextmanager
def _locked_against_publishing(quote: Quote) -> Iterator[None]:
    """Lock the product too, so that no version is published between the check and the commit."""
    with transaction.atomic():
        quote.version.product.lock()
        with locked(quote, (quote.status,)):
            yield


def _as_issued(quote: Quote, user: User) -> Quote:
    issued = copy(quote)
    issued.status, issued.issued_by, issued.issued_at = Status.ISSUED, user, timezone.now()
    issued.edition = EDITION
    validity = timedelta(days=Insurer.current().validity_days)
    issued.valid_until = timezone.localdate(issued.issued_at) + validity
    issued.revision = quote.revises.revision + 1 if quote.revises else 1
    return issued


def _print(quote: Quote, rating: Rating) -> list[Document]:
    with translation.override(quote.language):
        return [store(quote, kind, render(quote, rating)) for kind, render in PRINTED.items()]


def _template_remark(quote: Quote) -> str:
    if not Insurer.current().lost_word_template(quote.language):
        return ""
    return _(
        "The insurer’s Word template is lost or damaged, so the Word file has the standard design. "
        "Tell your administrator."
    )


def _remove(documents: list[Document]) -> None:
    for document in documents:
        document.file.delete(save=False)


def _supersede(previous_id: int, user: User) -> None:
    previous = Quote.objects.get(pk=previous_id)
    require_status(previous, REVISABLE)
    previous.status = Status.SUPERSEDED
    previous.save()
    log(previous, Event.Kind.SUPERSEDED, user)


logger = logging.getLogger(__name__)


class FrozenRating(TypedDict):
    """The content of an issued quote's `rating` file."""

    premium: str
    currency: str
    warnings: list[ProblemJson]
    rates: list[RateJson]
    # Each line's insured entry, its index into `rates`, and its premium.
    lines: list[tuple[int, int, str]]
    adjustments: NotRequired[list[AdjustmentJson]]


def frozen_rating(rating: Rating) -> bytes:
    """Serialise the rating as a `FrozenRating`, which stores each distinct rate once."""
    rates, places = rates_json(rating)
    content: FrozenRating = {
        "premium": f"{rating.premium:f}",
        "currency": rating.currency,
        "warnings": [problem_json(rating, warning) for warning in rating.warnings],
        "rates": rates,
        "lines": [
            (line.insured, place, f"{line.premium:f}")
            for line, place in zip(rating.lines, places, strict=True)
        ],
    }
    if rating.adjustments:
        content["adjustments"] = adjustments_json(rating)
    return json.dumps(content, ensure_ascii=False, separators=(",", ":")).encode()


def store(quote: Quote, kind: str, content: bytes) -> Document:
    """Write the file and return its unsaved record. The file is unused until that is saved."""
    digest = hashlib.sha256(content).hexdigest()
    name = f"quotes/{quote.pk}/{kind}-{digest[:16]}.{Document.EXTENSIONS[kind]}"
    stored = default_storage.save(name, ContentFile(content))
    return Document(quote=quote, kind=kind, file=stored, sha256=digest)


def download(document: Document) -> FileResponse:
    """Return the document exactly as it was issued, or raise `DamagedFile`."""
    try:
        with document.file.open("rb") as file:
            content = file.read()
    except OSError:
        problem = _("The file %(file)s of quote %(quote)s is missing or unreadable.")
    else:
        if hashlib.sha256(content).hexdigest() == document.sha256:
            return FileResponse(BytesIO(content), as_attachment=True, filename=document.filename)
        problem = _("The file %(file)s of quote %(quote)s is damaged: it is not what was issued.")
    logger.error("%s is lost or damaged. Copy it from a backup.", document.file.name)
    names = {"file": document.file.name, "quote": document.quote}
    advice = _("Ask your administrator to copy it from a backup.")
    raise DamagedFile(f"{problem % names} {advice}")
