"""The admin's form for a standard reason."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from tariffs.catalogue.load import book_for
from tariffs.formats.display import show
from tariffs.formats.printing.fonts import unprintable
from tariffs.models import Product, TariffVersion
from underwriting.quotes.models import StandardReason
from underwriting.quotes.services.checks import weak_reason
from underwriting.quotes.services.reasons import subjects_of


def published_subjects(product: Product) -> dict[str, str]:
    """Return the subjects in the product's latest published version."""
    latest = TariffVersion.objects.published().filter(product=product).order_by("number").last()
    return subjects_of(book_for(latest)) if latest else {}


def withdrawn_subject(reason: StandardReason) -> str:
    return gettext("Not in the latest tariff version: %(code)s") % {
        "code": reason.subject.removeprefix(f"{StandardReason.ANY_FACTOR}.")
    }


class StandardReasonForm(forms.ModelForm[StandardReason]):
    offered_for = forms.ChoiceField(
        label=_("Offered for"),
        help_text=_("Underwriters see the reason as soon as it is saved, and can edit it."),
    )

    class Meta:
        model = StandardReason
        fields = ["product", "offered_for", "text_ru", "text_en"]
        widgets = dict.fromkeys(("text_ru", "text_en"), forms.Textarea({"rows": 3, "cols": 80}))

    class Media:
        js = ["admin/standard-reason.js"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        reason, groups = self.instance, []
        for product in Product.objects.all():
            subjects = published_subjects(product)
            if reason.pk and reason.product_id == product.pk:
                subjects.setdefault(reason.subject, withdrawn_subject(reason))
                self.initial["offered_for"] = f"{product.pk}:{reason.subject}"
            if subjects:
                choices = [(f"{product.pk}:{key}", name) for key, name in subjects.items()]
                groups.append((str(product), choices))
        field: Any = self.fields["offered_for"]
        field.choices = [("", gettext("Choose…")), *groups]

    def clean_offered_for(self) -> str:
        chosen: str = self.cleaned_data["offered_for"]
        product, _colon, self.instance.subject = chosen.partition(":")
        if "product" in self.cleaned_data and self.cleaned_data["product"].pk != int(product):
            raise forms.ValidationError(gettext("This belongs to another product."))
        return chosen

    def clean_text_ru(self) -> str:
        return _checked(self.cleaned_data["text_ru"])

    def clean_text_en(self) -> str:
        return _checked(self.cleaned_data["text_en"])


def _checked(text: str) -> str:
    """Return the text on one line, if a quote could be issued with it."""
    text = " ".join(text.split())
    if why := weak_reason(text) or unprintable(text):
        raise forms.ValidationError(show(why))
    return text
