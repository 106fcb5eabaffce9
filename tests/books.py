"""The five filings and the example tariffs as rate books, for tests that need no database."""

from dataclasses import replace
from functools import cache

from django.conf import settings

from tariffs.actuarial.audit import flag_disputed
from tariffs.catalogue.filings import read_filing
from tariffs.rating import rate, read_application

PRODUCTS = ["accident-2021", "combined-2018", "construction", "group-2018", "travel-2019"]
EXAMPLES = ["example-motor", "example-property", "example-travel"]


@cache
def book(product):
    folder = settings.FILINGS_DIR / ("examples" if product in EXAMPLES else "")
    return flag_disputed(read_filing(folder / f"{product}.toml"))


def rated(application):
    return rate(book(application["product"]), read_application(application))


def with_items(source, **lists):
    """Return the book with these risks, tables and so on, in place of any with the same codes."""
    changes = {
        name: getattr(source, name) | {item.code: item for item in items}
        for name, items in lists.items()
    }
    return replace(source, **changes)
