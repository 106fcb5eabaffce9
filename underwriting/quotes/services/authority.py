"""A user's authority: the limits, narrower than the filing, within which they decide alone."""

import re
from collections import defaultdict
from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from typing import NamedTuple

from django.contrib.auth.models import Group, User
from django.utils import timezone
from django.utils.translation import gettext as _

from tariffs.catalogue.load import book_for
from tariffs.formats.display import briefly, day, money, number
from tariffs.models import Product, TariffVersion
from tariffs.rating import Rating, read_application
from tariffs.rating.application import Choice
from tariffs.rating.payload import ApplicationJson, PersonJson
from underwriting.office.roles import full_name
from underwriting.quotes.models import AuthorityLimit, Quote, Status
from underwriting.quotes.services.checks import replacing_version
from underwriting.quotes.services.figures import LargestSum
from underwriting.quotes.services.pricing import note_figures, rating_of, whole_application

# How long after a senior approved a back-dated start anyone may issue and bind the quote.
BACKDATING_APPROVAL = timedelta(days=7)


class Authority:
    def __init__(self, user: User) -> None:
        self.user = user
        self.limits = list(AuthorityLimit.objects.filter(group__user=user))

    def breaches(self, quote: Quote) -> list[str]:
        """Return a message for each of the user's limits that the quote exceeds today.

        One group's limits must cover the whole quote. A product without a row is not limited.
        Once the quote is approved or issued its price is settled, and only back-dating is checked.
        """
        limits = self._for_product(quote)
        if quote.premium is None or not limits:
            return []
        usable = self.price_limits(quote)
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
        found = (
            [*_beyond_sums(row, quote, limits), *_beyond(row, quote), *_backdating(row, quote)]
            for row in usable
        )
        return min(found, key=len)

    def breaches_if_priced(self, quote: Quote, rating: Rating) -> list[str]:
        """Return the breaches that the quote would have as a draft with this rating."""
        changed = copy(quote)
        changed.status = Status.DRAFT
        note_figures(changed, rating)
        return self.breaches(changed)

    def price_limits(self, quote: Quote) -> list[AuthorityLimit]:
        """Return the user's rows for the quote's product that apply in its currency."""
        limits = self._for_product(quote)
        return [limit for limit in limits if _applies_to(limit, quote.currency, limits)]

    def _for_product(self, quote: Quote) -> list[AuthorityLimit]:
        return [limit for limit in self.limits if limit.product_id == quote.version.product_id]

    def why_not_decide(self, quote: Quote) -> list[str]:
        """Return the reasons why the user may not decide on a referred price or late binding."""
        if not self.user.has_perm("quotes.approve_quote"):
            return [_("A senior underwriter decides on referrals.")]
        if not quote.number:
            if self.user.pk in (quote.author_id, quote.referred_by_id):
                return [_("You cannot decide on a quote that you wrote or referred.")]
            if changed_price(self.user, quote):
                return [_("You changed this quote's price, so another senior must decide on it.")]
        return self.breaches(quote)


def _applies_to(limit: AuthorityLimit, currency: str, limits: list[AuthorityLimit]) -> bool:
    """A row also applies in other currencies, unless its group has one there or limits money."""
    return limit.currency == currency or all(
        row.currency != currency and row.max_sum_insured is None and row.max_premium is None
        for row in limits
        if row.group_id == limit.group_id
    )


def _beyond_sums(
    limit: AuthorityLimit, quote: Quote, limits: list[AuthorityLimit]
) -> Iterator[str]:
    """Hold the sums in each currency against the group's row for that currency."""
    yield from _beyond_sum(limit, quote, LargestSum(quote.largest_sum, quote.largest_person_sum))
    rows = {row.currency: row for row in limits if row.group_id == limit.group_id}
    for currency, largest in quote.foreign_sums.items():
        if currency in rows:
            yield from _beyond_sum(rows[currency], quote, LargestSum(*map(Decimal, largest)))
        elif any(row.max_sum_insured is not None for row in rows.values()):
            foreign = _("Your authority does not extend to sums insured in %(currency)s.")
            yield foreign % {"currency": currency}


def _beyond_sum(limit: AuthorityLimit, quote: Quote, sums: LargestSum) -> Iterator[str]:
    largest = sums.added_up if limit.add_up_rows else sums.of_row
    if limit.max_sum_insured is None or largest <= limit.max_sum_insured:
        return
    if largest == sums.of_row:
        text = _("The sum insured %(value)s is above the authority limit of %(limit)s.")
    elif book_for(quote.version).insures_objects:
        text = _(
            "Rows with the same name and answers add up to %(value)s, above the authority limit"
            " of %(limit)s. If they are different objects, give each its own name or id."
        )
    else:
        text = _("One person's rows add up to %(value)s, above the authority limit of %(limit)s.")
    yield text % {
        "value": money(largest, limit.currency),
        "limit": money(limit.max_sum_insured, limit.currency),
    }


def _beyond(limit: AuthorityLimit, quote: Quote) -> Iterator[str]:
    if limit.max_premium is not None and quote.premium > limit.max_premium:
        yield _("The premium is above the authority limit of %(limit)s.") % {
            "limit": money(limit.max_premium, quote.currency)
        }
    floor = limit.min_total_coefficient
    if floor is not None and quote.lowest_coefficient < floor:
        text = (
            _("The chosen coefficients come to %(value)s, below the authority limit of %(limit)s.")
            if any(factor.table for factor in book_for(quote.version).factors.values())
            else _("The total coefficient %(value)s is below the authority limit of %(limit)s.")
        )
        yield text % {"value": briefly(quote.lowest_coefficient), "limit": number(floor)}
    position, floor = quote.lowest_base_position, limit.min_base_position
    if position is not None and floor is not None and position < floor:
        yield _(
            "A base rate is at %(value)s%% of its range, below the authority limit of %(limit)s%%."
        ) % {"value": number(position), "limit": number(floor)}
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


