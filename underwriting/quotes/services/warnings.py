"""Warnings that depend on the date. The engine reads no clock, so they belong to the quote."""

from datetime import datetime

from django.utils import timezone

from tariffs.models import TariffVersion
from tariffs.rating import Rating
from tariffs.rating.problems import Code, Problem
from tariffs.rating.text import message as _
from underwriting.quotes.models import Quote


def quote_warnings(quote: Quote, rating: Rating) -> list[Problem]:
    """Warnings about the first day of cover: as of now, or as of the issue for an issued quote."""
    start, moment = rating.application.start, quote.issued_at or timezone.now()
    today = timezone.localdate(moment)
    if start is None or start >= today or not (quote.issued_at or quote.is_editable):
        return []
    backdated = _(
        "Cover is back-dated: it starts on %(start)s, and the quote is dated %(day)s.",
        start=start,
        day=today,
    )
    warnings = [Problem(Code.BACKDATED, "start", backdated)]
    if rating.policy and (current := replacing_version(quote, moment)):
        replaced = _(
            "The quote is priced on tariff version %(old)s, although version %(current)s"
            " has been in force since %(day)s.",
            old=quote.version.number,
            current=current.number,
            day=current.effective_from,
        )
        warnings.append(Problem(Code.OLD_VERSION, "start", replaced))
    return warnings


def replacing_version(quote: Quote, moment: datetime) -> TariffVersion | None:
    """The version that was current at that moment, if it took effect after the quote's start."""
    if quote.start is None:
        return None
    later = TariffVersion.objects.filter(
        product=quote.version.product_id,
        published_at__lte=moment,
        effective_from__gt=quote.start,
        effective_from__lte=timezone.localdate(moment),
    )
    return later.order_by("effective_from", "published_at").last()
