"""A quote's log and frozen files, and the series that number quotes and policies."""

from django.contrib.auth.models import User
from django.db import models
from django.utils import timezone
from django.utils.text import get_valid_filename
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from underwriting.quotes.models.quote import Kept, KeptQuerySet, Quote


class Event(Kept):
    """One line of a quote's log. `user` is empty for a change that the system made."""

    class Kind(models.TextChoices):
        CREATED = "created", pgettext_lazy("quote log", "Created")
        EDITED = "edited", pgettext_lazy("quote log", "Edited")
        LIST_IMPORTED = "list_imported", pgettext_lazy("quote log", "List of insured imported")
        TARGET_ACCEPTED = "target_accepted", pgettext_lazy("quote log", "Target price accepted")
        REPRICED = "repriced", pgettext_lazy("quote log", "Repriced on a new tariff version")
        REFERRED = "referred", pgettext_lazy("quote log", "Referred")
        APPROVED = "approved", pgettext_lazy("quote log", "Approved")
        RETURNED = "returned", pgettext_lazy("quote log", "Returned")
        WITHDRAWN = "withdrawn", pgettext_lazy("quote log", "Referral withdrawn by a change")
        VOIDED = "voided", pgettext_lazy("quote log", "Approval voided by a change")
        ISSUED = "issued", pgettext_lazy("quote log", "Issued")
        BINDING_REFERRED = "binding_referred", pgettext_lazy("quote log", "Senior asked to bind")
        BINDING_REFUSED = "binding_refused", pgettext_lazy("quote log", "Senior refused to bind")
        BOUND = "bound", pgettext_lazy("quote log", "Bound as a policy")
        DECLINED = "declined", pgettext_lazy("quote log", "Declined")
        EXPIRED = "expired", pgettext_lazy("quote log", "Expired")
        SUPERSEDED = "superseded", pgettext_lazy("quote log", "Superseded by a revision")
        CLOSED = "closed", pgettext_lazy("quote log", "Closed: another alternative was bound")
        DISCARDED = "discarded", pgettext_lazy("quote log", "Discarded")
        ANONYMISED = "anonymised", pgettext_lazy("quote log", "Persons anonymised")

    quote = models.ForeignKey(Quote, models.PROTECT, related_name="events")
    kind = models.CharField(max_length=20, choices=Kind)
    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    comment = models.TextField(blank=True)
    # True for an edit or a copy that is known to have changed no input of the price.
    price_kept = models.BooleanField(default=False)

    objects = KeptQuerySet.as_manager()

    class Meta:
        default_permissions = ()
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.get_kind_display()

    @property
    def changes_price(self) -> bool:
        kinds = self.Kind
        edits = (kinds.CREATED, kinds.EDITED, kinds.LIST_IMPORTED, kinds.TARGET_ACCEPTED)
        return self.kind in edits and not self.price_kept


class Document(Kept):
    """A file frozen at issue."""

    class Kind(models.TextChoices):
        JUSTIFICATION = "justification", _("Tariff justification")
        CLIENT_QUOTE = "quote", _("Client quote")
        CLIENT_QUOTE_WORD = "quote-word", _("Quote in Word")
        SCHEDULE = "schedule", _("Schedule of insured")
        RATING = "rating", _("Calculation data")

    EXTENSIONS = {
        "justification": "pdf",
        "quote": "pdf",
        "quote-word": "docx",
        "schedule": "xlsx",
        "rating": "json",
    }

    quote = models.ForeignKey(Quote, models.PROTECT, related_name="documents")
    kind = models.CharField(max_length=20, choices=Kind)
    file = models.FileField(max_length=200)
    sha256 = models.CharField(max_length=64)

    objects = KeptQuerySet.as_manager()

    class Meta:
        default_permissions = ()
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["quote", "kind"], name="one_document_of_each_kind")
        ]

    def __str__(self) -> str:
        return self.filename

    @property
    def filename(self) -> str:
        number = str(self.quote).replace("/", "-r")
        return get_valid_filename(f"{number}-{self.kind}.{self.extension}")

    @property
    def extension(self) -> str:
        return self.EXTENSIONS[self.kind]


class NumberSeries(models.Model):
    """The last number used with a prefix. Unlike a database sequence, it leaves no gaps."""

    prefix = models.CharField(max_length=10, primary_key=True)
    last = models.PositiveIntegerField(default=0)

    class Meta:
        # The table keeps the name that it has in backups of release 1.0.0.
        db_table = "quotes_series"
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.prefix}-{self.last:06}"

    @classmethod
    def peek(cls, prefix: str) -> str:
        """Return the number that `take()` would return now."""
        last = cls.objects.filter(prefix=prefix).values_list("last", flat=True).first()
        return str(cls(prefix=prefix, last=(last or 0) + 1))

    @classmethod
    def take(cls, prefix: str) -> str:
        """Return the next number. Call this in the transaction that uses it, to leave no gap."""
        series, _created = cls.objects.select_for_update().get_or_create(prefix=prefix)
        series.last += 1
        series.save()
        return str(series)
