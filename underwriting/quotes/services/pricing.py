"""Price a stored quote, and check that it is ready to be referred or issued."""

from typing import TypeVar

from django.utils.translation import gettext as _

from tariffs.catalogue.load import book_for
from tariffs.catalogue.pricing import price
from tariffs.formats.display import show
from tariffs.models import TariffVersion
from tariffs.rating import Application, PricedRating, Rating, rate, read_application
from tariffs.rating.editions import EDITION
from tariffs.rating.limits import MAX_PERSONS
from tariffs.rating.payload import ApplicationJson, GroupJson, PersonJson
from tariffs.rating.problems import Code, Problem
from tariffs.rating.text import Message
from underwriting.office.tax_numbers import has_valid_check_digits
from underwriting.quotes.models import Quote
from underwriting.quotes.services import figures
from underwriting.quotes.services.checks import (
    lowered_load,
    tax_number_error,
    unconfirmed_sums,
    unmet_demands,
)
from underwriting.quotes.services.guards import QuoteRefused, Stale
from underwriting.quotes.services.offer_terms import offer_problems

Owner = TypeVar("Owner", GroupJson, PersonJson)


def whole_application(application: ApplicationJson, persons: list[PersonJson]) -> ApplicationJson:
    """Return the public JSON, without persons' and groups' sums for risks that are not covered."""
    covered = {cover.get("risk") for cover in application.get("covers", ())}

    def within_covers(owner: Owner) -> Owner:
        sums = owner.get("sums")
        if not sums or sums.keys() <= covered:
            return owner
        return owner | {"sums": {risk: sums[risk] for risk in sums if risk in covered}}

    whole = application.copy()
    if groups := application.get("groups"):
        whole["groups"] = [within_covers(group) for group in groups]
    if persons:
        whole["insured"] = [within_covers(person) for person in persons]
    return whole


def price_draft(
    application: ApplicationJson, persons: list[PersonJson]
) -> tuple[TariffVersion | None, Rating]:
    """Call `price()` on the two parts in which a quote stores its application."""
    return price(read_application(whole_application(application, persons)))


def application_of(quote: Quote) -> Application:
    return read_application(whole_application(quote.application, quote.persons()))


def rating_of(quote: Quote) -> Rating:
    """Rate an open quote on the version now in force for it, and any other on its own."""
    application = application_of(quote)
    if quote.is_editable:
        return price(application)[1]
    return rate(book_for(quote.version), application, edition=quote.edition)


def is_corrected(quote: Quote, rating: Rating) -> bool:
    """Return whether a correction to the engine has changed the quote's stored premium."""
    return quote.edition != EDITION and quote.premium != rating.premium


def policyholder_problems(quote: Quote) -> list[Problem]:
    problems = []
    if not quote.policyholder:
        problems.append(
            Problem(Code.REQUIRED, "policyholder", _translated(_("Name the policyholder.")))
        )
    number = quote.tax_number
    if number and not has_valid_check_digits(number) and (why := tax_number_error(number)):
        problems.append(Problem(Code.INVALID, "tax_number", why))
    return problems


def _translated(text: str) -> Message:
    return Message("%(text)s", (("text", text),))


def unfinished(quote: Quote, rating: Rating, *, strict: bool = True) -> list[Problem]:
    """Return every error that stops the quote from being referred or issued.

    The pages are `strict`: they treat the API's warnings about texts as errors.
    """
    problems = [*policyholder_problems(quote), *rating.errors, *rating.missing_reasons]
    problems += offer_problems(quote, rating)
    for demand in unmet_demands(quote, rating) if strict else ():
        missing = demand.field == "load_reason" and not rating.application.load_reason
        problems.append(demand._replace(code=Code.REQUIRED if missing else Code.INVALID))
    return problems + (unconfirmed_sums(quote) if strict else [])


def finished_rating(quote: Quote, *, strict: bool = False) -> PricedRating:
    """Return the rating, or raise `QuoteRefused` unless the quote can be referred or issued."""
    version, rating = price(application_of(quote))
    if version and version.pk != quote.version_id:
        raise Stale(new_version_message())
    if is_corrected(quote, rating):
        raise Stale(_("The calculation has been corrected. Check the new price, then try again."))
    problems = unfinished(quote, rating, strict=strict)
    if problems or not isinstance(rating, PricedRating):
        why = _("The quote is not finished. %(problem)s") % {"problem": show(problems[0].message)}
        raise QuoteRefused(why, problems)
    return rating


def new_version_message() -> str:
    return _("A new tariff version is in force. Check the new price, then try again.")


def note_pricing(quote: Quote, version: TariffVersion, rating: Rating) -> None:
    """Set the version, the edition and the figures on the quote without saving it."""
    quote.version, quote.edition = version, EDITION
    note_figures(quote, rating)


def note_figures(quote: Quote, rating: Rating) -> None:
    """Set the figures that lists and authority limits use, without saving the quote."""
    application = rating.application
    quote.premium = rating.premium
    sums = figures.largest_sums(rating)
    quote.largest_sum, quote.largest_person_sum = sums.pop(rating.currency, (None, None))
    quote.foreign_sums = {code: [f"{each:f}" for each in both] for code, both in sums.items()}
    quote.lowest_coefficient = figures.lowest_coefficient(rating)
    quote.lowest_base_position = figures.lowest_base_position(rating)
    quote.lowered_load = lowered_load(rating)
    quote.breaks_advisory_rule = any(each.code is Code.ADVISORY_RULE for each in rating.warnings)
    quote.start, quote.end = application.start, application.end
    quote.currency = application.currency[:3]
    quote.head_count = min(sum(person.count for person in application.insured), MAX_PERSONS)
