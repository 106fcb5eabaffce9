"""Template contexts for the quote page: its price, the rows that buttons change, or all of it."""

from typing import Any

from django.contrib.auth.models import User

from tariffs.catalogue.load import book_for
from tariffs.rating import Rating
from tariffs.rating.payload import PersonJson
from tariffs.rating.summary import by_risk
from underwriting.documents.waterfall import waterfall_bars
from underwriting.quotes.forms import covers, offer
from underwriting.quotes.forms.choice_rows import factor_rows
from underwriting.quotes.forms.data import FormData
from underwriting.quotes.forms.insured import owner_keys
from underwriting.quotes.forms.live import live_state
from underwriting.quotes.forms.problems import form_problems
from underwriting.quotes.forms.quote import QuoteForm, filled
from underwriting.quotes.forms.terms import TermsForm
from underwriting.quotes.models import Event, Quote
from underwriting.quotes.services.authority import Authority
from underwriting.quotes.services.checks import quote_warnings
from underwriting.quotes.services.drafts import alternatives_of
from underwriting.quotes.services.offer_terms import unstated_facts
from underwriting.quotes.services.pricing import price_draft, unfinished
from underwriting.quotes.services.state import log_of
from underwriting.quotes.services.summaries import RiskLines, portfolio_context

Context = dict[str, Any]


def price_context(quote: Quote, user: User, sheet: QuoteForm, rating: Rating) -> Context:
    errors = unfinished(quote, rating)
    warnings = [*quote_warnings(quote, rating), *rating.warnings, *unstated_facts(rating)]
    problems = form_problems(sheet, rating, [*errors, *warnings])
    view = sheet.entries.part("view")
    lines = [RiskLines(total, view.number("person")) for total in by_risk(rating)]
    wanted = view.text("line")
    beyond = Authority(user).breaches(quote)
    state = live_state(sheet, rating, [line.total for line in lines], problems)
    state["shown"] += ["beyond authority" if beyond else "within authority"]
    state["shown"] += [] if rating.premium is None else ["priced"]
    state["shown"] += ["tariff in force"] if rating.policy else []
    state["shown"] += [f"status:{quote.status}"]
    state["shown"] += ["unconfirmed sums"] if quote.sums_currency else []
    offer.show_state(state, quote, rating)
    state["edits"], state["ready"] = quote.edits, not errors
    return portfolio_context(rating) | {
        "quote": quote,
        "rating": rating,
        "problems": problems,
        "beyond": beyond,
        "lines": lines,
        "open_line": next((x for x in lines if x.risk.code == wanted), lines[0] if lines else None),
        "bars": waterfall_bars(rating),
        "state": state,
    }


def rows_context(
    quote: Quote,
    user: User,
    persons: list[PersonJson],
    rating: Rating,
    posted: FormData | None = None,
) -> Context:
    book = book_for(quote.version)
    entries, page = filled(quote, book, persons, rating, posted)
    form, view = QuoteForm.read(entries, book, persons), entries.part("view")
    if (form.application, form.persons) != (quote.application, persons):
        # The form may reorder items, and problems are matched to inputs by index, so price again.
        rating = price_draft(form.application, form.persons)[1]
    factors, withdrawn = factor_rows(entries, book)
    return price_context(quote, user, form, rating) | {
        "book": book,
        "risks": book.risks.values(),
        "entries": entries,
        "view": view,
        "factors": factors,
        "withdrawn": withdrawn,
        "groups": entries.part("g").numbered(),
        "persons": entries.part("p").numbered(),
        "page": page,
        "open_person": view.number("person"),
        "owners": owner_keys(entries),
    }


def page_context(quote: Quote, user: User) -> Context:
    persons = quote.persons()
    rating = price_draft(quote.application, persons)[1]
    context = rows_context(quote, user, persons, rating)
    book, entries = context["book"], context["entries"]
    # The form may tick a factor that a new version makes compulsory, or drop one that no longer
    # applies.
    context["state"]["unsaved"] = context["rating"].premium != quote.premium
    return context | {
        "terms": TermsForm(book, entries),
        "offer": offer.OfferForm(entries),
        "has_offer_terms": offer.has_terms(quote),
        "sections": covers.sections(entries, book),
        "alternatives": alternatives_of(quote),
        "returned": quote.events.filter(kind=Event.Kind.RETURNED).last(),
        "events": log_of(quote),
    }
