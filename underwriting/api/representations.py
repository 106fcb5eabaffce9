"""Serialise ratings and quotes for the API."""

from dataclasses import replace
from datetime import date, datetime
from typing import TypedDict

from django.http import HttpRequest
from django.urls import reverse

from tariffs.formats.results import ProblemJson, RatingJson, problem_json, rating_json
from tariffs.rating import Rating
from tariffs.rating.instalments import planned_instalments
from tariffs.rating.payload import ApplicationJson
from underwriting.quotes.models import Quote
from underwriting.quotes.services.checks import quote_warnings, unmet_demands
from underwriting.quotes.services.offer_terms import plan_of
from underwriting.quotes.services.pricing import rating_of, unfinished, whole_application

# With its steps a line is about half a kilobyte, and the largest list has millions of lines.
MAX_LINES = 100_000


class DocumentJson(TypedDict):
    kind: str
    url: str
    sha256: str


class InstalmentJson(TypedDict):
    due: date
    amount: str


class QuoteJson(TypedDict):
    """A quote in the API's answers. `schemas.Quote` describes the same keys to its users."""

    id: int
    url: str
    status: str
    edits: int
    number: str
    revision: int
    alternative: int
    alternative_name: str
    policy_number: str
    author: str
    issued_at: datetime | None
    valid_until: date | None
    policyholder: str
    tax_number: str
    address: str
    language: str
    broker: str
    special_conditions: str
    subjectivities: str
    excluded: str
    payment_plan: dict[str, object]
    instalments: list[InstalmentJson]
    version: int
    premium: str | None
    currency: str
    application: ApplicationJson
    rating: RatingJson
    unfinished: list[ProblemJson]
    warnings: list[ProblemJson]
    documents: list[DocumentJson]


def bounded_rating_json(rating: Rating) -> RatingJson:
    if len(rating.application.insured) * len(rating.columns) <= MAX_LINES:
        return rating_json(rating)
    return rating_json(replace(rating, columns=())) | {"lines_omitted": True}


def quote_json(request: HttpRequest, quote: Quote) -> QuoteJson:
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
        "alternative": quote.option,
        "alternative_name": quote.option_name,
        "policy_number": quote.policy_number,
        "author": quote.author.get_username(),
        "issued_at": quote.issued_at,
        "valid_until": quote.valid_until,
        "policyholder": quote.policyholder,
        "tax_number": quote.tax_number,
        "address": quote.address,
        "language": quote.language,
        "broker": quote.broker,
        "special_conditions": quote.special_conditions,
        "subjectivities": quote.subjectivities,
        "excluded": quote.excluded,
        "payment_plan": quote.payment_plan,
        "instalments": [
            {"due": part.due, "amount": f"{part.amount:f}"}
            for part in planned_instalments(plan_of(quote), rating)
        ],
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
