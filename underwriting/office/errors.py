"""Error pages. Under /api/ the same errors come as JSON."""

import sys
from datetime import timedelta
from http import HTTPStatus

from django.conf import settings
from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from underwriting.office.stale_forms import back_to_form
from underwriting.system.outages import disk_full_message, is_database_down, is_disk_full

_CODES = {403: "forbidden", 404: "unknown"} | dict.fromkeys((500, 503, 507), "server_error")


def bad_request(request: HttpRequest, exception: Exception | None = None) -> HttpResponse:
    if isinstance(exception, RequestDataTooBig):
        return too_large(request, settings.DATA_UPLOAD_MAX_MEMORY_SIZE)
    if isinstance(exception, TooManyFieldsSent):
        limit = {"limit": settings.DATA_UPLOAD_MAX_NUMBER_FIELDS}
        advice = _("A form has at most %(limit)s fields.") % limit
    else:
        advice = _("Check the address. If it is right, ask your administrator.")
    return _error(request, HTTPStatus.BAD_REQUEST, _("The request was not understood"), advice)


def too_large(request: HttpRequest, limit: int) -> HttpResponse:
    advice = _("The limit is %(limit)s MB. Nothing was saved.") % {"limit": limit // 2**20}
    return _error(
        request, HTTPStatus.REQUEST_ENTITY_TOO_LARGE, _("The request is too large"), advice
    )


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    advice = str(exception) or _("Your role does not allow this. An administrator can change it.")
    return _error(request, HTTPStatus.FORBIDDEN, _("No access"), advice)


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    if back := back_to_form(request):
        return back
    advice = _("Go back, reload the page and try again. The site needs cookies.")
    return _error(request, HTTPStatus.FORBIDDEN, _("The page is out of date"), advice)


def not_found(request: HttpRequest, exception: Exception | None = None) -> HttpResponse:
    advice = _("There is nothing at this address.")
    return _error(request, HTTPStatus.NOT_FOUND, _("Not found"), advice)


def locked_out(request: HttpRequest, *_details: object) -> HttpResponse:
    wait = settings.AXES_COOLOFF_TIME
    advice = _("Try again in %(minutes)s min, or ask your administrator.") % {
        "minutes": wait // timedelta(minutes=1)
    }
    response = _error(request, HTTPStatus.TOO_MANY_REQUESTS, _("Too many failed logins"), advice)
    response["Retry-After"] = int(wait.total_seconds())
    return response


def damaged_file(request: HttpRequest, advice: str) -> HttpResponse:
    title = _("The file is lost or damaged")
    return _error(request, HTTPStatus.INTERNAL_SERVER_ERROR, title, advice)


def server_error(request: HttpRequest) -> HttpResponse:
    # Django does not pass the exception, but calls this view while it is being handled.
    error = sys.exception()
    if is_disk_full(error):
        title = _("The disk is full")
        return _error(request, HTTPStatus.INSUFFICIENT_STORAGE, title, disk_full_message())
    if is_database_down(error):
        title = _("The database does not answer")
        advice = _(
            "Wait a minute, then check whether your last change was saved."
            " If this goes on, tell your administrator."
        )
        return _error(request, HTTPStatus.SERVICE_UNAVAILABLE, title, advice)
    advice = _("The error is in the server's log. Try again, or tell your administrator the time.")
    return _error(request, HTTPStatus.INTERNAL_SERVER_ERROR, _("Something went wrong"), advice)


def _error(request: HttpRequest, status: HTTPStatus, title: str, advice: str) -> HttpResponse:
    if request.path_info.startswith("/api/"):
        error = {"code": _CODES.get(status, "invalid"), "field": "", "message": advice}
        return JsonResponse({"errors": [error]}, status=status)
    context = {"status": status.value, "title": title, "advice": advice}
    if status in (HTTPStatus.FORBIDDEN, HTTPStatus.NOT_FOUND):
        return render(request, "operations/error.html", context, status=status)
    # The database or the request itself may be what is broken, so this page uses neither.
    page = render_to_string("operations/error.html", context | {"LANGUAGE_CODE": get_language()})
    return HttpResponse(page, status=status)
