"""Save a quote's terms as a programme, keep the programme, and start quotes from it.

A programme holds no price. It is checked against the tariff in force whenever it is shown, and
nothing in it is adjusted to fit: a quote starts with the values as they were saved.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from copy import copy
from datetime import date
from functools import cache
from typing import NamedTuple

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from tariffs.catalogue.load import book_for, first_version, version_in_force
from tariffs.formats.display import moment, show
from tariffs.models import Product
from tariffs.rating import PricedRating, RateBook, Rating, rate, read_application
from tariffs.rating.problems import Code, Problem
from tariffs.rating.text import Name
from underwriting.office.roles import full_name
from underwriting.quotes.models import Programme, Quote, search_key
from underwriting.quotes.services.checks import unconfirmed_sums
from underwriting.quotes.services.drafts import create_draft, require_copyable
from underwriting.quotes.services.first_term import first_day
from underwriting.quotes.services.guards import QuoteRefused, Stale
from underwriting.quotes.services.pricing import price_draft, rating_of, whole_application
from underwriting.quotes.services.programme_terms import (
    application_for,
    with_texts,
    without_client,
)

# For one product. Retired programmes do not count.
MAX_PROGRAMMES = 100


class Fit(NamedTuple):
    """A programme as a quote started from it now would be priced, for one unnamed insured."""

    programme: Programme
    rating: Rating
    # What the tariff in force refuses, apart from what a quote was always meant to fill in.
    misfits: list[Problem]


def fits_of(programmes: Iterable[Programme]) -> list[Fit]:
    """Return each programme's `Fit`, in the order of their names."""
    tariff_of = cache(_tariff)
    by_name = sorted(programmes, key=lambda programme: search_key(str(programme)))
    return [_fit(programme, *tariff_of(programme.product.code)) for programme in by_name]


def fit_of(programme: Programme) -> Fit:
    return _fit(programme, *_tariff(programme.product.code))


def _tariff(product: str) -> tuple[RateBook, date]:
    """Return the rate book and the first day of cover for a quote that is started now."""
    if (earliest := first_version(product)) is None:
        raise QuoteRefused(_("This product has no published tariff yet."))
    start = first_day(earliest)
    return book_for(version_in_force(product, start) or earliest), start


def _fit(programme: Programme, book: RateBook, start: date) -> Fit:
    application = application_for(programme, programme.term_from(start), get_language()[:2])
    rating = rate(book, read_application(application))
    misfits = [
        problem
        for problem in rating.errors
        if _key(problem) not in programme.blanks
        and not (problem.insured is not None and problem.code is Code.REQUIRED)
    ]
    return Fit(programme, rating, misfits)


def _key(problem: Problem) -> str:
    return " ".join(filter(None, [problem.code, problem.field, problem.risk, problem.factor]))


def start_quote(programme: Programme, user: User, language: str) -> Quote:
    """Create a draft that starts tomorrow. It has no further tie to the programme."""
    if programme.is_retired:
        raise QuoteRefused(_("The programme “%(name)s” is retired.") % {"name": programme})
    term = programme.term_from(_tariff(programme.product.code)[1])
    application = application_for(programme, term, language)
    return create_draft(user, application, [], comment=f"← {programme}", language=language)


def programme_from(quote: Quote) -> Programme:
    """Return an unsaved, unnamed programme with the quote's terms, or raise `QuoteRefused`."""
    require_copyable(quote)
    rating = rating_of(quote)
    if not isinstance(rating, PricedRating) or unconfirmed_sums(quote):
        raise QuoteRefused(_("A quote needs a premium before it can be saved as a programme."))
    application, term = whole_application(quote.application, []), rating.term
    programme = Programme(
        product=quote.version.product,
        application=without_client(application, rating.policy.book, quote.language),
        months=term.started_months if term.is_whole_months else 0,
        days=0 if term.is_whole_months else term.days,
    )
    # An error that the quote itself would not have today comes of leaving out its client.
    fit = fit_of(programme)
    today = programme.term_from(_tariff(programme.product.code)[1])
    redated = application | {"start": today.start.isoformat(), "end": today.end.isoformat()}
    refused = set(map(_key, price_draft(redated, quote.persons())[1].errors))
    if misfits := [problem for problem in fit.misfits if _key(problem) in refused]:
        why = _("The tariff in force does not allow this quote's terms. %(problem)s")
        raise QuoteRefused(why % {"problem": show(misfits[0].message)}, misfits)
    programme.blanks = sorted(set(map(_key, fit.misfits)))
    return programme


