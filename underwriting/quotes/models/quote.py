"""The quote and its list of insured."""

from collections.abc import Sequence
from typing import Any, NoReturn, Self, TypeVar
from uuid import uuid4

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from tariffs.models import TariffVersion
from tariffs.models.fields import ExactDecimalField
from tariffs.rating.editions import FIRST_EDITION
from tariffs.rating.payload import ApplicationJson, PersonJson
from underwriting.quotes.models.policyholder import search_key

# Part of the public API. The project itself uses the types in `tariffs.rating.payload`.
Json = dict[str, Any]
MAX_BROKER = 200


class Status(models.TextChoices):
    DRAFT = "draft", pgettext_lazy("quote status", "Draft")
    REFERRED = "referred", pgettext_lazy("quote status", "Referred")
    APPROVED = "approved", pgettext_lazy("quote status", "Approved")
    RETURNED = "returned", pgettext_lazy("quote status", "Returned")
    ISSUED = "issued", pgettext_lazy("quote status", "Issued")
    BOUND = "bound", pgettext_lazy("quote status", "Policy")
    DECLINED = "declined", pgettext_lazy("quote status", "Declined")
    EXPIRED = "expired", pgettext_lazy("quote status", "Expired")
    # A later revision was issued.
    SUPERSEDED = "superseded", pgettext_lazy("quote status", "Superseded")
    # Discarded as a draft, or another alternative was bound.
    CLOSED = "closed", pgettext_lazy("quote status", "Closed")


EDITABLE = (Status.DRAFT, Status.REFERRED, Status.APPROVED, Status.RETURNED)
MAX_ALTERNATIVE_NAME = 60


Record = TypeVar("Record", bound=models.Model)


class KeptQuerySet(models.QuerySet[Record]):
    def delete(self) -> NoReturn:
        raise PermissionDenied(gettext("Quotes, their documents and their log are never deleted."))


class Kept(models.Model):
    """A record that is never deleted. Its manager is a `KeptQuerySet`."""

    class Meta:
        abstract = True

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        KeptQuerySet().delete()


class QuoteQuerySet(KeptQuerySet["Quote"]):
    def listed(self) -> Self:
        """Fetch the related rows that a list of quotes shows, and defer the large JSON fields."""
        return self.select_related("version__product", "author").defer(
            "application", "returned_state"
        )


