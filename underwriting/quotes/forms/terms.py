"""The top of the form: the policyholder and the terms of the policy."""

from typing import Any

from crispy_forms.helper import FormHelper
from crispy_forms.layout import HTML, Div, Field, Layout
from django import forms
from django.conf import settings
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from tariffs.formats import display
from tariffs.formats.fields import DATE_INPUT
from tariffs.rating.book import Basis, RateBook
from tariffs.rating.limits import MAX_REASON
from tariffs.rating.money import HOME_CURRENCY
from tariffs.rating.payload import ApplicationJson
from underwriting.quotes.forms.data import FormData, FormParser, Parser, decimal, integer
from underwriting.quotes.models import Quote
from underwriting.quotes.services.drafts import DETAIL_LENGTHS, DETAILS, details_of

_NUMBER = forms.TextInput(attrs={"inputmode": "decimal"})


class TermsForm(forms.ModelForm[Quote]):
    """Lay out the fields. This form is never validated, because a draft may hold anything."""

    start = forms.CharField(label=_("First day of cover"), widget=DATE_INPUT)
    end = forms.CharField(label=_("Last day of cover"), widget=DATE_INPUT)
    variant = forms.ChoiceField(label=_("Variant"))
    currency = forms.ChoiceField(label=_("Currency"))
    load = forms.CharField(label=_("Load, %"), widget=_NUMBER)
    load_reason = forms.CharField(label=_("Why the load is lowered"), max_length=MAX_REASON)
    days = forms.CharField(label=_("Insured days"), widget=_NUMBER)
    trips = forms.CharField(label=_("Trips"), widget=_NUMBER)

    class Meta:
        model = Quote
        fields = list(DETAILS)
        widgets = {"language": forms.Select(choices=settings.LANGUAGES)}

    def __init__(self, book: RateBook, entries: FormData, *, policyholder: bool = True) -> None:
        super().__init__(initial=entries.texts, use_required_attribute=False)
        variants = {code: display.show(variant) for code, variant in book.variants.items()}
        self._offer("variant", variants)
        self._offer("currency", {code: code for code in book.currencies})
        first = {} if entries.text("policyholder") else {"autofocus": "autofocus"}
        self.helper = FormHelper()
        self.helper.form_tag, self.helper.disable_csrf = False, True
        self.helper.layout = Layout(
            Div(
                Div(
                    Field("policyholder", **_suggesting(), **first),
                    HTML('<datalist id="policyholders" data-found></datalist>'),
                    css_class="policyholder",
                ),
                "tax_number",
                Field("address", wrapper_class="wide"),
                Field("language", wrapper_class="language"),
                css_class="terms",
            )
            if policyholder
            else None,
            Div(
                "start",
                "end",
                HTML('{% include "quotes/editor/_one_year.html" %}'),
                Field("variant", wrapper_class="wide")
                if variants or entries.text("variant")
                else None,
                Field("currency", wrapper_class="short"),
                Field("load", wrapper_class="short", placeholder=display.show(book.load))
                if book.load_adjustable or entries.text("load")
                else None,
                Div(
                    Field("load_reason", data_reasons="load"),
                    css_class="wide",
                    data_when="lowered load",
                ),
                Div(Field("days", placeholder=gettext("the whole term")), data_when="basis:day"),
                Div(Field("trips", placeholder="1"), data_when="basis:trip"),
                css_class="terms",
            ),
        )

    def _offer(self, name: str, choices: dict[str, str]) -> None:
        """Set a field's choices, keeping a stored value that the tariff no longer offers."""
        held = self.initial.get(name, "")
        if held not in choices:
            choices = {held: held or "—"} | choices | ({} if choices else {"": "—"})
        self.fields[name].widget.choices = list(choices.items())


def _suggesting() -> dict[str, Any]:
    return {
        "hx_get": reverse("quotes:policyholders"),
        "hx_trigger": "input changed delay:200ms",
        "hx_target": "#policyholders",
        "data_suggest": "policyholders",
        "hx_sync": "this:replace",
    }


def fill(entries: FormData, quote: Quote) -> None:
    entries.texts |= details_of(quote)
    entries.fill(quote.application, "start", "end", "variant", "currency", "load_reason")
    entries.fill_numbers(quote.application, "load", "days", "trips")
    entries.texts["currency"] = entries.text("currency") or HOME_CURRENCY


def read_details(reader: FormParser, entries: FormData) -> dict[str, str]:
    found = reader.read("", entries, **dict.fromkeys(DETAILS, str))
    found["tax_number"] = "".join(found.get("tax_number", "").split())
    if found.get("language") not in dict(settings.LANGUAGES):
        found["language"] = settings.LANGUAGE_CODE
    return {name: found.get(name, "")[:limit] for name, limit in DETAIL_LENGTHS.items()}


def read(reader: FormParser, entries: FormData, bases: set[Basis]) -> ApplicationJson:
    """Read the terms. Days and trips are read only if a covered risk is charged by them."""
    counts = {"days": Basis.DAY, "trips": Basis.TRIP}
    wanted: dict[str, Parser] = {key: integer for key, basis in counts.items() if basis in bases}
    if entries.text("load"):
        wanted["load_reason"] = str
    return reader.read_as(
        ApplicationJson,
        "",
        entries,
        start=str,
        end=str,
        variant=str,
        currency=str,
        load=decimal,
        **wanted,
    )
