"""The sums of persons and groups, which keep their figures when the quote's currency changes.

Most of them are out of view, so the underwriter must confirm them or import the list again.
Until then `Quote.sums_currency` holds the currency in which they were given.
"""

from collections.abc import Iterable

from tariffs.rating.money import HOME_CURRENCY
from tariffs.rating.problems import Code, Problem
from tariffs.rating.text import message as _
from underwriting.quotes.models import Json, Quote

# Some sums were changed after the currency, so going back to the old one settles nothing.
_MIXED = "*"


def sums_currency_after_edit(
    quote: Quote, stored: list[Json], application: Json, persons: list[Json]
) -> str:
    """`Quote.sums_currency` once the quote, with its `stored` persons, is changed to these."""
    given_in = quote.sums_currency or _currency(quote.application)
    if given_in == _currency(application):
        return ""
    before = _own_sums([*quote.application.get("groups", ()), *stored])
    after = _own_sums([*application.get("groups", ()), *persons])
    if not (before and after):
        return ""
    return _MIXED if quote.sums_currency and before != after else given_in


def sums_currency_after_import(quote: Quote) -> str:
    """A list is read in the quote's currency, but it does not replace the groups' sums."""
    return _MIXED if quote.sums_currency and _own_sums(quote.application.get("groups", ())) else ""


def unconfirmed_sums(quote: Quote) -> list[Problem]:
    why = _("Confirm the sums in the new currency.")
    return [Problem(Code.REQUIRED, "currency", why)] if quote.sums_currency else []


def _currency(application: Json) -> str:
    return str(application.get("currency") or HOME_CURRENCY)[:3]


def _own_sums(owners: Iterable[Json]) -> list[object]:
    """A sum of 0 only leaves a cover out, and means the same in any currency."""
    return [
        amount
        for owner in owners
        for amount in (owner.get("sum_insured"), *owner.get("sums", {}).values())
        if amount not in (None, "0", 0)
    ]
