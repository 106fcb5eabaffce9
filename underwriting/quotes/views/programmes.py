"""The pages of programmes, and the button that starts a quote from one."""

from collections.abc import Callable
from copy import copy
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from underwriting.quotes.forms.problems import error_summary
from underwriting.quotes.forms.programmes import ProgrammeForm, term_length, terms_table, text_rows
from underwriting.quotes.models import Programme
from underwriting.quotes.services import programmes
from underwriting.quotes.services.guards import QuoteRefused, Stale
from underwriting.quotes.services.programme_terms import with_texts
from underwriting.quotes.services.programmes import Fit, fit_of, fits_of
from underwriting.quotes.services.state import require_unchanged
from underwriting.quotes.views.common import Request, edits_seen, get_quote, may_add, may_view


@may_view
@require_safe
def programme_list(request: Request) -> HttpResponse:
    fits = fits_of(Programme.objects.select_related("product", "edited_by"))
    fits.sort(key=lambda fit: (fit.programme.is_retired, fit.programme.product_id))
    rows = [(fit, term_length(fit.programme)) for fit in fits]
    return render(request, "quotes/programmes.html", {"rows": rows})


@may_add
@require_POST
def start_quote(request: Request, programme_id: int) -> HttpResponse:
    chosen = get_object_or_404(Programme, pk=programme_id)
    try:
        quote = programmes.start_quote(chosen, request.user, get_language()[:2])
    except QuoteRefused as refusal:
        messages.error(request, str(refusal))
        return redirect("quotes:products")
    fit = fit_of(chosen)
    # The quote page hides a coefficient that no longer applies, so the message names each error.
    if errors := error_summary(fit.rating, fit.misfits):
        warning = _("The programme “%(name)s” does not fit the tariff in force.") % {"name": chosen}
        details = (": ".join(filter(None, error)) for error in errors)
        messages.warning(request, " ".join([warning, *details]))
    return redirect("quotes:edit", quote.pk)


@never_cache
@may_add
@require_http_methods(["GET", "POST"])
def new_programme(request: Request, pk: int) -> HttpResponse:
    """Save a quote's terms as a new programme, or as the new terms of an existing one."""
    user, quote = request.user, get_quote(pk)
    try:
        unsaved = programmes.programme_from(quote)
    except QuoteRefused as refusal:
        messages.error(request, str(refusal))
        return redirect(quote)
    offered = Programme.objects.filter(product=unsaved.product, is_retired=False)
    replaceable = [each for each in offered if programmes.may_change(each, user)]

    def save(form: ProgrammeForm) -> Programme:
        return programmes.save_programme(unsaved, user, form.name, form.texts, form.replaced)

    def check() -> None:
        require_unchanged(quote, edits_seen(request))

    outcome = _submit(request, fit_of(unsaved), replaceable, check, save)
    if isinstance(outcome, HttpResponse):
        return outcome
    # The form shows the free texts, so the table leaves them out.
    bare = copy(unsaved)
    bare.application = with_texts(unsaved.application, {})
    context = {"quote": quote, "form": outcome, "blocks": terms_table(fit_of(bare))}
    return render(request, "quotes/new_programme.html", context)


@never_cache
@may_view
@require_http_methods(["GET", "POST"])
def programme(request: Request, programme_id: int) -> HttpResponse:
    """Show a programme. Its author or a senior can also rename and reword it."""
    user, shown = request.user, get_object_or_404(Programme, pk=programme_id)
    fit = fit_of(shown)
    context: dict[str, Any] = {
        "programme": shown,
        "fit": fit,
        "blocks": terms_table(fit),
        "reasons": text_rows(fit),
        "errors": error_summary(fit.rating, fit.misfits),
    }
    if programmes.may_change(shown, user):

        def save(form: ProgrammeForm) -> Programme:
            return programmes.save_programme(shown, user, form.name, form.texts, shown)

        def check() -> None:
            programmes.require_unedited(shown, request.POST.get("edited_at", ""))

        outcome = _submit(request, fit, [], check, save)
        if isinstance(outcome, HttpResponse):
            return outcome
        context["form"] = outcome
    elif request.method == "POST":
        raise PermissionDenied(_("Only its author or a senior can change a programme."))
    return render(request, "quotes/programme.html", context)


def _submit(
    request: Request,
    fit: Fit,
    replaceable: list[Programme],
    require_fresh: Callable[[], None],
    save: Callable[[ProgrammeForm], Programme],
) -> HttpResponse | ProgrammeForm:
    """Return a redirect to the saved programme, or else the form to show."""
    if request.method != "POST":
        return ProgrammeForm(fit, replaceable)
    form = ProgrammeForm(fit, replaceable, data=request.POST)
    try:
        require_fresh()
        if form.is_valid():
            saved = save(form)
            messages.success(request, _("The programme is saved."))
            return redirect(saved)
    except Stale as refusal:
        messages.error(request, " ".join([str(refusal), _("Check this page, then save again.")]))
        return ProgrammeForm(fit, replaceable, initial=request.POST.dict())
    except QuoteRefused as refusal:
        form.add_error(None, str(refusal))
    return form


@may_add
@require_POST
def retire(request: Request, programme_id: int) -> HttpResponse:
    chosen = get_object_or_404(Programme, pk=programme_id)
    try:
        programmes.set_retired(chosen, request.user, "restore" not in request.POST)
    except QuoteRefused as refusal:
        messages.error(request, str(refusal))
    return redirect(chosen)