class Quote(Kept):
    """A quote or policy. Change it only through the services, which lock it and write its log."""

    status = models.CharField(_("status"), max_length=12, choices=Status, default=Status.DRAFT)
    author = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("author"))
    created_at = models.DateTimeField(default=timezone.now, db_index=True)
    # Counts the changes. A page sends back the count it saw, so a stale page cannot overwrite.
    edits = models.PositiveIntegerField(default=0)
    # Identifies the page's request that made the last save, in case its answer was lost.
    save_token = models.CharField(max_length=64, blank=True)
    edited_at = models.DateTimeField(default=timezone.now)
    edited_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    # A draft holds these as typed; they are checked when it is referred or issued.
    policyholder = models.CharField(_("policyholder"), max_length=200, blank=True)
    tax_number = models.CharField(_("tax number (INN)"), max_length=30, blank=True)
    address = models.CharField(_("address"), max_length=300, blank=True)
    language = models.CharField(_("language of documents"), max_length=2, default="ru")
    broker = models.CharField(_("broker"), max_length=MAX_BROKER, blank=True)
    special_conditions = models.TextField(_("special conditions"), blank=True)
    subjectivities = models.TextField(_("required before cover begins"), blank=True)
    excluded = models.TextField(_("excluded persons or objects"), blank=True)
    # The JSON of a `PaymentPlan`. It is empty for one payment on the first day of cover.
    payment_plan = models.JSONField(_("payment of the premium"), default=dict, blank=True)
    # The public JSON, without `insured`. A draft stores unreadable text as {"typed": text}.
    application: "models.JSONField[ApplicationJson, ApplicationJson]" = models.JSONField()
    # Set while the persons' and groups' sums wait to be confirmed in a new currency.
    sums_currency = models.CharField(max_length=3, blank=True)

    # The result of the last pricing. The figures are empty while the application has errors.
    version = models.ForeignKey(TariffVersion, models.PROTECT, related_name="+")
    edition = models.PositiveSmallIntegerField(default=FIRST_EDITION)
    premium = ExactDecimalField(_("premium"), null=True, blank=True)
    # These two cover the sums in the quote's currency. `foreign_sums` has both for any other.
    largest_sum = ExactDecimalField(null=True, blank=True)
    largest_person_sum = ExactDecimalField(null=True, blank=True)
    foreign_sums = models.JSONField(default=dict, blank=True)
    lowest_coefficient = ExactDecimalField(null=True, blank=True)
    lowest_base_position = ExactDecimalField(null=True, blank=True)
    lowered_load = ExactDecimalField(null=True, blank=True)
    breaks_advisory_rule = models.BooleanField(default=False)
    currency = models.CharField(_("currency"), max_length=3)
    start = models.DateField(null=True, blank=True)
    end = models.DateField(null=True, blank=True)
    head_count = models.PositiveIntegerField(default=1)

    referred_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    approved_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    approved_at = models.DateTimeField(null=True, blank=True)
    # The quote as a senior last returned it. It is kept only while the quote is open.
    returned_state = models.JSONField(null=True, blank=True)
    # Whether a senior is asked to bind this issued quote.
    binding_referred = models.BooleanField(default=False)

    number = models.CharField(_("number"), max_length=20, blank=True)
    revision = models.PositiveSmallIntegerField(default=1)
    issued_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    issued_at = models.DateTimeField(null=True, blank=True)
    valid_until = models.DateField(_("valid until"), null=True, blank=True)
    policy_number = models.CharField(_("policy number"), max_length=20, blank=True)
    anonymised_at = models.DateTimeField(null=True, blank=True)

    # The alternatives for one enquiry, and their revisions, share a case. Only one can be bound.
    case = models.UUIDField(default=uuid4, db_index=True)
    # The number of this alternative in its case. The column keeps its released name.
    option = models.PositiveSmallIntegerField(default=1)
    option_name = models.CharField(
        _("name of the alternative"), max_length=MAX_ALTERNATIVE_NAME, blank=True
    )
    revises = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="revisions"
    )
    renews = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="renewals"
    )
    copied_from = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="+")

    search_text = models.TextField(editable=False)

    objects = QuoteQuerySet.as_manager()

    # The `Event`s of a state that is not stored yet. See `services.state`.
    unsaved_events: Sequence[Any] = ()
    # The insured entry by which a search of the register found the quote.
    found_insured = ""

    class Meta:
        verbose_name = _("quote")
        verbose_name_plural = _("quotes")
        default_permissions = ["view", "add", "change"]
        permissions = [("approve_quote", "Can approve a referred quote")]
        indexes = [
            models.Index(fields=["status", "valid_until"]),
            models.Index(fields=["status", "end"]),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["number", "revision"],
                condition=~models.Q(number=""),
                name="unique_quote_number",
            ),
            models.UniqueConstraint(
                fields=["policy_number"],
                condition=~models.Q(policy_number=""),
                name="unique_policy_number",
            ),
            models.UniqueConstraint(
                fields=["case"], condition=models.Q(status="bound"), name="one_policy_per_case"
            ),
            models.CheckConstraint(
                condition=models.Q(number="", issued_at=None)
                | (~models.Q(number="") & models.Q(issued_at__isnull=False, premium__isnull=False)),
                name="a_numbered_quote_is_issued_and_priced",
            ),
        ]

    def __str__(self) -> str:
        return self.title(self.pk, self.number, self.revision)

    def save(self, **kwargs: Any) -> None:
        number = str(self) if self.number else ""
        self.search_text = search_key(
            number, self.policy_number, self.policyholder, self.tax_number
        )
        if not self.is_editable:
            self.returned_state = None
        super().save(**kwargs)

    def get_absolute_url(self) -> str:
        return reverse("quotes:detail", args=[self.pk])

    @staticmethod
    def title(pk: int, number: str, revision: int) -> str:
        if not number:
            return gettext("Draft %(id)s") % {"id": pk}
        return number if revision == 1 else f"{number}/{revision}"

    @property
    def is_editable(self) -> bool:
        return self.status in EDITABLE

    @property
    def is_past_validity(self) -> bool:
        return self.valid_until is not None and self.valid_until < timezone.localdate()

    def persons(self) -> list[PersonJson]:
        """Return the insured entries as public JSON. Each call queries the database."""
        return (
            InsuredList.objects.filter(quote=self).values_list("persons", flat=True).first() or []
        )


class InsuredList(models.Model):
    """A quote's list of insured, stored as one JSON value.

    Pricing always needs the whole list, an import must replace it whole, and alternatives and
    renewals copy it. One JSON value does each of these in one query, at any length.
    """

    quote = models.OneToOneField(
        Quote, models.CASCADE, primary_key=True, related_name="insured_list"
    )
    persons = models.JSONField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.quote)
