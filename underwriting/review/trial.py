"""A quote tried on any version. It is the quote page's form with one page of insured entries."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS
from django.core.validators import MaxValueValidator, MinValueValidator

from tariffs.formats.display import show
from tariffs.rating import Application, RateBook, Rating, limits, read_application
from tariffs.rating.book import Factor, Option
from tariffs.rating.payload import ApplicationJson, PersonJson
from tariffs.rating.summary import by_risk
from tariffs.rating.term import YEAR_MONTHS, month_end
from underwriting.quotes.forms import choices, covers
from underwriting.quotes.forms.actions import ACTIONS, FormActions, aftermath
from underwriting.quotes.forms.choice_rows import factor_rows
from underwriting.quotes.forms.data import TICKED, FormData
from underwriting.quotes.forms.insured import owner_keys
from underwriting.quotes.forms.listing import PAGE_SIZE, page_of_persons
from underwriting.quotes.forms.live import live_state
from underwriting.quotes.forms.problems import form_problems
from underwriting.quotes.forms.quote import QuoteForm, filled, reach_of
from underwriting.quotes.forms.terms import TermsForm
from underwriting.quotes.models import Quote
from underwriting.quotes.services.summaries import RiskLines

# A trial is not stored, so the form itself must hold all of it.
MAX_ENTRIES = PAGE_SIZE
# The quote page's buttons that the trial lacks, because they page through a list.
_PAGING = ("turn_to", "show_troubled")
_TERMS = ("start", "end", "variant", "currency", "load", "trips", "days")
_PERSON_NAMES = {"sex": "p.0.sex", "age": "p.0.born", "count": "p.0.count"}


class DayField(forms.DateField):
    widget = forms.DateInput(format="%Y-%m-%d", attrs={"type": "date"})
    default_validators = [
        MinValueValidator(limits.EARLIEST_DATE),
        MaxValueValidator(limits.LATEST_DATE),
    ]


@dataclass
class RowNames:
    """The input names of a factor's row, or of an option's if the factor takes several."""

    factor: Factor
    option: Option | None

    @property
    def prefix(self) -> str:
        return ".".join(["factor", self.factor.code, *([self.option.code] if self.option else [])])

    def page_names(self) -> dict[str, str]:
        """Return the quote page's name for each of the row's names in release 1.0."""
        row = f"f.{self.factor.code}.{(self.option and self.option.code) or choices.NO_OPTION}"
        keys = ["option", "value", "input", *(f"inputs.{i.code}" for i in self.factor.inputs)]
        names = {f"{self.prefix}.{key}": f"{row}.{key}" for key in keys}
        return names | {f"{self.prefix}.use": f"{row}.on"}


def _page_names(book: RateBook) -> dict[str, str]:
    names = dict(_PERSON_NAMES)
    for factor in book.factors.values():
        for option in factor.options.values() if choices.has_option_rows(factor) else [None]:
            names |= RowNames(factor, option).page_names()
    return names


def _tick_filled_rows(entries: FormData) -> None:
    sums = entries.part("sum")
    entries.part("cover").texts |= {code: TICKED for code in sums.texts if sums.text(code)}
    for row in (row for part in entries.part("f").parts.values() for row in part.parts.values()):
        if any(map(row.text, ("option", "value", "input"))) or any(
            row.part("inputs").texts.values()
        ):
            row.texts["on"] = TICKED


def _without_nulls(data: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in data.items() if value is not None}


def _initial(book: RateBook, start: date) -> FormData:
    entries = FormData()
    entries.texts = {
        "start": start.isoformat(),
        "end": month_end(start, YEAR_MONTHS).isoformat(),
        "variant": next(iter(book.variants), ""),
        "currency": next(iter(book.currencies), ""),
    }
    choices.fill(entries, reach_of(entries, book), {choices.POLICY: {}})
    return entries


class TrialForm(forms.Form):
    """Give the quote page's form the interface of a Django form.

    The page's script always posts `action`. Data without it is read as in release 1.0: it may
    use that release's names, which are then also the keys of `errors` and `cleaned_data`, and
    filling in a row ticks it.
    """

    def __init__(self, book: RateBook, data: Mapping[str, Any] | None, start: date) -> None:
        super().__init__(data)
        self.book = book
        is_scripted = "action" in self.data
        names = {} if is_scripted else _page_names(book)
        self._posted_names = {new: old for old, new in names.items()}
        # An unticked box is left out of a POST, but data built in code may hold False.
        texts = {k: str(v) for k, v in self.data.items() if v is not None and v is not False}
        texts |= {names[old]: texts.pop(old) for old in names.keys() & texts.keys()}
        self.entries = FormData.posted(texts) if self.is_bound else _initial(book, start)
        if not is_scripted:
            _tick_filled_rows(self.entries)
        self.person = self.entries.part("p", "0")
        self.action, _, self._argument = self.entries.text("action").partition(":")
        self.redraws = self.action in ACTIONS and self.action not in _PAGING
        if self.redraws:
            actions = FormActions(self.entries, book, len(self.entries.part("p").parts))
            ACTIONS[self.action](actions, self._argument)
        rows = self.entries.part("p").numbered()[:MAX_ENTRIES]
        self.entries.part("p").parts = {str(number): row for number, row in rows}
        # All entries are on one page, which no search narrows.
        self.entries.part("view").texts = {"person": self.entries.part("view").text("person")}
        self.quote_form = QuoteForm.read(self.entries, book, [])
        if self.redraws:
            self._fill(self.quote_form.application, self.quote_form.persons, self.entries)

    def load(self, text: str) -> None:
        """Fill the form from a well-formed application's JSON."""
        application = json.loads(text, parse_float=str, object_hook=_without_nulls)
        self._fill(application, application.pop("insured", []))

    def _fill(
        self,
        application: ApplicationJson,
        persons: list[PersonJson],
        posted: FormData | None = None,
    ) -> None:
        unpriced = Rating(read_application({"insured": persons}), ())
        quote = Quote(application=application)
        self.entries, _page = filled(quote, self.book, persons, unpriced, posted)
        self.person = self.entries.part("p", "0")
        self.quote_form = QuoteForm.read(self.entries, self.book, [])

    def application_json(self) -> ApplicationJson:
        return {**self.quote_form.application, "insured": self.quote_form.persons or [{}]}

    def application(self) -> Application:
        return read_application(self.application_json())

    def clean(self) -> dict[str, Any]:
        application, parser = self.application(), self.quote_form.reader
        for problem in application.malformed:
            text = parser.unreadable.get(problem.field) or show(problem.message)
            self._add_error(parser.names.get(problem.field, NON_FIELD_ERRORS), text)
        for name in ("start", "end"):
            if name in parser.blank:
                self._add_error(name, str(forms.Field.default_error_messages["required"]))
        values = {self._posted_names.get(name, name): v for name, v in self._values(application)}
        return {name: value for name, value in values.items() if name not in self.errors}

    def _values(self, application: Application) -> Iterator[tuple[str, object]]:
        """Yield the parsed value of each input that the application uses."""
        yield from ((name, getattr(application, name)) for name in _TERMS)
        for key, name in _PERSON_NAMES.items():
            yield name, getattr(application.insured[0], key)
        sums = dict(application.covers)
        yield from ((f"sum.{code}", sums.get(code)) for code in self.book.risks)
        for index, choice in enumerate(application.factors):
            row = self.quote_form.reader.names[f"factors.{index}"].rpartition(".")[0]
            yield f"{row}.on", True
            for key in ("option", "value", "input"):
                yield f"{row}.{key}", getattr(choice, key)
            yield from ((f"{row}.inputs.{code}", number) for code, number in choice.inputs)

    def show_refusals(self, rating: Rating) -> None:
        """Add the engine's errors to `errors`, each under the input that it is about."""
        for problem in form_problems(self.quote_form, rating, rating.errors):
            for name in [] if problem.is_warning else problem.inputs or [NON_FIELD_ERRORS]:
                self._add_error(name, problem.text)

    def _add_error(self, name: str, text: str) -> None:
        """Stand in for `add_error()`, which accepts only the names of declared fields."""
        errors = self.errors.setdefault(self._posted_names.get(name, name), self.error_class())
        if text not in errors:
            errors.append(text)

    def page_context(self, rating: Rating) -> dict[str, Any]:
        """Return what the quote page's templates need to draw the form and its result."""
        form, entries, book = self.quote_form, self.entries, self.book
        problems = form_problems(form, rating, [*rating.errors, *rating.warnings])
        totals = list(by_risk(rating))
        state = live_state(form, rating, totals, problems)
        # A trial is never issued, so it does not ask why the load is lowered.
        state["shown"] = [key for key in state["shown"] if key != "lowered load"]
        factors, withdrawn = factor_rows(entries, book)
        view = entries.part("view")
        return {
            "book": book,
            "risks": book.risks.values(),
            "entries": entries,
            "view": view,
            "groups": entries.part("g").numbered(),
            "persons": entries.part("p").numbered(),
            "page": page_of_persons(view, rating),
            "is_full": len(entries.part("p").parts) >= MAX_ENTRIES,
            "open_person": view.number("person"),
            "owners": owner_keys(entries),
            "terms": TermsForm(book, entries, policyholder=False),
            "sections": covers.sections(entries, book),
            "factors": factors,
            "withdrawn": withdrawn,
            "rating": rating,
            "problems": problems,
            "lines": [RiskLines(total) for total in totals],
            "state": {**state, **aftermath(self.action, self._argument, entries)},
        }
