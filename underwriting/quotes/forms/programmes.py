"""The form that names a programme and words its free texts, and the table of its terms."""

import hashlib
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from tariffs.formats.display import show
from tariffs.formats.printing.fonts import unprintable
from tariffs.rating import Rating
from tariffs.rating.limits import MAX_ANSWER_TEXT, MAX_REASON
from tariffs.rating.text import Name
from underwriting.quotes.models import Programme, StandardReason
from underwriting.quotes.services.checks import weak_reason
from underwriting.quotes.services.comparison import (
    ComparisonRow,
    group_title,
    side_by_side,
)
from underwriting.quotes.services.programme_terms import texts_of
from underwriting.quotes.services.programmes import Fit

MAX_NAME = 100


class TextRow(NamedTuple):
    path: str
    title: str
    keep: forms.BoundField
    wordings: list[forms.BoundField]


class ProgrammeForm(forms.Form):
    replacing = forms.TypedChoiceField(label=_("Save as"), coerce=int, required=False)
    name_ru = forms.CharField(label=_("Name in Russian"), max_length=MAX_NAME, required=False)
    name_en = forms.CharField(label=_("Name in English"), max_length=MAX_NAME, required=False)

    def __init__(self, fit: Fit, replaceable: Sequence[Programme] = (), **kwargs: Any) -> None:
        super().__init__(**kwargs)
        programme, self.replaceable = fit.programme, {each.pk: each for each in replaceable}
        self.fields["name_ru"].initial = programme.name_ru
        self.fields["name_en"].initial = programme.name_en
        if replaceable:
            field: Any = self.fields["replacing"]
            instead = gettext("New terms for “%(name)s”")
            field.choices = [("", gettext("A new programme"))] + [
                (each.pk, instead % {"name": each}) for each in replaceable
            ]
        else:
            del self.fields["replacing"]
        self.heading = list(self)
        known = {} if programme.pk else _known_wordings(programme)
        self.rows = [
            self._add_text(fit, path, known.get(text.ru or text.en, text))
            for path, text in texts_of(programme.application).items()
        ]

    def _add_text(self, fit: Fit, path: str, text: Name) -> TextRow:
        # The key changes with the text, so that what was typed never lands on another one.
        key = hashlib.sha256(repr((path, text)).encode()).hexdigest()[:12]
        title, is_answer = _title(fit.rating, path), _is_answer(path)
        # A typed answer may well name the client, so keeping it is a deliberate choice.
        kept = bool(fit.programme.pk) or not is_answer
        self.fields[f"keep_{key}"] = forms.BooleanField(label=title, initial=kept, required=False)
        languages = (("ru", _("In Russian"), text.ru), ("en", _("In English"), text.en))
        for language, label, wording in languages:
            self.fields[f"{language}_{key}"] = forms.CharField(
                label=label,
                initial=wording,
                widget=forms.Textarea({"rows": 2}),
                required=False,
                max_length=MAX_ANSWER_TEXT if is_answer else MAX_REASON,
            )
        return TextRow(path, title, self[f"keep_{key}"], [self[f"ru_{key}"], self[f"en_{key}"]])

    def clean(self) -> None:
        for row in self._kept_rows():
            for field in row.wordings:
                if text := self.cleaned_data.get(field.name):
                    weak = None if _is_answer(row.path) else weak_reason(text)
                    if why := weak or unprintable(text):
                        self.add_error(field.name, show(why))

    def _kept_rows(self) -> list[TextRow]:
        return [row for row in self.rows if self.cleaned_data.get(row.keep.name)]

    def _on_one_line(self, key: str) -> str:
        return " ".join(self.cleaned_data[key].split())

    @property
    def name(self) -> Name:
        return Name(self._on_one_line("name_ru"), self._on_one_line("name_en"))

    @property
    def texts(self) -> dict[str, Name]:
        return {
            row.path: Name(*(self._on_one_line(field.name) for field in row.wordings))
            for row in self._kept_rows()
        }

    @property
    def replaced(self) -> Programme | None:
        return self.replaceable.get(self.cleaned_data.get("replacing") or 0)


