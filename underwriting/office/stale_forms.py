"""Handle forms sent after the login expired, or after a new login replaced the CSRF token.

The action is not carried out. The user returns to the form's page and sees a message about it.
"""

from collections.abc import Callable
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import middleware
from django.contrib.auth.signals import user_logged_in
from django.contrib.auth.views import redirect_to_login
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponseBase, HttpResponseRedirect
from django.urls import is_valid_path
from django.utils.encoding import escape_uri_path
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _

from tariffs.rating.limits import MAX_NOTE, MAX_REASON

# Keys of the session. A text is kept with the id of the quote that it was written for.
UNSENT_COMMENT = "unsent comment"
UNSENT_NOTE = "unsent note"
_LOGIN_EXPIRED = "login_expired"
# The fields that are kept, with their keys and lengths. A length is twice the field's limit, so
# that a text that is too long can still be shortened by its author.
_KEPT_FIELDS = (("comment", UNSENT_COMMENT, 2 * MAX_REASON), ("note", UNSENT_NOTE, 2 * MAX_NOTE))


class LoginRequiredMiddleware(middleware.LoginRequiredMiddleware):
    """Django's middleware, changed so that a browser never ends up at a POST-only URL."""

    def handle_no_permission(
        self, request: HttpRequest, view_func: Callable[..., Any]
    ) -> HttpResponseRedirect:
        if not _is_form(request):
            return super().handle_no_permission(request, view_func)
        _note_not_done(request)
        page = _page_of_form(request) or request.get_full_path()
        return redirect_to_login(page, self.get_login_url(view_func))

    def process_response(
        self, request: HttpRequest, response: HttpResponseBase
    ) -> HttpResponseBase:
        if response.status_code == 405 and request.method == "GET" and _is_navigation(request):
            return HttpResponseRedirect(_page_above(request.path))
        return response


def back_to_form(request: HttpRequest) -> HttpResponseRedirect | None:
    """Redirect to the form's page after a stale CSRF token. Return None for any other request."""
    page = _page_of_form(request)
    if not (page and _is_form(request) and settings.CSRF_COOKIE_NAME in request.COOKIES):
        return None
    _note_not_done(request)
    return HttpResponseRedirect(page)


def _is_navigation(request: HttpRequest) -> bool:
    """Return whether a browser will show the response as a page. Scripts and htmx accept `*/*`."""
    is_api = request.path_info.startswith("/api/")
    return not is_api and "text/html" in request.headers.get("Accept", "")


def _is_form(request: HttpRequest) -> bool:
    return request.method == "POST" and _is_navigation(request)


def _page_of_form(request: HttpRequest) -> str:
    """Return the path and query of the referring page, or "" if it is not on this site."""
    referrer = request.headers.get("Referer", "")
    if not url_has_allowed_host_and_scheme(referrer, request.get_host()):
        return ""
    page = urlsplit(referrer)._replace(scheme="", netloc="").geturl()
    return page if url_has_allowed_host_and_scheme(page, None) else ""


def _page_above(path: str) -> str:
    """Return the nearest valid parent path: `/quotes/7/` for `/quotes/7/do/bind/`."""
    above = (f"{parent}/" for parent in PurePosixPath(path).parents)
    return escape_uri_path(next(filter(is_valid_path, above), "/"))


def unsent_text(request: HttpRequest, key: str, quote_id: int) -> str:
    """Return a text that was not saved, once, so that the quote's page can put it back."""
    pk, text = request.session.pop(key, (None, ""))
    return str(text) if pk == quote_id else ""


def _note_not_done(request: HttpRequest) -> None:
    for field, key, length in _KEPT_FIELDS:
        if request.resolver_match and (text := request.POST.get(field)):
            request.session[key] = [request.resolver_match.kwargs.get("pk"), text[:length]]
    if request.user.is_authenticated:
        text = _("Your last action was not carried out: the page was out of date. Try again.")
        messages.warning(request, text)
    else:
        request.session[_LOGIN_EXPIRED] = True


@receiver(user_logged_in)
def _tell_after_login(request: HttpRequest, **_details: object) -> None:
    if request.session.pop(_LOGIN_EXPIRED, False):
        text = _("Your last action was not carried out: your login had expired. Try again.")
        messages.warning(request, text)
