"""Ratings and quotes as the API gives them."""

from dataclasses import replace

from django.http import HttpRequest
from django.urls import reverse

from tariffs.formats.results import Json, problem_json, rating_json
from tariffs.rating import Rating
from underwriting.quotes.models import Quote
from underwriting.quotes.services.checks import unmet_demands
from underwriting.quotes.services.drafts import details_of
from underwriting.quotes.services.pricing import rating_of, unfinished, whole_application
from underwriting.quotes.services.warnings import quote_warnings

# With its steps a line is about half a kilobyte, and the largest list has millions of lines.
MAX_LINES = 100_000


def bounded_rating_json(rating: Rating) -> Json:
    if len(rating.application.insured) * len(rating.columns) <= MAX_LINES:
        return rating_json(rating)
    return rating_json(replace(rating, columns=())) | {"lines_omitted": True}


def quote_json(request: HttpRequest, quote: Quote) -> Json:
    rating = rating_of(quote)
    problems = unfinished(quote, rating, strict=False) if quote.is_editable else []
    demands = [] if quote.anonymised_at else unmet_demands(quote, rating)
    warnings = [*quote_warnings(quote, rating), *demands]
    return {
        "id": quote.pk,
        "url": request.build_absolute_uri(quote.get_absolute_url()),
        "status": quote.status,
        "edits": quote.edits,
        "number": quote.number,
        "revision": quote.revision,
        "policy_number": quote.policy_number,
        "author": quote.author.get_username(),
        "issued_at": quote.issued_at,
        "valid_until": quote.valid_until,
        **details_of(quote),
        "version": quote.version.number,
        "premium": None if quote.premium is None else f"{quote.premium:f}",
        "currency": quote.currency,
        "application": whole_application(quote.application, quote.persons()),
        "rating": bounded_rating_json(rating),
        "unfinished": [problem_json(rating, problem) for problem in problems],
        "warnings": [problem_json(rating, warning) for warning in warnings],
        "documents": [
            {
                "kind": document.kind,
                "url": request.build_absolute_uri(
                    reverse("api:read_document", args=[quote.pk, document.kind])
                ),
                "sha256": document.sha256,
            }
            for document in quote.documents.all()
        ],
    }
