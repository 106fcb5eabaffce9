"""Template filters and tags for the quote pages."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, cast

from django import template
from django.utils.translation import gettext as _

from tariffs.catalogue.labels import answer_type, rate_key, repeated_question
from tariffs.formats import display
from tariffs.models import choices
from tariffs.rating import PricedRating
from tariffs.rating.book import Factor, Pick, RateBook, Risk
from tariffs.rating.coefficients import Coefficient
from tariffs.rating.lines import Line, title
from tariffs.rating.money import round_half_up
from tariffs.rating.questions import AskedOf
from tariffs.rating.summary import Total
from tariffs.rating.tables import RateTable
from underwriting.documents.client_names import sum_title
from underwriting.office.roles import full_name
from underwriting.quotes.forms.answer_fields import (
    Field,
    all_fields,
    answer_labels,
    entry_fields,
    is_searched,
)
from underwriting.quotes.forms.choice_rows import main_first
from underwriting.quotes.forms.data import FormData
from underwriting.quotes.forms.sums import SumField
from underwriting.quotes.models import Quote
from underwriting.quotes.services.comparison import person_title
from underwriting.quotes.services.guards import BeyondAuthority, Stale
from underwriting.quotes.services.steps import STEPS
from underwriting.quotes.services.summaries import head_count

_WORDS = choices.BASES | choices.SEXES | choices.PRESENCES | choices.BAND_SOURCES

register = template.Library()
register.filter(full_name)
register.filter(rate_key)
register.filter("entry", FormData.text)
register.filter(all_fields)
register.filter(entry_fields)
register.filter(head_count)
register.filter(main_first)
register.filter(answer_type)
register.filter(display.currency_sign)


@register.filter
def policy_fields(book: RateBook, entries: FormData) -> list[Field]:
    return [each for each in all_fields(book, entries) if each.question.asked_of is AskedOf.POLICY]


@register.filter
def shared_fields(book: RateBook, entries: FormData) -> list[Field]:
    """Return the fields in which a question for each insured is answered once for all."""
    return [each for each in all_fields(book, entries) if each.question.asked_of is AskedOf.INSURED]


@register.filter
def any_answered(fields: list[Field]) -> bool:
    return any(field.is_answered for field in fields)


@register.filter
def suggested_answers(book: RateBook) -> list[tuple[str, list[str]]]:
    searched = filter(is_searched, book.questions.values())
    return [(question.code, list(answer_labels(question).values())) for question in searched]


@register.filter
def own_sum(sums: FormData, risk: Risk) -> SumField:
    return SumField(risk, sums.text(risk.code), is_own=True)


@register.filter
def sum_heading(risks: Risk | Mapping[str, Risk]) -> str:
    return sum_title([risks] if isinstance(risks, Risk) else risks.values())


@register.filter
def has_guidance(owners: Mapping[str, Risk | Factor]) -> bool:
    """Return whether any of the risks, or of the factors or their options, has guidance."""
    return any(
        owner.guidance
        or (isinstance(owner, Factor) and any(each.guidance for each in owner.options.values()))
        for owner in owners.values()
    )


@register.filter
def count_heading(book: RateBook | None) -> str:
    return _("Quantity") if book and book.insures_objects else _("Head count")


@register.filter
def table_of(book: RateBook, owner: Risk | Factor) -> RateTable:
    return book.tables[owner.table]


@register.filter
def reads_sets(book: RateBook, factor: Factor) -> bool:
    return repeated_question(book, table_of(book, factor)) is not None


@register.filter
def coefficient_title(item: Coefficient) -> str:
    return display.show(title(item))


@register.filter
def why_passed_over(book: RateBook, item: Coefficient) -> str:
    rivals = book.factor_sets[item.factor.factor_set]
    if rivals.pick is Pick.LOWEST:
        text = _("Not applied: of “%(set)s” only the lowest counts.")
    else:
        text = _("Not applied: of “%(set)s” only the highest counts.")
    return text % {"set": display.show(rivals)}


@register.filter
def figure(value: Decimal | Fraction) -> str:
    """Format a figure with the digits that it was written with, unless they are too many."""
    is_short = isinstance(value, Decimal) and value == round_half_up(value, display.RANGE_PLACES)
    return display.number(value) if is_short else display.briefly(value)


@register.filter
def line_rate(line: Line) -> str:
    """Return a line's rate. Money has at least the digits of the minor unit."""
    rounded = round_half_up(line.rate, line.pricing.policy.places)
    return figure(rounded if line.risk.in_money and rounded == line.rate else line.rate)


@register.filter
def total_sum(total: Total, currency: str) -> str:
    """Return the total sum insured, with its currency if that is not the premium's."""
    if total.risk.sum_currency in ("", currency):
        return display.amount(total.sum_insured, currency)
    return display.money(total.sum_insured, total.risk.sum_currency)


@register.filter
def entries_title(rating: PricedRating, total: Total) -> str:
    """Name the first of the insured entries that share a rate, and count the others."""
    first, others = total.entries[0], len(total.entries) - 1
    name = person_title(first, rating.application.insured[first], rating.policy.book)
    more = _("and %(count)s more") % {"count": display.number(others)}
    return f"{name} {more}" if others else name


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
