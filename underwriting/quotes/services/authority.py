"""A person's authority: the limits, narrower than the filing, within which they decide alone."""

from collections.abc import Iterator
from copy import copy
from datetime import timedelta

from django.contrib.auth.models import User
from django.utils import timezone
from django.utils.translation import gettext as _

from tariffs.formats.display import day, money, number
from underwriting.quotes.models import AuthorityLimit, Quote, Status
from underwriting.quotes.services.authorship import changed_price
from underwriting.quotes.services.figures import note_figures
from underwriting.quotes.services.pricing import rating_of
from underwriting.quotes.services.warnings import replacing_version

# How long after a senior approved a back-dated start anyone may issue and bind the quote.
BACKDATING_APPROVAL = timedelta(days=7)


class Authority:
    def __init__(self, user: User) -> None:
        self.user = user
        self.limits = list(AuthorityLimit.objects.filter(group__user=user))

    def breaches(self, quote: Quote) -> list[str]:
        """How a priced quote goes beyond the user's limits today; empty if it does not.

        One of the user's groups must cover all of it. With no limit for the product there is none.
        Once the quote is approved or issued its price is settled, and only back-dating is checked.
        """
        limits = [limit for limit in self.limits if limit.product_id == quote.version.product_id]
        if quote.premium is None or not limits:
            return []
        usable = [limit for limit in limits if _speaks_of(limit, quote.currency, limits)]
        if quote.status == Status.APPROVED or quote.number:
            return min((list(_backdating(limit, quote)) for limit in usable or limits), key=len)
        if not usable:
            foreign = _("Your authority does not extend to quotes in %(currency)s.")
            return [foreign % {"currency": quote.currency}]
        if quote.largest_person_sum is None:
            # The first release did not store all the figures.
            quote = copy(quote)
            note_figures(quote, rating_of(quote))
            if quote.premium is None:
                return []
        return min(([*_beyond(row, quote), *_backdating(row, quote)] for row in usable), key=len)

    def why_not_decide(self, quote: Quote) -> list[str]:
        """Empty if the user may decide this referral, whether of a price or of a late binding."""
        if not self.user.has_perm("quotes.approve_quote"):
            return [_("A senior underwriter decides on referrals.")]
        if not quote.number:
            if self.user.pk in (quote.author_id, quote.referred_by_id):
                return [_("You cannot decide on a quote that you wrote or referred.")]
            if changed_price(self.user, quote):
                return [_("You changed this quote's price, so another senior must decide on it.")]
        return self.breaches(quote)


def _speaks_of(limit: AuthorityLimit, currency: str, limits: list[AuthorityLimit]) -> bool:
    """A row holds in other currencies too, unless its group has a row there or limits money."""
    return limit.currency == currency or all(
        row.currency != currency and row.max_sum_insured is None and row.max_premium is None
        for row in limits
        if row.group_id == limit.group_id
    )


def _beyond(limit: AuthorityLimit, quote: Quote) -> Iterator[str]:
    largest = quote.largest_person_sum if limit.add_up_rows else quote.largest_sum
    if limit.max_sum_insured is not None and largest > limit.max_sum_insured:
        text = (
            _("The sum insured %(value)s is above the authority limit of %(limit)s.")
            if largest == quote.largest_sum
            else _("One person's rows add up to %(value)s, above the authority limit of %(limit)s.")
        )
        yield text % {
            "value": money(largest, quote.currency),
            "limit": money(limit.max_sum_insured, quote.currency),
        }
    if limit.max_premium is not None and quote.premium > limit.max_premium:
        yield _("The premium is above the authority limit of %(limit)s.") % {
            "limit": money(limit.max_premium, quote.currency)
        }
    floor = limit.min_total_coefficient
    if floor is not None and quote.lowest_coefficient < floor:
        yield _("The total coefficient %(value)s is below the authority limit of %(limit)s.") % {
            "value": number(quote.lowest_coefficient),
            "limit": number(floor),
        }
    load = quote.lowered_load
    if load is not None and limit.min_load is not None and load < limit.min_load:
        yield _("The load %(value)s%% is below the authority limit of %(limit)s%%.") % {
            "value": number(load),
            "limit": number(min(limit.min_load, quote.version.load)),
        }
    if limit.refer_advisory and quote.breaks_advisory_rule:
        yield _("A warning from one of the tariff's advisory rules needs a senior's approval.")


def _backdating(limit: AuthorityLimit, quote: Quote) -> Iterator[str]:
    today, allowed = timezone.localdate(), limit.max_backdating_days
    if allowed is None or quote.start is None or quote.start >= today:
        return
    # A senior who approved the quote before its start has not approved any back-dating.
    approved = timezone.localdate(quote.approved_at) if quote.approved_at else None
    if approved and quote.start < approved and today <= approved + BACKDATING_APPROVAL:
        return
    if (days := (today - quote.start).days) > allowed:
        yield _(
            "Cover began on %(day)s. Days of back-dating: %(days)s; authority limit: %(limit)s."
        ) % {"day": day(quote.start), "days": number(days), "limit": number(allowed)}
    if replacing_version(quote, timezone.now()):
        yield _("A start on a tariff version that has been replaced is beyond the authority limit.")
