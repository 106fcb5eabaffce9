"""Handing out documents: frozen ones as stored, and drafts rendered on the spot."""

from io import BytesIO

from django.contrib import messages
from django.http import FileResponse, Http404, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from underwriting.quotes.models import Document, Status
from underwriting.quotes.services.documents import options_pdf
from underwriting.quotes.services.drafts import alternatives_of
from underwriting.quotes.services.issuing import PDFS, download
from underwriting.quotes.services.pricing import rating_of
from underwriting.quotes.services.state import current_states
from underwriting.quotes.views.common import Request, get_quote, may_view


@never_cache
@may_view
@require_safe
def document(request: Request, pk: int, kind: str) -> HttpResponseBase:
    found = get_object_or_404(Document, quote=get_quote(pk), kind=kind)
    return download(found)


@never_cache
@may_view
@require_safe
def preview(request: Request, pk: int, kind: str) -> HttpResponseBase:
    quote = get_quote(pk)
    if kind not in PDFS:
        raise Http404
    if quote.number:
        return redirect("quotes:document", pk, kind)
    rating = rating_of(quote)
    if rating.premium is None:
        messages.error(request, _("There is nothing to print until the quote has a price."))
        return redirect(quote)
    with translation.override(quote.language):
        content = PDFS[Document.Kind(kind)](quote, rating)
    return FileResponse(BytesIO(content), filename=f"draft-{pk}-{kind}.pdf")


@never_cache
@may_view
@require_safe
def options_document(request: Request, pk: int) -> HttpResponseBase:
    """The options that are still on offer; for a case that is over, all that it had."""
    quote = get_quote(pk)
    options = current_states(alternatives_of(quote))
    offered = [option for option in options if option.is_editable or option.status == Status.ISSUED]
    priced = [(option, rating_of(option)) for option in offered or options]
    if not priced or any(rating.premium is None for _option, rating in priced):
        messages.error(request, _("Every option needs a price before they are printed together."))
        return redirect("quotes:options", pk)
    with translation.override(quote.language):
        content = options_pdf(priced)
    return FileResponse(BytesIO(content), filename=f"options-{priced[0][0].number or pk}.pdf")
