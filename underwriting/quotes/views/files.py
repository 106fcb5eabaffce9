"""Serve documents: an issued quote's stored files, and previews rendered on request."""

from io import BytesIO

from django.contrib import messages
from django.http import FileResponse, Http404, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from tariffs.rating import PricedRating
from underwriting.quotes.models import Document
from underwriting.quotes.services.documents import options_docx, options_pdf
from underwriting.quotes.services.drafts import alternatives_of, on_offer
from underwriting.quotes.services.issuing import PRINTED, download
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
    if kind not in PRINTED:
        raise Http404
    if quote.number:
        return redirect("quotes:document", pk, kind)
    rating = rating_of(quote)
    if not isinstance(rating, PricedRating):
        messages.error(request, _("There is nothing to print until the quote has a price."))
        return redirect(quote)
    with translation.override(quote.language):
        content = PRINTED[Document.Kind(kind)](quote, rating)
    return FileResponse(BytesIO(content), filename=f"draft-{pk}-{kind}.{Document.EXTENSIONS[kind]}")


@never_cache
@may_view
@require_safe
def alternatives_document(request: Request, pk: int, extension: str = "pdf") -> HttpResponseBase:
    """Return one document of the alternatives that are on offer, or of all if none is."""
    quote = get_quote(pk)
    alternatives = current_states(alternatives_of(quote))
    priced = [(each, rating_of(each)) for each in on_offer(alternatives)]
    if not priced or any(rating.premium is None for _quote, rating in priced):
        messages.error(
            request, _("Every alternative needs a premium before they can be printed together.")
        )
        return redirect("quotes:options", pk)
    with translation.override(quote.language):
        content = options_pdf(priced) if extension == "pdf" else options_docx(priced)
    return FileResponse(
        BytesIO(content), filename=f"options-{priced[0][0].number or pk}.{extension}"
    )
