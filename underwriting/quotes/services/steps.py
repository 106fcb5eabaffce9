"""The steps that a page offers on a quote: what each does, and when it would be refused.

A step's `check` runs the same checks as its operation. A page calls `refusal_of()` before it
shows a button, so it offers no step that would be refused.
"""

from collections.abc import Callable, Collection
from functools import partial
from typing import NamedTuple

from django.contrib.auth.models import User
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from underwriting.quotes.models import Quote, Status
from underwriting.quotes.models.quote import EDITABLE
from underwriting.quotes.services import drafts, issuing, outcomes, referrals
from underwriting.quotes.services.guards import QuoteRefused, require_open_case, require_status
from underwriting.quotes.services.pricing import finished_rating


class WorkflowStep(NamedTuple):
    take: Callable[[Quote, User, str], Quote]
    done: StrOrPromise
    # The status after the step. It distinguishes a second click from a conflict.
    # None for a step that makes a new draft.
    leaves: Status | None = None
    page: str = "quotes:detail"
    statuses: Collection[str] = Status.values
    # Raises what `take` would raise for a quote in one of `statuses`, but changes nothing.
    check: Callable[[Quote, User], object] = lambda _quote, _user: None
    needs_reason: bool = False

    def is_permitted(self, user: User) -> bool:
        adds = ["quotes.add_quote"] if self.leaves is None else []
        return user.has_perms(["quotes.change_quote", *adds])

    def refusal_of(self, quote: Quote, user: User) -> QuoteRefused | None:
        """Return the exception that the step would raise: `Stale` if it does not apply now."""
        try:
            require_status(quote, self.statuses)
            self.check(quote, user)
        except QuoteRefused as refusal:
            return refusal
        return None


def _plain(operation: Callable[[Quote, User], Quote]) -> Callable[[Quote, User, str], Quote]:
    return lambda quote, user, _comment: operation(quote, user)


def _check_refer(quote: Quote, user: User) -> None:
    referrals.require_unapproved(quote, user)
    finished_rating(quote, strict=True)


def _check_approve(quote: Quote, user: User) -> None:
    referrals.require_decider(quote, user)
    finished_rating(quote)


def _check_revise(quote: Quote, _user: User) -> None:
    require_open_case(quote)
    drafts.require_copyable(quote)


def _check_alternative(quote: Quote, _user: User) -> None:
    drafts.free_alternative(quote)
    drafts.require_copyable(quote)


STEPS = {
    "issue": WorkflowStep(
        _plain(partial(issuing.issue_quote, strict=True)),
        _("The quote is issued."),
        statuses=EDITABLE,
        check=partial(issuing.issuable_rating, strict=True),
        leaves=Status.ISSUED,
    ),
    "refer": WorkflowStep(
        partial(referrals.refer, strict=True),
        _("The quote is referred to a senior."),
        statuses=EDITABLE,
        check=_check_refer,
        leaves=Status.REFERRED,
        needs_reason=True,
    ),
    "approve": WorkflowStep(
        referrals.approve,
        _("The quote is approved."),
        statuses=[Status.REFERRED],
        check=_check_approve,
        leaves=Status.APPROVED,
    ),
    "return": WorkflowStep(
        referrals.send_back,
        _("The quote is returned to its author."),
        statuses=[Status.REFERRED],
        check=referrals.require_decider,
        leaves=Status.RETURNED,
        needs_reason=True,
    ),
    "bind": WorkflowStep(
        _plain(outcomes.bind),
        _("The quote is bound as a policy."),
        statuses=[Status.ISSUED],
        check=outcomes.require_bindable,
        leaves=Status.BOUND,
    ),
    "refer-binding": WorkflowStep(
        referrals.refer_binding,
        _("A senior is asked to bind the quote."),
        statuses=[Status.ISSUED],
        check=lambda quote, _user: referrals.require_binding_referable(quote),
        leaves=Status.ISSUED,
        needs_reason=True,
    ),
    "refuse-binding": WorkflowStep(
        referrals.refuse_binding,
        _("The request to bind the quote is refused."),
        statuses=[Status.ISSUED],
        check=referrals.require_binding_decider,
        leaves=Status.ISSUED,
        needs_reason=True,
    ),
    "decline": WorkflowStep(
        outcomes.decline,
        _("The quote is marked declined."),
        statuses=[Status.ISSUED],
        leaves=Status.DECLINED,
        needs_reason=True,
    ),
    "discard": WorkflowStep(
        _plain(drafts.discard),
        _("The draft is discarded."),
        statuses=EDITABLE,
        leaves=Status.CLOSED,
    ),
    "revise": WorkflowStep(
        _plain(outcomes.revise),
        _("This is the draft of the next revision."),
        statuses=outcomes.REVISABLE,
        check=_check_revise,
    ),
    "copy": WorkflowStep(
        _plain(drafts.copy_draft),
        _("This is a copy, as a new draft."),
        statuses=Status.values,
        check=lambda quote, _user: drafts.require_copyable(quote),
    ),
    # Adds an alternative. The name is part of a public route.
    "option": WorkflowStep(
        _plain(drafts.add_alternative),
        _("This is a new alternative. Change the terms that should differ."),
        statuses=[status for status in Status if status != Status.BOUND],
        check=_check_alternative,
    ),
    "renew": WorkflowStep(
        _plain(outcomes.renew),
        _("The renewal is drafted."),
        statuses=[Status.BOUND],
        check=lambda quote, _user: outcomes.require_unrenewed(quote),
        page="quotes:renewal",
    ),
}
