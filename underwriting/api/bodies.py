"""Read a request's JSON. The engine validates it, because the engine's errors are public."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from http import HTTPStatus
from typing import Any, cast

from django.http import HttpRequest
from django.utils.translation import gettext as _

from tariffs.formats.numbers import Unreadable
from tariffs.formats.results import parse_json
from tariffs.rating import Application
from tariffs.rating.application import Choice, GivenAnswer, Insured
from tariffs.rating.instalments import PaymentPlan
from tariffs.rating.payload import ApplicationJson, PersonJson
from tariffs.rating.problems import Code
from underwriting.api.errors import ApiError, error

# 200,000 persons, each with a name, a date of birth and sums of their own.
MAX_MEGABYTES = 50
# An application is nested at most 7 levels deep.
MAX_NESTING = 16


def read_json(request: HttpRequest) -> Any:
    content = request.read(MAX_MEGABYTES * 2**20 + 1)
    if len(content) > MAX_MEGABYTES * 2**20:
        why = _("The limit is %(limit)s MB. Nothing was saved.") % {"limit": MAX_MEGABYTES}
        raise ApiError(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, error(Code.INVALID, why))
    try:
        body = parse_json(content)
        _limit_nesting(body)
    except Unreadable as why:
        raise ApiError(HTTPStatus.BAD_REQUEST, error(Code.INVALID, str(why))) from None
    return body


def _limit_nesting(body: object) -> None:
    level: list[Any] = [body] if isinstance(body, dict | list) else []
    for _depth in range(MAX_NESTING):
        level = [
            child
            for parent in level
            for child in (parent.values() if isinstance(parent, dict) else parent)
            if isinstance(child, dict | list)
        ]
    if level:
        raise Unreadable(_("JSON may be nested %(limit)s levels deep.") % {"limit": MAX_NESTING})


def stored_form(application: Application) -> tuple[ApplicationJson, list[PersonJson]]:
    """Return the application and its persons as normalised JSON, for a quote to store.

    The quote page then never has to handle a null, a padded code or a number in place of a string.
    """
    stored = _object(vars(application) | {"insured": (), "bases": ()}, {"trips": 1})
    for cover in stored.get("covers", ()):
        if base := application.bases.get(cover["risk"]):
            cover.update(_object({"base": base.value, "reason": base.reason}, {}))
    persons = () if application.insured == (Insured(),) else application.insured
    return cast(ApplicationJson, stored), _plain(persons)


def stored_plan(plan: PaymentPlan) -> dict[str, Any]:
    return _object(plan._asdict(), PaymentPlan._field_defaults)


def _object(parts: Mapping[str, Any], defaults: Mapping[str, object]) -> dict[str, Any]:
    return {
        name: _answers(value) if name == "answers" else _plain(value)
        for name, value in parts.items()
        if value not in (None, "", (), {}, defaults.get(name))
    }


def _answers(given: Mapping[str, GivenAnswer]) -> dict[str, object]:
    return {
        code: list(map(dict, answer)) if isinstance(answer, tuple) else answer
        for code, answer in given.items()
    }


def _plain(value: Any) -> Any:
    match value:
        case Choice():
            return _object(value._asdict() | {"inputs": dict(value.inputs)}, {})
        case tuple() if hasattr(value, "_fields"):
            return _object(value._asdict(), value._field_defaults)  # type: ignore[attr-defined]
        case tuple():
            return [_plain(item) for item in value]
        case dict():
            return {key: _plain(item) for key, item in value.items()}
        case Decimal():
            return f"{value:f}"
        case date():
            return value.isoformat()
    return value
