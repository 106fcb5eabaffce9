"""The standard reasons that a page offers under its reason fields."""

from typing import Any

from django import template

from underwriting.quotes.models import Quote
from underwriting.quotes.services.reasons import reason_lists

register = template.Library()


@register.inclusion_tag("quotes/_reasons.html")
def standard_reasons(quote: Quote) -> dict[str, Any]:
    return {"language": quote.language, "lists": reason_lists(quote.version.product)}
