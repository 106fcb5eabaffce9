"""The pages on which an editor reviews and publishes a version."""

from datetime import date
from typing import Any, cast

from django import forms
from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from tariffs.admin.changes import comparison
from tariffs.admin.overview import linked_warnings
from tariffs.admin.pages import version_page, version_view
from tariffs.catalogue.corrections import departures
from tariffs.catalogue.diff import compare, rows, same_prices
from tariffs.catalogue.history import editors_of
from tariffs.catalogue.load import book_for, version_in_force
from tariffs.formats import display
from tariffs.formats.printing.fonts import unprintable
from tariffs.models import Frozen, TariffVersion
from tariffs.rating import RateBook
from underwriting.review.disputes import disputes
from underwriting.review.impact import LISTED, impact_of
from underwriting.review.publishing import (
    NotPublished,
    fingerprint,
    proposed_day,
    publish_version,
    why_not_on,
    why_not_publish,
)
from underwriting.review.trial import DayField
from underwriting.review.trial_views import tests_context


class PublishForm(forms.Form):
    effective_from = DayField(label=gettext_lazy("In force from"))


@version_view("tariffs.view_tariffversion")
def publish(request: HttpRequest, version: TariffVersion) -> HttpResponse:
    if version.is_published:
        return _already_published(request, version)
    user = cast(User, request.user)
    form = PublishForm(request.POST or None, initial={"effective_from": proposed_day(version)})
    day = form.cleaned_data["effective_from"] if form.is_valid() else proposed_day(version)
    if form.is_valid() and "publish" in request.POST:
        try:
            reviewed = request.POST.get("reviewed", "")
            publish_version(version, by=user, effective_from=day, reviewed=reviewed)
        except Frozen:
            return _already_published(request, version)
        except NotPublished as error:
            messages.error(request, str(error))
        else:
            done = _("Published. Cover that starts on or after %(day)s is priced on this version.")
            messages.success(request, done % {"day": display.day(day)})
            return redirect(version)
    context = _review(request, version, day) | {"form": form}
    return version_page(request, version, "review/publish.html", _("Review and publish"), **context)


def _already_published(request: HttpRequest, version: TariffVersion) -> HttpResponse:
    messages.warning(request, _("This version has already been published."))
    return redirect(version)


def _review(request: HttpRequest, version: TariffVersion, day: date) -> dict[str, Any]:
    # The fingerprint is taken first, so that an edit made while the page is built voids the review.
    reviewed = fingerprint(version, day)
    replaced = version_in_force(version.product.code, day)
    book = book_for(version)
    checked = tests_context(request, version, book)
    return checked | {
        "reviewed": reviewed,
        "warnings": linked_warnings(version),
        "why_not": why_not_publish(version, cast(User, request.user)) or why_not_on(book, day),
        "day": day,
        "backdated": day < timezone.localdate(),
        "editors": editors_of(version),
        "replaced": replaced,
        "successor": version.product.versions.published()
        .filter(effective_from__gt=day)
        .order_by("effective_from", "-published_at")
        .first(),
        "changes": replaced and comparison(compare(book_for(replaced), book)),
        "same_prices": replaced and same_prices(book_for(replaced), book),
        "departures": comparison(departures(version)),
        "disputes": disputes(book, book_for(replaced) if replaced else None),
        "unprintable": unprintable(_texts(book)),
        "impact": replaced and not checked["problems"] and impact_of(version, replaced, day),
        "listed": LISTED,
    }


def _texts(book: RateBook) -> str:
    """Return every name and clause that an editor typed, as one string."""
    printed = (row for row in rows(book) if row.table != "tarifftest")
    values = (value for row in printed for value in row.values.values())
    return " ".join([*book.name, *(value for value in values if isinstance(value, str))])


@version_view("tariffs.view_tariffversion")
def changes(request: HttpRequest, version: TariffVersion) -> HttpResponse:
    """Compare a published version with the one that it replaced."""
    if not version.is_published:
        return redirect("review:publish", version.pk)
    replaced = (
        version.product.versions.filter(
            published_at__lt=version.published_at, effective_from__lte=version.effective_from
        )
        .order_by("effective_from", "published_at")
        .last()
    )
    return version_page(
        request,
        version,
        "review/changes.html",
        _("What it changed"),
        replaced=replaced,
        changes=replaced and comparison(compare(book_for(replaced), book_for(version))),
    )
