from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import get_language
from django.views.decorators.http import require_safe

from underwriting.help.pages import GUIDES, PAGES, page_in, pictures


@require_safe
def page(request: HttpRequest, name: str) -> HttpResponse:
    if name not in PAGES:
        raise Http404
    language = get_language()
    context = {
        "page": page_in(name, language),
        "guides": [page_in(guide, language) for guide in GUIDES],
    }
    return render(request, "help/page.html", context)


@require_safe
def picture(request: HttpRequest, language: str, name: str) -> FileResponse:
    path = pictures().get((language, name))
    if path is None:
        raise Http404
    return FileResponse(path.open("rb"))
