from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from tariffs.admin.pages import version_page, version_view
from tariffs.history import entries_of
from tariffs.models import TariffVersion

ENTRIES_PER_PAGE = 100


@version_view("tariffs.view_tariffversion")
def log(request: HttpRequest, version: TariffVersion) -> HttpResponse:
    page = Paginator(entries_of(version), ENTRIES_PER_PAGE).get_page(request.GET.get("page"))
    return version_page(request, version, "admin/tariffs/log.html", _("History"), page=page)
