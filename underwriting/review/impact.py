"""Measure how a draft would change the prices of stored quotes.

Editors read this, so it names no policyholder and no insured person.
"""

import time
from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from tariffs.catalogue.diff import move, same_prices
from tariffs.catalogue.load import book_for
from tariffs.models import TariffVersion
from tariffs.rating import Rating, rate
from tariffs.rating.money import EXACT
from tariffs.rating.problems import Code, Problem
from tariffs.rating.text import Message
from tariffs.rating.text import message as _
from underwriting.quotes.models import Quote, Status
from underwriting.quotes.services.pricing import application_of

# To keep the page quick, quotes are priced newest first until either limit is reached.
MAX_QUOTES = 5_000
MAX_SECONDS = 5
# A longer list would use up the time by itself.
MAX_ENTRIES = 20_000
LISTED = 20


class Move(NamedTuple):
    label: str
    status: str
    currency: str
    before: Decimal
    after: Decimal

    @property
    def difference(self) -> Decimal:
        return EXACT.subtract(self.after, self.before)

    @property
    def percent(self) -> Decimal | None:
        return move(self.before, self.after)


class RefusedQuote(NamedTuple):
    label: str
    status: str
    currency: str
    before: Decimal
    reasons: tuple[Message, ...]


@dataclass
class Impact:
    stored: int
    moves: list[Move] = field(default_factory=list)
    refusals: list[RefusedQuote] = field(default_factory=list)
    # Refused by the version in force as well, so there is nothing to compare.
    incomparable: int = 0
    # The referrals and approvals that publishing would cancel.
    voided: int = 0

    @property
    def examined(self) -> int:
        return len(self.moves) + len(self.refusals) + self.incomparable

    @property
    def directions(self) -> Counter[str]:
        return Counter(
            "up" if item.difference > 0 else "down" if item.difference else "same"
            for item in self.moves
        )

    @property
    def totals(self) -> list[Move]:
        """The totals by currency, over the quotes that both versions price."""
        sums: dict[str, tuple[Decimal, Decimal]] = {}
        for item in self.moves:
            before, after = sums.get(item.currency, (Decimal(0), Decimal(0)))
            sums[item.currency] = EXACT.add(before, item.before), EXACT.add(after, item.after)
        return [Move("", "", currency, *sums[currency]) for currency in sorted(sums)]

    @property
    def largest(self) -> list[Move]:
        """The largest moves: by percent, which compares across currencies, and then by amount."""
        moved = (item for item in self.moves if item.difference)
        ranked = sorted(
            moved, key=lambda m: (abs(m.percent or Decimal(0)), abs(m.difference)), reverse=True
        )
        return ranked[:LISTED]


def impact_of(draft: TariffVersion, in_force: TariffVersion, day: date = date.min) -> Impact:
    """Price the stored quotes on both versions. `day` is when the draft would come into force."""
    quotes = Quote.objects.filter(
        version__product=draft.product_id, premium__isnull=False, anonymised_at=None
    ).exclude(status__in=[Status.SUPERSEDED, Status.CLOSED])
    impact = Impact(stored=quotes.count())
    old, new = book_for(in_force), book_for(draft)
    prices_stay = same_prices(old, new)
    deadline = time.monotonic() + MAX_SECONDS
    for quote in quotes.order_by("-pk")[:MAX_QUOTES].iterator(chunk_size=200):
        if time.monotonic() > deadline:
            break
        if quote.head_count > MAX_ENTRIES and len(quote.persons()) > MAX_ENTRIES:
            continue
        application = application_of(quote)
        before = (
            quote.premium if quote.version_id == in_force.pk else rate(old, application).premium
        )
        if before is None:
            impact.incomparable += 1
            continue
        after = rate(new, application)
        if _has_decision(quote, in_force, day) and not (prices_stay and after.premium == before):
            impact.voided += 1
        facts = (str(quote), quote.get_status_display(), quote.currency, before)
        if after.premium is None:
            impact.refusals.append(RefusedQuote(*facts, _reasons(after)))
        else:
            impact.moves.append(Move(*facts, after.premium))
    return impact


def _has_decision(quote: Quote, in_force: TariffVersion, day: date) -> bool:
    """Return whether the quote is referred or approved, and would move to the draft."""
    moves = quote.version_id == in_force.pk and quote.start is not None and quote.start >= day
    return moves and quote.status in (Status.REFERRED, Status.APPROVED)


def _reasons(rating: Rating) -> tuple[Message, ...]:
    return tuple(dict.fromkeys(_reason(rating, problem) for problem in rating.errors))


def _reason(rating: Rating, problem: Problem) -> Message:
    # An error about one person may reveal their age.
    if problem.insured is not None and problem.code not in (Code.NO_RATE, Code.REQUIRED):
        return _("The draft does not allow the terms of one of the insured.")
    values = dict(problem.message.values)
    if problem.insured is not None and "facts" in values:
        return _("The table “%(table)s” has no row for one of the insured.", table=values["table"])
    if problem.code is Code.UNKNOWN:
        return _("This version has no “%(code)s”.", code=values.get("code"))
    for base in rating.base_ranges:
        if problem.field == f"{base.field}.base":
            return _("%(factor)s: %(option)s", factor=base.risk, option=problem.message)
    for choice in rating.choices:
        if problem.field == f"{choice.field}.value":
            return _("%(factor)s: %(option)s", factor=choice.factor, option=problem.message)
    return problem.message
