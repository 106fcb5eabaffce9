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
from tariffs.rating.application import Choice, Insured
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
    parts = {name: value for name, value in vars(application).items() if name != "insured"}
    persons = () if application.insured == (Insured(),) else application.insured
    return cast(ApplicationJson, _object(parts, {"trips": 1})), _plain(persons)


def _object(parts: Mapping[str, object], defaults: Mapping[str, object]) -> dict[str, object]:
    return {
        name: _plain(value)
        for name, value in parts.items()
        if value not in (None, "", (), {}, defaults.get(name))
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
