"""Create a draft from a request only once, however often the request is retried."""

import hashlib
import json
from http import HTTPStatus
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from tariffs.catalogue.pricing import price
from tariffs.formats.results import problem_json
from tariffs.rating import read_application
from tariffs.rating.fields import Fields
from tariffs.rating.instalments import PLAN, read_plan
from tariffs.rating.payload import ApplicationJson, PersonJson
from tariffs.rating.problems import Code, Problem, unknown
from underwriting.api.bodies import stored_form, stored_plan
from underwriting.api.errors import ApiError, error
from underwriting.api.models import IdempotencyKey
from underwriting.quotes.models import Quote
from underwriting.quotes.services.drafts import DETAIL_LENGTHS, DETAILS, create_draft
from underwriting.quotes.services.offer_terms import (
    OFFER_TERMS,
    TEXT_LENGTHS,
    offer_problems,
    tidy_text,
)
from underwriting.quotes.services.pricing import policyholder_problems


def create_once(user: User, body: object, key: str) -> tuple[Quote, bool]:
    """Return the quote, and whether this call created it."""
    digest = hashlib.sha256(json.dumps(body, sort_keys=True, default=str).encode()).hexdigest()
    if key and (earlier := _made_earlier(user, key, digest)):
        return earlier, False
    application, persons, details = _checked(body)
    try:
        with transaction.atomic():
            quote = create_draft(user, application, persons, **details)
            if key:
                IdempotencyKey.objects.create(
                    user=user, key=key, request_digest=digest, quote=quote
                )
    except IntegrityError:
        # An identical request, sent in parallel, committed first.
        if earlier := _made_earlier(user, key, digest):
            return earlier, False
        raise
    return quote, True


def _made_earlier(user: User, key: str, digest: str) -> Quote | None:
    used = IdempotencyKey.objects.filter(user=user, key=key).first()
    if used and used.request_digest != digest:
        why = _("This key was used for a different request. Send a new key.")
        raise ApiError(HTTPStatus.CONFLICT, error(Code.CONFLICT, why, "Idempotency-Key"))
    return used.quote if used else None


def _checked(body: object) -> tuple[ApplicationJson, list[PersonJson], dict[str, Any]]:
    """Validate the body. A program cannot edit a draft, so one without a premium is refused."""
    problems: list[Problem] = []
    fields = Fields(body, "", problems)
    fields.allow(("application", *DETAILS, *OFFER_TERMS))
    texts = {name: fields.text(name, longest) for name, longest in DETAIL_LENGTHS.items()}
    details = {name: text for name, text in texts.items() if text} | _offer_terms(fields)
    quote, languages = Quote(**details), list(dict(settings.LANGUAGES))
    if quote.language not in languages:
        problems.append(unknown("language", quote.language, languages))
    problems += [p for p in policyholder_problems(quote) if p.code != Code.REQUIRED]

    _version, rating = price(read_application(fields.child("application").data))
    if problems := [*problems, *offer_problems(quote, rating), *rating.errors]:
        errors = (problem_json(rating, problem) for problem in problems)
        raise ApiError(HTTPStatus.UNPROCESSABLE_ENTITY, *errors)
    return *stored_form(rating.application), details


def _offer_terms(fields: Fields) -> dict[str, Any]:
    plan, problems = read_plan(fields.child(PLAN).data)
    fields.problems += problems
    texts = {name: tidy_text(name, fields.text(name, most)) for name, most in TEXT_LENGTHS.items()}
    # A plan that is read only in part would give misleading errors.
    return texts | {PLAN: {} if problems else stored_plan(plan)}
