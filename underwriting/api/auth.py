"""The API's token authentication and permission check."""

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from ninja.security import HttpBearer

from underwriting.api.models import Token
from underwriting.quotes.views.common import Request

# Both underwriters and editors may read tariffs and rate, because that shows no personal data.
READ_TARIFFS = ("quotes.view_quote", "tariffs.view_tariffversion")


class BearerToken(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        if user := Token.objects.holder(token):
            request.user = user
        return user


def require(request: Request, *any_of: str) -> None:
    if not any(map(request.user.has_perm, any_of)):
        raise PermissionDenied
