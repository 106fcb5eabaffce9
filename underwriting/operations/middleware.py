"""Middleware for security headers, request limits and damaged files, and the client's address."""

from collections.abc import Callable
from ipaddress import ip_address

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils.cache import patch_cache_control
from django.utils.deprecation import MiddlewareMixin

from underwriting.office import errors
from underwriting.system.storage import DamagedFile

Handler = Callable[[HttpRequest], HttpResponse]

CONTENT_SECURITY_POLICY = (
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'"
)


def protective_headers(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        # A browser's PDF viewer is itself an embedded object, which the policy would block.
        if response.get("Content-Type") != "application/pdf":
            response.setdefault("Content-Security-Policy", CONTENT_SECURITY_POLICY)
        if "Cache-Control" not in response:
            patch_cache_control(response, private=True, no_cache=True)
        return response

    return middleware


def limit_requests(get_response: Handler) -> Handler:
    """Refuse, before reading the body, a request that no page or API call could need."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length = str(request.META.get("CONTENT_LENGTH", ""))
        if length.isdecimal() and int(length) > settings.MAX_REQUEST_BYTES:
            return errors.too_large(request, settings.MAX_REQUEST_BYTES)
        # PostgreSQL rejects a NUL character even in a search.
        if "\x00" in request.path or "%00" in request.META.get("QUERY_STRING", ""):
            return errors.bad_request(request)
        return get_response(request)

    return middleware


class DamagedFileMiddleware(MiddlewareMixin):
    """Name a lost or damaged file, on a page or in the API, in place of the general error."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        return errors.damaged_file(request, str(error)) if isinstance(error, DamagedFile) else None


def client_address(request: HttpRequest) -> str | None:
    """Return the client's IP address.

    Only the X-Forwarded-For entries that our own proxies added are trusted, because a client can
    forge the others.
    """
    peer: str | None = request.META.get("REMOTE_ADDR") or None
    hops = [*request.headers.get("X-Forwarded-For", "").split(","), peer or ""]
    try:
        return str(ip_address(hops[-1 - settings.PROXIES].strip()))
    except (IndexError, ValueError):
        return peer
