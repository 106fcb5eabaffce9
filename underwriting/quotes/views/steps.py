"""The view behind the workflow buttons. Each button runs one operation."""

from django.contrib import messages
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from tariffs.formats.display import show
from underwriting.jobs.models import Job
from underwriting.jobs.queue import enqueue
from underwriting.office.stale_forms import UNSENT_COMMENT, unsent_text
from underwriting.quotes import tasks
from underwriting.quotes.models import Quote
from underwriting.quotes.services.checks import weak_reason
from underwriting.quotes.services.guards import QuoteRefused, Stale
from underwriting.quotes.services.state import require_unchanged
from underwriting.quotes.services.steps import STEPS, WorkflowStep
from underwriting.quotes.views.common import Request, edits_seen, get_quote, may_change


@may_change
@require_POST
def take_step(request: Request, pk: int, step: str) -> HttpResponse:
    if step not in STEPS:
        raise Http404
    chosen, comment = STEPS[step], request.POST.get("comment", "")
    if not chosen.is_permitted(request.user):
        raise PermissionDenied
    quote = get_quote(pk)
    try:
        require_unchanged(quote, edits_seen(request))
        if step == "issue" and tasks.is_long(quote):
            return redirect(_issue_in_background(request.user, quote))
        if chosen.needs_reason and (why := weak_reason(comment)):
            raise QuoteRefused(show(why))
        quote = chosen.take(quote, request.user, comment)
    except QuoteRefused as refusal:
        quote = get_quote(pk)
        if not (isinstance(refusal, Stale) and _just_did(request.user, quote, chosen)):
            messages.error(request, str(refusal))
            request.session[UNSENT_COMMENT] = [pk, comment]
            return redirect(quote)
    messages.success(request, chosen.done)
    return redirect("quotes:options" if "from_options" in request.POST else chosen.page, quote.pk)


def _issue_in_background(user: User, quote: Quote) -> Job:
    page = {"title": _("Issuing the quote"), "back": quote.get_absolute_url()}
    return enqueue(tasks.issue, user, **page, quote_id=quote.pk, edits=quote.edits, strict=True)


def _just_did(user: User, quote: Quote, step: WorkflowStep) -> bool:
    last = quote.events.last()
    return quote.status == step.leaves and last is not None and last.user_id == user.pk


def unsent_comment(request: Request, quote: Quote) -> str:
    """Return the comment of a refused step, once, so that the page can put it back in its box."""
    return unsent_text(request, UNSENT_COMMENT, quote.pk)
