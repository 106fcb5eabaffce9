"""The buttons that move a quote on: each is one operation."""

from collections.abc import Callable
from typing import NamedTuple

from django.contrib import messages
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST
from django_stubs_ext import StrOrPromise

from underwriting.jobs.queue import enqueue
from underwriting.office.stale_forms import UNSENT_COMMENT
from underwriting.quotes import alternatives, drafts, issuing, outcomes, referrals, renewals, tasks
from underwriting.quotes.guards import Refused, Stale
from underwriting.quotes.models import Quote, Status
from underwriting.quotes.views.common import Request, as_seen, get_quote, may_change


class Step(NamedTuple):
    take: Callable[[Quote, User, str], Quote]
    done: StrOrPromise
    # The status that the step leaves, by which a second click is told from a conflict.
    leaves: Status | None = None
    page: str = "quotes:detail"


def _plain(operation: Callable[[Quote, User], Quote]) -> Callable[[Quote, User, str], Quote]:
    return lambda quote, user, _comment: operation(quote, user)


STEPS = {
    "issue": Step(_plain(issuing.issue_quote), _("The quote is issued."), Status.ISSUED),
    "refer": Step(referrals.refer, _("The quote is referred to a senior."), Status.REFERRED),
    "approve": Step(referrals.approve, _("The quote is approved."), Status.APPROVED),
    "return": Step(referrals.send_back, _("The quote is returned to its author."), Status.RETURNED),
    "bind": Step(_plain(outcomes.bind), _("The quote is bound as a policy."), Status.BOUND),
    "decline": Step(outcomes.decline, _("The quote is marked declined."), Status.DECLINED),
    "discard": Step(_plain(drafts.discard), _("The draft is discarded."), Status.CLOSED),
    "revise": Step(_plain(outcomes.revise), _("This is the draft of the next revision.")),
    "copy": Step(_plain(drafts.copy_draft), _("This is a copy, as a new draft.")),
    "option": Step(_plain(alternatives.add_option), _("A new option: change what differs.")),
    "renew": Step(_plain(renewals.renew), _("The renewal is drafted."), page="quotes:renewal"),
}


@may_change
@require_POST
def take_step(request: Request, pk: int, step: str) -> HttpResponse:
    if step not in STEPS:
        raise Http404
    chosen, comment = STEPS[step], request.POST.get("comment", "")
    if chosen.leaves is None and not request.user.has_perm("quotes.add_quote"):
        raise PermissionDenied
    quote = as_seen(request, pk)
    if step == "issue" and tasks.is_long(quote):
        page = {"title": str(_("Issuing the quote")), "back": quote.get_absolute_url()}
        return redirect(enqueue(tasks.issue, request.user, **page, quote_id=pk, edits=quote.edits))
    try:
        quote = chosen.take(quote, request.user, comment)
    except Refused as refusal:
        quote = get_quote(pk)
        if not (isinstance(refusal, Stale) and _just_did(request.user, quote, chosen)):
            messages.error(request, str(refusal))
            request.session[UNSENT_COMMENT] = [pk, comment]
            return redirect(quote)
    messages.success(request, chosen.done)
    return redirect("quotes:options" if "from_options" in request.POST else chosen.page, quote.pk)


def _just_did(user: User, quote: Quote, step: Step) -> bool:
    last = quote.events.last()
    return quote.status == step.leaves and last is not None and last.user_id == user.pk


def unsent_comment(request: Request, quote: Quote) -> str:
    """The comment of a step that was refused, to be put back in its box."""
    pk, comment = request.session.pop(UNSENT_COMMENT, (None, ""))
    return str(comment) if pk == quote.pk else ""