def _is_answer(path: str) -> bool:
    return path.split(".")[-2:-1] == ["answers"]


def _known_wordings(programme: Programme) -> dict[str, Name]:
    """Return the texts that the office already has in both languages, by either wording."""
    reasons = StandardReason.objects.filter(product=programme.product)
    pairs = [Name(reason.text_ru, reason.text_en) for reason in reasons]
    for other in Programme.objects.filter(product=programme.product):
        pairs += texts_of(other.application).values()
    return {text: pair for pair in pairs if pair.ru and pair.en for text in (pair.ru, pair.en)}


def _title(rating: Rating, path: str) -> str:
    """Return the name of the question, risk or coefficient that a free text belongs to."""
    application, book = rating.application, rating.policy and rating.policy.book
    parts, group, choices = path.split("."), "", application.factors
    if parts[0] == "groups":
        place, parts = int(parts[1]), parts[2:]
        group = f" ({group_title(place, application.groups[place])})"
        choices = application.groups[place].factors
    subject: object
    match parts:
        case ["answers", code]:
            return show(book.questions.get(code, code) if book else code) + group
        case ["covers", index, _reason]:
            code = application.covers[int(index)].risk
            subject = book.risks.get(code, code) if book else code
        case ["factors", index, _reason]:
            choice = choices[int(index)]
            factor = book.factors.get(choice.code) if book else None
            option = factor.options.get(choice.option) if factor and choice.option else None
            subject = " · ".join(filter(None, [show(factor or choice.code), show(option)]))
        case _:
            return gettext("Why the load is lowered")
    return ": ".join([gettext("Reason"), show(subject) + group])


def text_rows(fit: Fit) -> list[tuple[str, str]]:
    """Return the title and the wording of each reason, for a reader who cannot edit them."""
    texts = texts_of(fit.programme.application).items()
    return [(_title(fit.rating, path), show(text)) for path, text in texts if not _is_answer(path)]


def term_length(programme: Programme) -> str:
    if months := programme.months:
        return ngettext("%(count)s month", "%(count)s months", months) % {"count": months}
    return ngettext("%(count)s day", "%(count)s days", programme.days) % {"count": programme.days}


def terms_table(fit: Fit) -> dict[str, list[ComparisonRow]]:
    """Return what a quote starts with, as the page of alternatives would show it."""
    blocks = side_by_side([fit.rating])
    blocks.pop(gettext("Premium by risk"), None)
    for heading, rows in ((gettext("Terms"), _terms(fit)), (gettext("Groups"), _groups(fit))):
        blocks[heading] = [ComparisonRow(name, [value]) for name, value in rows if value]
    return {heading: rows for heading, rows in blocks.items() if rows}


def _terms(fit: Fit) -> Iterator[tuple[str, str]]:
    application, book = fit.rating.application, fit.rating.policy and fit.rating.policy.book
    variant = book.variants.get(application.variant) if book else None
    yield gettext("Term"), term_length(fit.programme)
    yield gettext("Variant"), show(variant or application.variant)
    yield gettext("Currency"), application.currency
    yield gettext("Load, %"), show(application.load)
    yield gettext("Insured days"), show(application.days)
    yield gettext("Trips"), show(application.trips if application.trips > 1 else None)


def _groups(fit: Fit) -> Iterator[tuple[str, str]]:
    risks = fit.rating.policy.book.risks if fit.rating.policy else {}
    for place, group in enumerate(fit.rating.application.groups):
        name = group_title(place, group)
        for code, amount in group.sums.items():
            yield f"{name}: {show(risks.get(code, code))}", show(amount)
        for choice in group.factors:
            factor = fit.rating.policy and fit.rating.policy.book.factors.get(choice.code)
            option = factor.options.get(choice.option) if factor and choice.option else None
            yield f"{name}: {show(factor or choice.code)}", show(choice.value or option) or "✓"
