"""One small group application, for tests that need a quote but are not about its price."""

import csv
from io import StringIO

from django.core.files.uploadedfile import SimpleUploadedFile

from underwriting.insured.services import uploads
from underwriting.quotes.services.drafts import create_draft
from underwriting.quotes.services.issuing import issue_quote

PRODUCT = "accident-2021"
COVER = {
    "product": PRODUCT,
    "variant": "collective",
    "start": "2027-01-01",
    "end": "2027-12-31",
    "covers": [{"risk": "DEATH_A", "sum_insured": "1000000"}],
    "factors": [{"code": "sport", "value": "1.2", "reason": "Amateur football"}],
}
STAFF = [
    {"name": "Примерова Анна", "sex": "F", "birth_date": "1985-03-04"},
    {"name": "Образцов Пётр", "sex": "M", "birth_date": "1979-11-23"},
]
APPLICATION = COVER | {"insured": STAFF}
# Two persons × 1 000 000 × 0.54 % × 1.2.
PREMIUM = "12960.00"


def draft(user, cover=COVER, staff=STAFF, **details):
    return create_draft(user, cover, staff, **{"policyholder": "ООО «Пример»"} | details)


def uploaded(quote, user, staff=STAFF):
    """Upload and check a list of the staff, but do not import it."""
    csv.writer(text := StringIO()).writerows([staff[0].keys(), *map(dict.values, staff)])
    upload = uploads.receive(quote, user, SimpleUploadedFile("staff.csv", text.getvalue().encode()))
    uploads.check(upload)
    return upload


def issued(user, *args, **details):
    return issue_quote(draft(user, *args, **details), user)
