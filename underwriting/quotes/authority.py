"""A person's authority: the limits, narrower than the filing, within which they decide alone."""

from collections.abc import Iterator

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from tariffs.display import money, number
from tariffs.rating import Rating
from tariffs.rating.money import EXACT
from underwriting.quotes.models import AuthorityLimit


def breaches(user: User, rating: Rating) -> list[str]:
    """How a priced application goes beyond the user's authority; empty if it does not.

    One of the user's groups must cover all of it. With no limit for the product there is none.
    """
    if rating.premium is None:
        return []
    limits = list(
        AuthorityLimit.objects.filter(group__user=user, product__code=rating.application.product)
    )
    usable = [limit for limit in limits if _speaks_of(limit, rating.currency, limits)]
    if limits and not usable:
        return [_("You have no limits in %(currency)s.") % {"currency": rating.currency}]
    return min((list(_beyond(limit, rating)) for limit in usable), key=len, default=[])


def _speaks_of(limit: AuthorityLimit, currency: str, limits: list[AuthorityLimit]) -> bool:
    """A row without money holds in any currency for which its group has no row of its own."""
    if limit.currency == currency:
        return True
    own_row = any(o.group_id == limit.group_id and o.currency == currency for o in limits)
    return not own_row and limit.max_sum_insured is None and limit.max_premium is None


def _beyond(limit: AuthorityLimit, rating: Rating) -> Iterator[str]:
    currency = rating.currency
    largest = max(line.sum_insured for line in rating.lines)
    if limit.max_sum_insured is not None and largest > limit.max_sum_insured:
        yield _("The sum insured %(value)s is above your limit of %(limit)s.") % {
            "value": money(largest, currency),
            "limit": money(limit.max_sum_insured, currency),
        }
    if limit.max_premium is not None and rating.premium and rating.premium > limit.max_premium:
        yield _("The premium is above your limit of %(limit)s.") % {
            "limit": money(limit.max_premium, currency)
        }
    lowest = min(pricing.total_coefficient for pricing in rating.pricings)
    if limit.min_total_coefficient is not None and lowest < limit.min_total_coefficient:
        yield _("The total coefficient %(value)s is below your limit of %(limit)s.") % {
            "value": number(lowest.normalize(EXACT)),
            "limit": number(limit.min_total_coefficient),
        }
