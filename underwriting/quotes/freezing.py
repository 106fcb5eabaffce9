"""The files that an issued quote keeps."""

import hashlib
import json

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from tariffs.rating import Rating
from tariffs.results import problem_json, rates_json
from underwriting.quotes.models import Document, Quote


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
