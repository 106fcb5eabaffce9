"""The directory of policyholders, filled from quotes so that nobody is typed twice."""

from underwriting.quotes.models import Policyholder, Quote, matching, search_key
from underwriting.quotes.services.demands import tax_number_error

SUGGESTIONS = 8


def remember_policyholder(quote: Quote) -> None:
    """A policyholder is known by the tax number or, without one, by the name."""
    if not quote.policyholder or (quote.tax_number and tax_number_error(quote.tax_number)):
        return
    details = {"name": quote.policyholder} | ({"address": quote.address} if quote.address else {})
    if quote.tax_number:
        holder, _created = Policyholder.objects.get_or_create(
            tax_number=quote.tax_number, defaults=details
        )
    else:
        namesakes = Policyholder.objects.filter(search_text=search_key(quote.policyholder))
        holder = namesakes.first() or Policyholder()
    for name, value in details.items():
        setattr(holder, name, value)
    holder.save()


def suggest_policyholders(text: str) -> list[Policyholder]:
    return list(Policyholder.objects.filter(matching(text))[:SUGGESTIONS]) if text.strip() else []
