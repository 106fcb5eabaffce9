"""An uploaded list, and the types of the JSON that is stored with it."""

from datetime import timedelta
from typing import TypedDict
from uuid import uuid4

from django.contrib.auth.models import User
from django.db import models
from django.urls import reverse
from django.utils import timezone

from tariffs.rating.payload import PersonJson
from underwriting.quotes.models import Quote

KEPT_FOR = timedelta(days=1)


class ReportColumn(TypedDict):
    letter: str
    title: str
    role: str
    numeric: bool
    # One text for each of the report's `sample_rows`.
    cells: list[str]


class ReportQuestion(TypedDict):
    key: str
    text: str
    # Pairs of a value and its label. PostgreSQL would not keep the order of an object's keys.
    choices: list[tuple[str, str]]
    answer: str
    row: int | None


class ReportLine(TypedDict):
    rows: str
    column: str
    message: str


class ReportProblems(TypedDict):
    count: int
    lines: list[ReportLine]
    # The number of lines that were left out.
    more: int


class ReportPerson(TypedDict):
    row: int
    name: str
    sex: str


class ReportSexes(TypedDict):
    persons: list[ReportPerson]
    more: int


class ListReport(TypedDict):
    """What the review page shows of a checked list, in the user's language."""

    sound: bool
    entries: int
    head_count: int
    premium: str
    sheet: str
    sheets: list[str]
    header_row: str
    roles: list[tuple[str, str]]
    columns: list[ReportColumn]
    sample_rows: list[int]
    questions: list[ReportQuestion]
    open_questions: int
    problems: ReportProblems
    refusals: ReportProblems
    set_aside: ReportProblems
    duplicates: ReportProblems
    notes: ReportProblems
    sexes: ReportSexes


class UploadQuerySet(models.QuerySet["Upload"]):
    def forget(self) -> None:
        """Delete the uploads. Each file is deleted before its row, so that none is orphaned."""
        for upload in self.only("file"):
            upload.file.delete(save=False)
            upload.delete()


class Upload(models.Model):
    """A client's file, waiting to be imported. It is personal data, so it expires soon."""

    id = models.UUIDField(primary_key=True, default=uuid4)
    quote = models.ForeignKey(Quote, models.CASCADE, related_name="+")
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    created_at = models.DateTimeField(default=timezone.now, db_index=True)
    name = models.CharField(max_length=200)
    size = models.PositiveIntegerField()
    file = models.FileField()
    answers: "models.JSONField[dict[str, str], dict[str, str]]" = models.JSONField(default=dict)

    # The last stored check: a digest of its inputs, its report, and the persons to import.
    # All three are empty until the first check.
    checked_for = models.CharField(max_length=64, blank=True)
    report: "models.JSONField[ListReport, ListReport]" = models.JSONField(default=dict)
    persons: "models.JSONField[list[PersonJson], list[PersonJson]]" = models.JSONField(default=list)

    objects = UploadQuerySet.as_manager()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.pk)

    def get_absolute_url(self) -> str:
        return reverse("insured:review", args=[self.quote_id, self.pk])


def forget_old_uploads(**_signal: object) -> None:
    Upload.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).forget()
