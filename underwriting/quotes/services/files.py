"""The files that an issued quote keeps."""

import hashlib
import json
import logging
from io import BytesIO

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.http import FileResponse
from django.utils.translation import gettext as _

from tariffs.formats.results import problem_json, rates_json
from tariffs.rating import Rating
from underwriting.quotes.models import Document, Quote
from underwriting.system.storage import DamagedFile

logger = logging.getLogger(__name__)


def frozen_rating(rating: Rating) -> bytes:
    """The rating, compactly: a line is `[insured, index into rates, premium]`."""
    rates, places = rates_json(rating)
    content = {
        "premium": f"{rating.premium:f}",
        "currency": rating.currency,
        "warnings": [problem_json(rating, warning) for warning in rating.warnings],
        "rates": rates,
        "lines": [
            [line.insured, place, f"{line.premium:f}"]
            for line, place in zip(rating.lines, places, strict=True)
        ],
    }
    return json.dumps(content, ensure_ascii=False, separators=(",", ":")).encode()


def store(quote: Quote, kind: str, content: bytes) -> Document:
    """Write the file and return its unsaved record. A file with no record belongs to nothing."""
    digest = hashlib.sha256(content).hexdigest()
    name = f"quotes/{quote.pk}/{kind}-{digest[:16]}.{Document.EXTENSIONS[kind]}"
    stored = default_storage.save(name, ContentFile(content))
    return Document(quote=quote, kind=kind, file=stored, sha256=digest)


def download(document: Document) -> FileResponse:
    """The document exactly as it was issued, or `DamagedFile`."""
    try:
        with document.file.open("rb") as file:
            content = file.read()
    except OSError:
        fault = _("The file %(file)s of quote %(quote)s is missing or unreadable.")
    else:
        if hashlib.sha256(content).hexdigest() == document.sha256:
            return FileResponse(BytesIO(content), as_attachment=True, filename=document.filename)
        fault = _("The file %(file)s of quote %(quote)s is damaged: it is not what was issued.")
    logger.error("%s is lost or damaged. Copy it from a backup.", document.file.name)
    names = {"file": document.file.name, "quote": document.quote}
    advice = _("Ask your administrator to copy it from a backup.")
    raise DamagedFile(f"{fault % names} {advice}")
