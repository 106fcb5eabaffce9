"""Quotes for tests to start from."""

from dataclasses import replace
from datetime import date, timedelta

from django.contrib.auth.models import Group
from django.utils import timezone

from tariffs.catalogue.load import book_for
from tariffs.catalogue.store import store_draft
from tariffs.models import Product, TariffVersion
from tariffs.rating.term import month_end
from underwriting.quotes.models import AuthorityLimit
from underwriting.quotes.services.drafts import create_draft

# 1 000 000 × 0.382% × 0.8 = 3 056.00
APPLICATION = {
    "product": "combined-2018",
    "variant": "accident",
    "currency": "RUB",
    "start": "2027-01-01",
    "end": "2027-12-31",
    "covers": [{"risk": "A1", "sum_insured": "1000000"}],
    "factors": [{"code": "cover_time", "value": "0.8", "reason": "Working hours only"}],
}

YEAR = {"currency": "RUB", "start": "2027-01-01", "end": "2027-12-31"}
MOTOR = YEAR | {
    "product": "example-motor",
    "covers": [{"risk": "HULL"}, {"risk": "TPL", "base": "5000", "reason": "No claims"}],
}
# 86 400 + 5 400, and 197 600 + 15 200: the lorry's younger driver counts.
FLEET = [
    {
        "id": "A001AA",
        "name": "Sample Sedan",
        "sum_insured": "2000000",
        "answers": {"type": "car", "power": "120", "drivers": [{"age": "40", "experience": "20"}]},
    },
    {
        "id": "B002BB",
        "name": "Sample Tipper",
        "sum_insured": "4000000",
        "answers": {
            "type": "lorry",
            "power": "300.5",
            "drivers": [{"age": "50", "experience": "30"}, {"age": "22", "experience": "1"}],
        },
    },
]
# 80, raised to the minimum premium of 3 000.
SMALL_HOUSE = YEAR | {
    "product": "example-property",
    "covers": [{"risk": "FIRE", "sum_insured": "100000"}],
    "answers": {"deductible": "0", "walls": "stone", "use": "home"},
}


def draft(user, persons=(), policyholder="Sample LLC", tax_number="", **changes):
    """Create a finished draft. `changes` replace keys of the application; None removes one."""
    application = {k: v for k, v in (APPLICATION | changes).items() if v is not None}
    details = {"policyholder": policyholder, "tax_number": tax_number, "language": "en"}
    return create_draft(user, application, list(persons), **details)


def limit(role, product="combined-2018", **limits):
    group, product = Group.objects.get(name=role), Product.objects.get(code=product)
    return AuthorityLimit.objects.create(group=group, product=product, **limits)


def publish_changed(product, change, effective_from=date(2020, 1, 1)):
    """Publish the next version of a product: `change` turns its rate book into the new one."""
    latest = TariffVersion.objects.filter(product__code=product).latest("number")
    book = replace(change(book_for(latest)), effective_from=effective_from)
    version = store_draft(latest.product, book)
    version.published_at = timezone.now()
    version.save()
    return version


def publish_new(book):
    version = store_draft(Product.objects.create(code=book.product, name_en=book.name.en), book)
    version.published_at = timezone.now()
    version.save()


def with_rate(risk, rate):
    def change(book):
        rates = (replace(book.risks[risk].rates[0], rate=rate, derivation=None),)
        return replace(book, risks=book.risks | {risk: replace(book.risks[risk], rates=rates)})

    return change


def starting_in(days):
    """Return the dates of a year of cover that starts so many days from today."""
    start = timezone.localdate() + timedelta(days=days)
    return {"start": start.isoformat(), "end": month_end(start, 12).isoformat()}


def with_load(load, reason=None):
    """Return the changes to `APPLICATION` for a product whose filed load, 95%, may be lowered."""
    covers = [{"risk": "DEATH_A", "sum_insured": "1000000"}]
    product = {"product": "accident-2021", "variant": "collective", "covers": covers}
    return product | {"factors": None, "load": load, "load_reason": reason}
