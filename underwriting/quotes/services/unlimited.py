"""Who has no authority limit on what: the overview under the admin's list of limits."""

from collections import defaultdict
from typing import NamedTuple

from django.contrib.auth.models import Group, User
from django.utils.translation import gettext as _

from tariffs.models import Product
from underwriting.office.roles import full_name
from underwriting.quotes.models import AuthorityLimit


class Holders(NamedTuple):
    """The users who belong to exactly these groups, and so have the same authority."""

    groups: list[str]
    users: list[str]
    # What is not limited, and on which products.
    gaps: list[tuple[str, list[Product]]]


def unlimited() -> list[Holders]:
    """Every user and group that may issue quotes and lacks some limit."""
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
    found = []
    for groups, names in members.items():
        own = [limit for limit in limits if limit.group_id in {group.pk for group in groups}]
        gaps = defaultdict(list)
        for product in products:
            rows = [limit for limit in own if limit.product_id == product.pk]
            if gap := _gap(rows, product in with_load):
                gaps[gap].append(product)
        if gaps:
            found.append(Holders(sorted(map(str, groups)), names, list(gaps.items())))
    return sorted(found, key=lambda holders: holders.groups)


def _gap(rows: list[AuthorityLimit], load_adjustable: bool) -> str:
    """One row is enough to cover a quote, so whatever any row leaves open is open."""
    if not rows:
        return _("everything: there is no row for the product")
    open_in = {
        _("sum insured"): any(row.max_sum_insured is None for row in rows),
        _("one person's sum split over several rows"): any(
            row.max_sum_insured is not None and not row.add_up_rows for row in rows
        ),
        _("premium"): any(row.max_premium is None for row in rows),
        _("total coefficient"): any(row.min_total_coefficient is None for row in rows),
        _("load"): load_adjustable and any(row.min_load is None for row in rows),
        _("back-dating"): any(row.max_backdating_days is None for row in rows),
        _("advisory rules"): any(not row.refer_advisory for row in rows),
    }
    return ", ".join(name for name, is_open in open_in.items() if is_open)
