"""A person's authority: the limits, narrower than the filing, within which they decide alone."""

from collections.abc import Iterator

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from tariffs.display import money, number
from underwriting.quotes.models import AuthorityLimit, Quote


class Authority:
    def __init__(self, user: User) -> None:
        self.user = user
        self.limits = list(AuthorityLimit.objects.filter(group__user=user))

    def breaches(self, quote: Quote) -> list[str]:
        """How a priced quote goes beyond the user's limits; empty if it does not.

        One of the user's groups must cover all of it. With no limit for the product there is none.
        """
        limits = [limit for limit in self.limits if limit.product_id == quote.version.product_id]
        if quote.premium is None or not limits:
            return []
        usable = [limit for limit in limits if _speaks_of(limit, quote.currency, limits)]
        if not usable:
            foreign = _("Your authority does not extend to quotes in %(currency)s.")
            return [foreign % {"currency": quote.currency}]
        return min((list(_beyond(limit, quote)) for limit in usable), key=len)

    def why_not_decide(self, quote: Quote) -> list[str]:
        """Empty if the user may approve or return this referral."""
        if not self.user.has_perm("quotes.approve_quote"):
            return [_("A senior underwriter decides on referrals.")]
        if self.user.pk in (quote.author_id, quote.referred_by_id):
            return [_("You cannot decide on a quote that you wrote or referred.")]
        return self.breaches(quote)


def _speaks_of(limit: AuthorityLimit, currency: str, limits: list[AuthorityLimit]) -> bool:
    """A row holds in other currencies too, unless its group has a row there or limits money."""
    return limit.currency == currency or all(
        row.currency != currency and row.max_sum_insured is None and row.max_premium is None
        for row in limits
        if row.group_id == limit.group_id
    )


def _beyond(limit: AuthorityLimit, quote: Quote) -> Iterator[str]:
    if limit.max_sum_insured is not None and quote.largest_sum > limit.max_sum_insured:
        yield _("The sum insured %(value)s is above the authority limit of %(limit)s.") % {
            "value": money(quote.largest_sum, quote.currency),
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
