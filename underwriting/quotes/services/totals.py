"""Add up the premiums of the quotes that the register has found.

The alternatives and revisions of one case are the same business, so a case counts once: by the
quote that has come furthest, and of several such by the first alternative's latest quote.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal

from django.db.models import Case, Exists, F, IntegerChoices, OuterRef, QuerySet, TextField, When
from django.db.models.functions import Cast
from django.utils.translation import pgettext_lazy

from tariffs.rating.money import EXACT
from underwriting.quotes.models import Quote, Status
from underwriting.quotes.models.quote import EDITABLE
from underwriting.quotes.services.state import current_state, has_status, outdated_quotes


class Stage(IntegerChoices):
    BOUND = 1, pgettext_lazy("register totals", "Policies")
    ON_OFFER = 2, pgettext_lazy("register totals", "On offer")
    OPEN = 3, pgettext_lazy("register totals", "In preparation")
    LOST = 4, pgettext_lazy("register totals", "Declined or expired")
    SET_ASIDE = 5, pgettext_lazy("register totals", "Closed or superseded")


@dataclass
class StageTotal:
    stage: Stage
    # The ids of the quotes that are counted, one for each case.
    quotes: list[int] = field(default_factory=list)
    premiums: dict[str, Decimal] = field(default_factory=dict)
    # How many of those quotes have no premium.
    unpriced: int = 0

    def add(self, pk: int, currency: str, premium: Decimal | str | None) -> None:
        self.quotes.append(pk)
        if premium is None:
            self.unpriced += 1
        else:
            self.premiums[currency] = EXACT.add(self.premiums.get(currency, 0), Decimal(premium))


def totals_of(quotes: QuerySet[Quote], most_repriced: int | None = None) -> list[StageTotal]:
    """Return a total for each stage that has any case.

    A draft that awaits repricing on a new tariff version is priced here. Beyond `most_repriced`
    such drafts count as unpriced, so that an outdated premium is never added.
    """
    totals, outdated = {stage.value: StageTotal(stage) for stage in Stage}, []
    for _case, stage, _option, negated_id, currency, premium, is_outdated in _leading(quotes):
        if is_outdated:
            outdated.append(-negated_id)
        else:
            totals[stage].add(-negated_id, currency, premium)
    for place, pk in enumerate(outdated):
        if most_repriced is None or place < most_repriced:
            quote = current_state(Quote.objects.get(pk=pk))
            totals[Stage.OPEN].add(pk, quote.currency, quote.premium)
        else:
            totals[Stage.OPEN].add(pk, "", None)
    for total in totals.values():
        total.premiums = dict(sorted(total.premiums.items()))
    return [total for total in totals.values() if total.quotes]


# The case, stage, alternative, negated id, currency and premium, and whether that is outdated.
# Of a case's rows, the least is counted.
_Row = tuple[str, int, int, int, str, str | None, bool]


def _leading(quotes: QuerySet[Quote]) -> Iterable[_Row]:
    stage = Case(
        When(status=Status.BOUND, then=Stage.BOUND.value),
        When(has_status(Status.ISSUED), then=Stage.ON_OFFER.value),
        When(status__in=EDITABLE, then=Stage.OPEN.value),
        When(status__in=(Status.CLOSED, Status.SUPERSEDED), then=Stage.SET_ASIDE.value),
        default=Stage.LOST.value,
    )
    outdated = Exists(outdated_quotes().filter(pk=OuterRef("pk")))
    # Premiums are stored as text, so Python adds them. The casts spare it a UUID and a Decimal
    # for every row.
    rows = quotes.order_by().values_list(
        Cast("case", TextField()),
        stage,
        "option",
        -F("pk"),
        "currency",
        Cast("premium", TextField()),
        Case(When(status__in=EDITABLE, then=outdated), default=False),
    )
    leading: dict[str, _Row] = {}
    for row in rows:
        if row < leading.setdefault(row[0], row):
            leading[row[0]] = row
    return leading.values()
