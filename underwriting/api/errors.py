"""Turn every API error into `{"errors": [{"code", "field", "message"}]}`."""

from http import HTTPStatus

from django.http import HttpRequest, JsonResponse
from django.utils.translation import gettext as _
from ninja.errors import AuthenticationError, ValidationError

from tariffs.errors import UnderwritingError
from tariffs.formats.display import show
from tariffs.formats.results import ProblemJson
from tariffs.rating.problems import Code
from underwriting.quotes.services.guards import BeyondAuthority, QuoteRefused, Stale


class ApiError(UnderwritingError):
    def __init__(self, status: HTTPStatus, *errors: ProblemJson) -> None:
        self.status, self.errors = status, errors


def error(code: str, message: str, field: str = "") -> ProblemJson:
    return {"code": code, "field": field, "message": message}


def _rejected(request: HttpRequest, exception: ApiError) -> JsonResponse:
    return _answer(exception.status, *exception.errors)


def _refused(request: HttpRequest, exception: QuoteRefused) -> JsonResponse:
    if isinstance(exception, BeyondAuthority):
        return _answer(HTTPStatus.FORBIDDEN, error("beyond_authority", str(exception)))
    if isinstance(exception, Stale) or not exception.problems:
        return _answer(HTTPStatus.CONFLICT, error(Code.CONFLICT, str(exception)))
    problems = (error(p.code, show(p.message), p.field) for p in exception.problems)
    return _answer(HTTPStatus.UNPROCESSABLE_ENTITY, *problems)


def _bad_parameters(request: HttpRequest, exception: ValidationError) -> JsonResponse:
    problems = (error(Code.INVALID, e["msg"], str(e["loc"][-1])) for e in exception.errors)
    return _answer(HTTPStatus.UNPROCESSABLE_ENTITY, *problems)


def _no_token(request: HttpRequest, exception: AuthenticationError) -> JsonResponse:
    advice = _("Send a valid token in the header “Authorization: Bearer TOKEN”.")
    response = _answer(HTTPStatus.UNAUTHORIZED, error("unauthorized", advice))
    response["WWW-Authenticate"] = "Bearer"
    return response


def _answer(status: HTTPStatus, *errors: ProblemJson) -> JsonResponse:
    return JsonResponse(
        {"errors": errors}, status=status, json_dumps_params={"ensure_ascii": False}
    )


HANDLERS = {
    ApiError: _rejected,
    QuoteRefused: _refused,
    ValidationError: _bad_parameters,
    AuthenticationError: _no_token,
}
