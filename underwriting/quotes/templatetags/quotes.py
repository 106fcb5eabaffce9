"""Template filters and tags for the quote pages."""

from typing import Any, NamedTuple, cast

from django import template

from tariffs.catalogue.labels import rate_key
from tariffs.models import choices
from underwriting.office.roles import full_name
from underwriting.quotes.forms.data import FormData
from underwriting.quotes.models import Quote
from underwriting.quotes.services.guards import BeyondAuthority, Stale
from underwriting.quotes.services.steps import STEPS

_WORDS = choices.BASES | choices.SEXES | choices.PRESENCES | choices.BAND_SOURCES

register = template.Library()
register.filter(full_name)
register.filter(rate_key)
register.filter("entry", FormData.text)


@register.filter
def word(value: str) -> str:
    """Return the display name of a member of one of the rate book's enumerations."""
    return str(_WORDS.get(value, value))


class StepButton(NamedTuple):
    allowed: bool = False
    # Empty if the step is not for this role or stage, or if the page has given the reason already.
    why_not: str = ""
    needs_senior: bool = False


@register.simple_tag(takes_context=True)
def step_offer(
    context: template.Context, quote: Quote, name: str, live: bool = False
) -> StepButton:
    """Return whether to show a step's button and, if not, the reason to show in its place.

    A `live` button is on the quote page, which shows and hides it after each save.
    """
    step, user = STEPS[name], context["user"]
    if not step.is_permitted(user):
        return StepButton()
    if live or (refusal := step.refusal_of(quote, user)) is None:
        return StepButton(allowed=True)
    if isinstance(refusal, Stale):
        return StepButton()
    # The outermost level lasts for the whole page; each included template gets one of its own.
    page = cast(dict[str, Any], context.render_context.dicts[0])
    said = page.setdefault("refusals said", set())
    why_not = "" if (quote.pk, str(refusal)) in said else str(refusal)
    said.add((quote.pk, str(refusal)))
    return StepButton(why_not=why_not, needs_senior=isinstance(refusal, BeyondAuthority))