# How the log names the source of a copy: by its number and revision, or as "Draft 12".
_SOURCE = re.compile(r"← (?:(?P<number>Q-[\d-]+)(?:/(?P<revision>\d+))?|\w+ (?P<id>\d+))")


def changed_price(user: User, quote: Quote) -> bool:
    """Return whether the user changed the price of the quote or, before copying, of its source.

    Such a user cannot approve the quote.
    """
    current, until = quote, None
    while not any(
        event.user_id == user.pk and event.changes_price
        for event in current.events.all()
        if until is None or event.at <= until
    ):
        if (source := _source(current)) is None:
            return False
        current, until = source, current.created_at
    return True


def _source(quote: Quote) -> Quote | None:
    earlier = Quote.objects.listed().filter(pk__lt=quote.pk)
    if quote.copied_from_id:
        return earlier.get(pk=quote.copied_from_id)
    # The first release recorded the source of a copy only in the log.
    created = next(iter(quote.events.all()), None)
    if not (created and (named := _SOURCE.fullmatch(created.comment))):
        return None
    if named["id"]:
        return earlier.filter(pk=named["id"]).first()
    return earlier.filter(number=named["number"], revision=named["revision"] or 1).first()


def same_price_inputs(
    before: tuple[ApplicationJson, list[PersonJson]],
    after: tuple[ApplicationJson, list[PersonJson]],
) -> bool:
    """Return whether two applications, with persons, differ only in labels, reasons or order."""
    # An empty list stands for one person.
    if max(len(before[1]), 1) != max(len(after[1]), 1):
        return False
    if before[1] == after[1]:
        before, after = (before[0], []), (after[0], [])
    return before == after or _price_inputs(*before) == _price_inputs(*after)


def _price_inputs(stored: ApplicationJson, persons: list[PersonJson]) -> object:
    application = read_application(whole_application(stored, persons))
    insured = [person._replace(name="", row=None, id="") for person in application.insured]
    return (
        replace(
            application,
            covers=(),
            bases={},
            factors=(),
            groups=(),
            insured=(),
            malformed=(),
            load_reason="",
        ),
        {(risk, base.value) for risk, base in application.bases.items() if base.value is not None},
        set(application.covers),
        _choices(application.factors),
        [(group._replace(factors=()), _choices(group.factors)) for group in application.groups],
        [(person._replace(factors=()), _choices(person.factors)) for person in insured],
    )


def _choices(choices: tuple[Choice, ...]) -> set[object]:
    return {
        (each._replace(reason="", risks=(), inputs=()), frozenset((*each.risks, *each.inputs)))
        for each in choices
    }


class Holders(NamedTuple):
    """The users who belong to exactly these groups, and so have the same authority."""

    groups: list[str]
    users: list[str]
    # Each description of missing limits, with the products that lack them.
    gaps: list[tuple[str, list[Product]]]


def unlimited() -> list[Holders]:
    """Return the users and groups that may issue quotes and lack some limit, for the admin."""
    issuing = Group.objects.filter(
        permissions__content_type__app_label="quotes", permissions__codename="change_quote"
    )
    members: dict[frozenset[Group], list[str]] = {frozenset([group]): [] for group in issuing}
    users = User.objects.with_perm(
        "quotes.change_quote", backend="django.contrib.auth.backends.ModelBackend"
    )
    for user in users.prefetch_related("groups").order_by("username"):
        members.setdefault(frozenset(user.groups.all()), []).append(full_name(user))
    limits = list(AuthorityLimit.objects.all())
    adjustable = Product.objects.filter(versions__load_adjustable=True)
    products, with_load = list(Product.objects.all()), set(adjustable)
    with_ranges, found = _products_with_base_ranges(), []
    for groups, names in members.items():
        own = [limit for limit in limits if limit.group_id in {group.pk for group in groups}]
        gaps = defaultdict(list)
        for product in products:
            rows = [limit for limit in own if limit.product_id == product.pk]
            if gap := _gap(rows, product in with_load, product.pk in with_ranges):
                gaps[gap].append(product)
        if gaps:
            found.append(Holders(sorted(map(str, groups)), names, list(gaps.items())))
    return sorted(found, key=lambda holders: holders.groups)


def _products_with_base_ranges() -> set[int]:
    """Return the ids of the products in which an underwriter can choose a base rate."""
    versions = TariffVersion.objects.published().filter(risks__table__isnull=False).distinct()
    return {version.product_id for version in versions if book_for(version).has_base_ranges}


def _gap(rows: list[AuthorityLimit], load_adjustable: bool, base_ranges: bool) -> str:
    """Name the limits that any row leaves empty, because one row is enough to cover a quote."""
    if not rows:
        return _("everything: there is no row for the product")
    open_in = {
        _("sum insured"): any(row.max_sum_insured is None for row in rows),
        _("one person's sum split over several rows"): any(
            row.max_sum_insured is not None and not row.add_up_rows for row in rows
        ),
        _("premium"): any(row.max_premium is None for row in rows),
        _("total coefficient"): any(row.min_total_coefficient is None for row in rows),
        _("base rate"): base_ranges and any(row.min_base_position is None for row in rows),
        _("load"): load_adjustable and any(row.min_load is None for row in rows),
        _("back-dating"): any(row.max_backdating_days is None for row in rows),
        _("advisory rules"): any(not row.refer_advisory for row in rows),
    }
    return ", ".join(name for name, is_open in open_in.items() if is_open)