def save_programme(
    programme: Programme,
    user: User,
    name: Name,
    texts: Mapping[str, Name],
    replacing: Programme | None = None,
) -> Programme:
    """Store a programme under the name, with only the given free texts.

    It takes the place of `replacing`, which may be the programme itself, and keeps that one's
    name if it is given none.
    """
    saved = copy(programme)
    saved.application = with_texts(programme.application, texts)
    # A compulsory answer that is left out is for each quote to give.
    earlier = set(map(_key, fit_of(programme).misfits))
    saved.blanks = sorted({*programme.blanks, *(set(map(_key, fit_of(saved).misfits)) - earlier)})
    if replacing is None:
        saved.author = user
    else:
        saved.pk, saved.author_id = replacing.pk, replacing.author_id
        saved.is_retired, name = replacing.is_retired, name or replacing.name
    saved.name_ru, saved.name_en = name.ru, name.en
    with _changing(programme.product, replacing, user):
        _store(saved, user)
    return saved


def set_retired(programme: Programme, user: User, is_retired: bool) -> None:
    """Take a programme off the lists, or put it back. Its quotes are not affected."""
    with _changing(programme.product, programme, user):
        programme.is_retired = is_retired
        _store(programme, user)


def may_change(programme: Programme, user: User) -> bool:
    is_entitled = programme.author_id == user.pk or user.has_perm("quotes.approve_quote")
    return is_entitled and user.has_perm("quotes.add_quote")


@contextmanager
def _changing(product: Product, programme: Programme | None, user: User) -> Iterator[None]:
    """Lock the product's programmes. Refuse if this one is not the user's or has changed."""
    if programme and not may_change(programme, user):
        raise PermissionDenied(_("Only its author or a senior can change a programme."))
    with transaction.atomic():
        product.lock()
        if programme:
            require_unedited(
                Programme.objects.get(pk=programme.pk), programme.edited_at.isoformat()
            )
        yield


def require_unedited(programme: Programme, seen: str) -> None:
    """Raise `Stale` unless `seen` is the programme's `edited_at` in ISO format."""
    if programme.edited_at.isoformat() != seen:
        raise Stale(
            _("This programme has changed since you opened it. Last edit: %(who)s, %(when)s.")
            % {"who": full_name(programme.edited_by), "when": moment(programme.edited_at)}
        )


def _store(programme: Programme, user: User) -> None:
    if not programme.name:
        raise QuoteRefused(_("Name the programme in at least one language."))
    if not programme.is_retired:
        offered = Programme.objects.filter(product=programme.product, is_retired=False)
        others = list(offered.exclude(pk=programme.pk).only("name_ru", "name_en"))
        if len(others) >= MAX_PROGRAMMES:
            raise QuoteRefused(
                _("A product has at most %(limit)s programmes. Retire one to add another.")
                % {"limit": MAX_PROGRAMMES}
            )
        if namesake := next((each for each in others if _names(each) & _names(programme)), None):
            raise QuoteRefused(
                _("This product already has the programme “%(name)s”. Choose another name.")
                % {"name": namesake}
            )
    programme.edited_by, programme.edited_at = user, timezone.now()
    programme.save()


def _names(programme: Programme) -> set[str]:
    return {search_key(name) for name in (programme.name_ru, programme.name_en) if name}
