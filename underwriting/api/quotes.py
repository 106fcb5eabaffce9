"""The API's rating and quote calls. They use the same services as the pages."""

from http import HTTPStatus
from typing import Any

from django.contrib.auth.models import User
from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from ninja import Router
from ninja.params.functions import Header, Query
from ninja.responses import Response

from tariffs.catalogue.pricing import price
from tariffs.formats.display import money
from tariffs.formats.results import RatingJson
from tariffs.rating import read_application
from underwriting.api import schemas
from underwriting.api.auth import READ_TARIFFS, require
from underwriting.api.bodies import read_json
from underwriting.api.idempotency import create_once
from underwriting.api.models import RepricingNotice
from underwriting.api.representations import QuoteJson, bounded_rating_json, quote_json
from underwriting.api.schemas import EXAMPLE, answers, request_body
from underwriting.quotes.models import Document, Event, Quote
from underwriting.quotes.services import issuing
from underwriting.quotes.services.guards import Stale
from underwriting.quotes.services.issuing import download
from underwriting.quotes.services.state import (
    current_state,
    follow_tariff,
    require_unchanged,
)
from underwriting.quotes.views.common import Request

router = Router(tags=["Quotes"])

_IDEMPOTENCY_KEY: Any = Header(
    "",
    alias="Idempotency-Key",
    max_length=200,
    description="Any text unique to this quote. A retry with it returns the first quote.",
)
_EDITS: Any = Query(None, description="Refuse if the quote's `edits` is no longer this.")
_NEW_QUOTE = {"policyholder": "Example LLC", "language": "en", "application": EXAMPLE}
_FILE = {"description": "The file", "content": {"*/*": {}}}


@router.post(
    "/rate",
    response=answers({200: schemas.Rating}, 413, 422),
    openapi_extra=request_body(schemas.Application, EXAMPLE),
)
def rate(request: Request) -> HttpResponse:
    """Price an application. Nothing is stored."""
    require(request, *READ_TARIFFS)
    _version, rating = price(read_application(read_json(request)))
    status = HTTPStatus.UNPROCESSABLE_ENTITY if rating.errors else HTTPStatus.OK
    return _json(bounded_rating_json(rating), status)


@router.post(
    "/quotes",
    response=answers({200: schemas.Quote, 201: schemas.Quote}, 409, 413, 422),
    openapi_extra=request_body(schemas.NewQuote, _NEW_QUOTE),
)
def create_quote(request: Request, key: str = _IDEMPOTENCY_KEY) -> HttpResponse:
    """Store a priced application as a draft. A retry answers 200 instead of 201."""
    require(request, "quotes.add_quote")
    quote, created = create_once(request.user, read_json(request), key)
    status = HTTPStatus.CREATED if created else HTTPStatus.OK
    return _json(quote_json(request, current_state(quote)), status)


@router.get("/quotes/{id}", response=answers({200: schemas.Quote}, 404, 422))
def read_quote(request: Request, id: int) -> HttpResponse:
    """An open quote is priced on the version now in force for it; an issued one never changes."""
    require(request, "quotes.view_quote")
    quote = current_state(get_object_or_404(Quote, pk=id))
    return _json(quote_json(request, quote))


@router.post("/quotes/{id}/issue", response=answers({200: schemas.Quote}, 404, 409, 422))
def issue_quote(request: Request, id: int, edits: int | None = _EDITS) -> HttpResponse:
    """Give the quote its number and freeze its documents. A retry returns the issued quote."""
    require(request, "quotes.change_quote")
    user, quote = request.user, follow_tariff(get_object_or_404(Quote, pk=id))
    try:
        if edits is None:
            _announce_repricing(quote, user)
        else:
            require_unchanged(quote, edits)
        quote = issuing.issue_quote(quote, user)
    except Stale:
        _announce_repricing(follow_tariff(quote), user)
        if not quote.number or edits not in (None, quote.edits):
            raise
    return _json(quote_json(request, quote))


def _announce_repricing(quote: Quote, user: User) -> None:
    """Raise `Stale` with the new premium, once for each user after each repricing.

    A GET leaves no record, so this is the only proof that a caller who sends no `edits` has been
    shown the price.
    """
    repricing = quote.events.filter(kind=Event.Kind.REPRICED).last() if quote.is_editable else None
    if repricing and RepricingNotice.objects.get_or_create(user=user, event=repricing)[1]:
        # The log may be newer than the quote as it was read.
        quote.refresh_from_db()
        premium = "—" if quote.premium is None else money(quote.premium, quote.currency)
        text = _(
            "The quote has been repriced on tariff version %(version)s. Premium: %(premium)s."
            " Read the quote, then issue it."
        )
        raise Stale(text % {"version": quote.version.number, "premium": premium})


@router.get(
    "/quotes/{id}/documents/{kind}",
    response=answers({200: None}, 404, 422),
    openapi_extra={"responses": {200: _FILE}},
)
def read_document(request: Request, id: int, kind: Document.Kind) -> FileResponse:
    """A file frozen at issue. The quote's `documents` lists those that it has."""
    require(request, "quotes.view_quote")
    document = get_object_or_404(get_object_or_404(Quote, pk=id).documents, kind=kind)
    return download(document)


def _json(content: QuoteJson | RatingJson, status: HTTPStatus = HTTPStatus.OK) -> HttpResponse:
    return Response(content, status=status, json_dumps_params={"ensure_ascii": False})
