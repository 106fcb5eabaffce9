"""The lookup, permission check and context that all pages about a version share."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.template.response import TemplateResponse

from tariffs.models import Frozen, TariffVersion

View = Callable[..., HttpResponseBase]


def version_view(*permissions: str) -> Callable[[View], View]:
    """Turn `view(request, version)` into an admin view of `pk`, for holders of the permissions."""

    def decorate(view: View) -> View:
        @wraps(view)
        def checked(request: HttpRequest, pk: int, **kwargs: Any) -> HttpResponseBase:
            if not request.user.has_perms(permissions):
                raise PermissionDenied
            version = get_object_or_404(TariffVersion.objects.select_related("product"), pk=pk)
            try:
                return view(request, version, **kwargs)
            except Frozen as error:
                messages.error(request, str(error))
                return redirect(version)

        return admin.site.admin_view(checked)

    return decorate


def version_page(
    request: HttpRequest, version: TariffVersion, template: str, title: str, **context: Any
) -> HttpResponse:
    """Render a template that extends `admin/tariffs/page.html`."""
    frame = admin.site.each_context(request) | {"version": version, "title": title}
    return TemplateResponse(request, template, frame | context)
