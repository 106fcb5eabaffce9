"""The part of the form for the offer's own terms: the broker, its texts and the payment plan."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from tariffs.formats.fields import DATE_INPUT
from tariffs.rating import Rating
from tariffs.rating.instalments import PLAN
from underwriting.quotes.forms.data import FormData, FormParser, LiveState, decimal, integer
from underwriting.quotes.models import Quote
from underwriting.quotes.services.offer_terms import (
    TEXT_LENGTHS,
    describe_payment,
    offer_terms_of,
    offer_texts,
    plan_of,
    tidy_text,
)


def _number(placeholder: object) -> forms.TextInput:
    return forms.TextInput(attrs={"inputmode": "decimal", "placeholder": placeholder})


def _lines(placeholder: object) -> forms.Textarea:
    return forms.Textarea(attrs={"rows": 2, "placeholder": placeholder})


class OfferForm(forms.ModelForm[Quote]):
    """Lay out the fields. This form is never validated, because a draft may hold anything."""

    instalments = forms.CharField(label=_("Instalments"), widget=_number("1"))
    first_due = forms.CharField(label=_("First payment by"), widget=DATE_INPUT)
    interval_months = forms.CharField(label=_("Months apart"), widget=_number(_("evenly")))
    first_percent = forms.CharField(label=_("First instalment, %"), widget=_number(_("equal")))

    class Meta:
        model = Quote
        fields = list(TEXT_LENGTHS)
        widgets = {
            "special_conditions": _lines(_("Each line is printed as a paragraph")),
            "subjectivities": _lines(_("What the client must provide or do, one on each line")),
            "excluded": _lines(_("Who or what is not insured at all, one on each line")),
        }

    def __init__(self, entries: FormData) -> None:
        super().__init__(initial=entries.texts, use_required_attribute=False)
        for field in self.fields.values():
            field.required = False


def fill(entries: FormData, quote: Quote) -> None:
    entries.texts |= offer_texts(quote)
    entries.fill(quote.payment_plan, "first_due")
    entries.fill_numbers(quote.payment_plan, "instalments", "interval_months", "first_percent")


def read(reader: FormParser, entries: FormData) -> dict[str, Any]:
    """Return the values of the quote's `OFFER_TERMS`."""
    found = reader.read("", entries, **dict.fromkeys(TEXT_LENGTHS, str))
    texts = {name: tidy_text(name, found.get(name, "")) for name in TEXT_LENGTHS}
    # The input stops at this length. The other texts are kept whole, with an error if too long.
    texts["broker"] = texts["broker"][: TEXT_LENGTHS["broker"]]
    plan = reader.read(
        PLAN,
        entries,
        instalments=integer,
        interval_months=integer,
        first_percent=decimal,
        first_due=str,
    )
    return texts | {PLAN: plan}


def show_state(state: LiveState, quote: Quote, rating: Rating) -> None:
    """Add the instalments to the page's state, and the fields that only they need."""
    plan = plan_of(quote)
    _summary, *parts = describe_payment(quote, rating)
    state["texts"]["instalments"] = "\n".join(parts)
    state["shown"] += ["instalments"] if plan is None or plan.instalments > 1 else []


def has_terms(quote: Quote) -> bool:
    return any(offer_terms_of(quote).values())
