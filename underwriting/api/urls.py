from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.http import Http404
from django.urls import path
from ninja import NinjaAPI, Swagger

from underwriting.api import catalogue, errors, quotes, tokens
from underwriting.api.auth import BearerToken
from underwriting.office import errors as error_pages

api = NinjaAPI(
    title="Underwriting API",
    version="1",
    description="Decimals travel as strings. Make a token on the site, under your name.",
    urls_namespace="api",
    auth=BearerToken(),
    # Swagger would otherwise send our address to its maker's validator.
    docs=Swagger(settings={"validatorUrl": None}),
)
api.add_router("", catalogue.router)
api.add_router("", quotes.router)
_handlers: dict[Any, Any] = errors.HANDLERS | {
    Http404: error_pages.not_found,
    PermissionDenied: error_pages.forbidden,
}
for _kind, _handler in _handlers.items():
    api.add_exception_handler(_kind, _handler)

_calls: Any = api.urls
for _call in _calls[0]:
    # Calls are authenticated by token, not by the site's login. The OpenAPI document is public.
    login_not_required(_call.callback)

urlpatterns = [
    path("api/v1/", _calls),
    path("tokens/", tokens.tokens, name="tokens"),
    path("tokens/<int:pk>/revoke/", tokens.revoke, name="revoke_token"),
]
