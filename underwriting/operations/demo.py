"""The sample logins, tariffs, quotes and programmes that `setup --demo` adds."""

import secrets
import tomllib
from datetime import timedelta
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.contrib.auth.models import Group, User
from django.db import transaction
from django.utils import timezone

from tariffs.catalogue.filings import load_examples
from tariffs.models import Product
from tariffs.rating.term import month_end
from underwriting.office import roles
from underwriting.office.models import Insurer
from underwriting.quotes.models import AuthorityLimit, Programme, StandardReason
from underwriting.quotes.models.authority import SAFE_SETTINGS
from underwriting.quotes.services.drafts import create_draft

# The administrator needs no role. Publishing takes two people: the editor and the administrator.
LOGINS = {
    "underwriter": roles.UNDERWRITERS,
    "senior": roles.SENIORS,
    "editor": roles.EDITORS,
    "admin": None,
}
LOWEST_COEFFICIENT = Decimal("0.5")
UNDERWRITERS_LIMITS = SAFE_SETTINGS | {
    "min_total_coefficient": LOWEST_COEFFICIENT,
    "min_load": Decimal(80),
}


@transaction.atomic
def add_demo() -> dict[str, str]:
    """Add the demo data and return each login's password. Do nothing if there are users."""
    if User.objects.exists():
        return {}
    passwords = {name: secrets.token_urlsafe(12) for name in LOGINS}
    for name, role in LOGINS.items():
        user = User.objects.create_user(
            name,
            password=passwords[name],
            is_staff=role in (roles.EDITORS, None),
            is_superuser=role is None,
        )
        user.groups.set(Group.objects.filter(name=role))
    if not Insurer.objects.exists():
        Insurer.objects.create(name_ru="АО «Демо-Страхование»", name_en="Demo Insurance JSC")
    load_examples()
    underwriters = Group.objects.get(name=roles.UNDERWRITERS)
    for product in Product.objects.all():
        AuthorityLimit.objects.get_or_create(
            group=underwriters, product=product, defaults=UNDERWRITERS_LIMITS
        )
    _add_quotes(User.objects.get(username="underwriter"))
    _add_programmes(User.objects.get(username="senior"))
    _add_reasons()
    return passwords


def _add_quotes(author: User) -> None:
    start = month_end(timezone.localdate().replace(day=1), 1) + timedelta(days=1)
    for sample in _samples("quotes")["quotes"]:
        term = {"start": start.isoformat(), "end": month_end(start, sample["months"]).isoformat()}
        application = sample["application"] | term
        persons = application.pop("insured", [])
        create_draft(author, application, persons, policyholder=sample["policyholder"])


def _add_programmes(author: User) -> None:
    for sample in _samples("programmes")["programmes"]:
        product = Product.objects.get(code=sample["application"]["product"])
        Programme.objects.create(product=product, author=author, edited_by=author, **sample)


def _add_reasons() -> None:
    for code, samples in _samples("reasons").items():
        product = Product.objects.get(code=code)
        StandardReason.objects.bulk_create(StandardReason(product=product, **s) for s in samples)


def _samples(name: str) -> dict[str, Any]:
    path = settings.FILINGS_DIR / "demo" / f"{name}.toml"
    return tomllib.loads(path.read_text(encoding="utf-8"))
