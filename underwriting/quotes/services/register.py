"""Search and export the register of quotes, and keep the directory of policyholders."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, timedelta

import django_filters
from django.contrib.auth.models import User
from django.db.models import Case, Exists, OuterRef, Q, QuerySet, TextField, When
from django.db.models.fields.json import KT
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from tariffs.formats.fields import DATE_INPUT
from tariffs.formats.sheets.writing import OutputColumn, OutputTable, Value, write_xlsx
from tariffs.models import Product, TariffVersion
from tariffs.rating.book import Insures
from tariffs.rating.limits import EARLIEST_DATE, LATEST_DATE
from underwriting.jobs.queue import Progress, unreported
from underwriting.office.roles import full_name
from underwriting.quotes.models import (
    InsuredList,
    InsuredNames,
    Policyholder,
    Quote,
    Status,
    matching,
    search_key,
)
from underwriting.quotes.services.checks import tax_number_error
from underwriting.quotes.services.state import (
    current_state,
    has_status,
    lapsed_quotes,
    outdated_quotes,
)
from underwriting.quotes.services.totals import StageTotal, totals_of

MAX_EXPORTED = 200_000
_REPORT_EVERY = 2_000
_FEW_FOUND = 900


class Register(django_filters.FilterSet):
    search = django_filters.CharFilter(
        label=_("Number, policyholder, tax number or insured"), method="find"
    )
    product = django_filters.ModelChoiceFilter(
        "version__product", label=_("Product"), queryset=Product.objects.all(), empty_label=_("Any")
    )
    status = django_filters.ChoiceFilter(
        label=_("Status"), choices=Status.choices, empty_label=_("Any"), method="in_status"
    )
    author = django_filters.ModelChoiceFilter(
        label=_("Author"), queryset=User.objects.order_by("username"), empty_label=_("Any")
    )
    since = django_filters.DateFilter(label=_("Created from"), method="created", widget=DATE_INPUT)
    until = django_filters.DateFilter(label=_("Created to"), method="created", widget=DATE_INPUT)

    def __init__(self, data: QueryDict) -> None:
        super().__init__(data, Quote.objects.order_by("-pk"))
        self.form.fields["author"].label_from_instance = full_name

    def find(self, quotes: QuerySet[Quote], _name: str, text: str) -> QuerySet[Quote]:
        if not search_key(text):
            return quotes
        naming = InsuredNames.objects.naming(text).values("quote")
        found = quotes.filter(matching(text) | Q(pk__in=naming))
        # A search reads every row. Fetching a few ids lets the count, page and totals share it.
        ids = list(found.values_list("pk", flat=True)[: _FEW_FOUND + 1])
        return found if len(ids) > _FEW_FOUND else quotes.filter(pk__in=ids)

    def in_status(self, quotes: QuerySet[Quote], _name: str, status: str) -> QuerySet[Quote]:
        return quotes.filter(has_status(status))

    def created(self, quotes: QuerySet[Quote], name: str, day: date) -> QuerySet[Quote]:
        """Filter by the start of the local day, because comparing dates would not use the index."""
        day = min(max(day, EARLIEST_DATE), LATEST_DATE)
        midnight = timezone.make_aware(datetime.combine(day, time.min))
        if name == "since":
            return quotes.filter(created_at__gte=midnight)
        return quotes.filter(created_at__lt=midnight + timedelta(days=1))


def found_insured(quotes: Iterable[Quote], text: str) -> dict[int, str]:
    """Return the name and id of the first insured entry that the search finds, by quote."""
    if not search_key(text):
        return {}
    blocks = InsuredNames.objects.filter(quote__in=quotes).naming(text)
    earlier = InsuredNames.objects.filter(quote=OuterRef("quote"), first__lt=OuterRef("first"))
    places = {b.quote_id: b.place_of(text) for b in blocks.exclude(Exists(earlier.naming(text)))}
    if not places:
        return {}
    # The database picks out the entries, so that no whole list is fetched.
    parts = (
        Case(
            *(When(quote=pk, then=KT(f"persons__{place}__{key}")) for pk, place in places.items()),
            output_field=TextField(),
        )
        for key in ("name", "id")
    )
    entries = InsuredList.objects.filter(quote__in=places).values_list("quote", *parts)
    return {pk: ", ".join(map(str, filter(None, texts))) for pk, *texts in entries}


def export_name() -> str:
    return f"quotes-{timezone.localdate()}.xlsx"


def register_xlsx(quotes: QuerySet[Quote], report: Progress = unreported) -> bytes:
    columns = [
        OutputColumn(gettext("Number"), 18),
        OutputColumn(gettext("Status")),
        OutputColumn(gettext("Policyholder"), 40),
        OutputColumn(gettext("Tax number (INN)")),
        OutputColumn(gettext("Product"), 40),
        OutputColumn(gettext("First day of cover")),
        OutputColumn(gettext("Last day of cover")),
        OutputColumn(gettext("Insured persons")),
        OutputColumn(gettext("Premium")),
        OutputColumn(gettext("Currency"), 10),
        OutputColumn(gettext("Author"), 24),
        OutputColumn(gettext("Created")),
        OutputColumn(gettext("Valid until")),
        OutputColumn(gettext("Policy number"), 18),
        # Workbooks refer to the columns above by position, so new ones go at the end.
        OutputColumn(gettext("Insured objects")),
        OutputColumn(gettext("Alternative"), 12),
        OutputColumn(gettext("Name of the alternative"), 24),
        OutputColumn(gettext("Counted in the total of"), 24),
    ]
    totals = totals_of(quotes)
    rows = _rows(quotes, totals, report)
    return write_xlsx([OutputTable(gettext("Quotes"), columns, rows), _totals_table(totals)])


def _totals_table(totals: list[StageTotal]) -> OutputTable:
    currencies = sorted({currency for total in totals for currency in total.premiums})
    columns = [
        OutputColumn(gettext("Stage"), 28),
        OutputColumn(gettext("Quotes")),
        OutputColumn(gettext("Without a premium")),
        *(OutputColumn(", ".join([gettext("Premium"), currency]), 20) for currency in currencies),
    ]
    rows: list[list[Value]] = [
        [
            str(each.stage.label),
            len(each.quotes),
            each.unpriced,
            *map(each.premiums.get, currencies),
        ]
        for each in totals
    ]
    return OutputTable(gettext("Totals"), columns, rows)


def _rows(
    quotes: QuerySet[Quote], totals: list[StageTotal], report: Progress
) -> Iterator[list[Value]]:
    fields = "pk number revision status policyholder tax_number version__product start end"
    fields += " head_count premium currency author created_at valid_until policy_number"
    fields += " version option option_name"
    rows = list(quotes.values_list(*fields.split(), named=True))
    expired = set(lapsed_quotes().values_list("pk", flat=True))
    outdated = set(outdated_quotes().values_list("pk", flat=True))
    statuses = {status.value: str(status.label) for status in Status}
    products = {product.pk: str(product) for product in Product.objects.all()}
    authors = {user.pk: full_name(user) for user in User.objects.all()}
    of_objects = set(
        TariffVersion.objects.filter(insures=Insures.OBJECTS).values_list("pk", flat=True)
    )
    stages: dict[int, str] = {}
    for total in totals:
        stages |= dict.fromkeys(total.quotes, str(total.stage.label))
    zone = timezone.get_current_timezone()
    for done, row in enumerate(rows):
        if done % _REPORT_EVERY == 0:
            report(100 * done // len(rows))
        current = current_state(Quote.objects.get(pk=row.pk)) if row.pk in outdated else row
        yield [
            Quote.title(row.pk, row.number, row.revision),
            statuses[Status.EXPIRED if row.pk in expired else current.status],
            row.policyholder,
            row.tax_number,
            products[row.version__product],
            row.start,
            row.end,
            None if row.version in of_objects else row.head_count,
            current.premium,
            row.currency,
            authors[row.author],
            row.created_at.astimezone(zone).date(),
            row.valid_until,
            row.policy_number,
            row.head_count if row.version in of_objects else None,
            row.option,
            row.option_name,
            stages.get(row.pk),
        ]


SUGGESTIONS = 8


def remember_policyholder(quote: Quote) -> None:
    """Add or update the quote's policyholder, matched by tax number or else by name."""
    if not quote.policyholder or (quote.tax_number and tax_number_error(quote.tax_number)):
        return
    details = {"name": quote.policyholder} | ({"address": quote.address} if quote.address else {})
    if quote.tax_number:
        holder, _created = Policyholder.objects.get_or_create(
            tax_number=quote.tax_number, defaults=details
        )
    else:
        namesakes = Policyholder.objects.filter(search_text=search_key(quote.policyholder))
        holder = namesakes.first() or Policyholder()
    for name, value in details.items():
        setattr(holder, name, value)
    holder.save()


def suggest_policyholders(text: str) -> list[Policyholder]:
    return list(Policyholder.objects.filter(matching(text))[:SUGGESTIONS]) if text.strip() else []
