"""Installations made by earlier releases still open, and their quotes still verify."""

from pathlib import Path

import pytest

from tests.installations import FIRST_RELEASE, Installation
from tests.structure import structure, structure_of
from underwriting.office.roles import EDITORS

STORED = sorted(Path(__file__).parent.glob("*.zip"))
OPEN_EVERY_QUOTE = """
from django.contrib.auth.models import User
from django.test import Client
from underwriting.quotes.models import Quote
client = Client(HTTP_HOST="localhost")
client.force_login(User.objects.get(username="senior"))
for quote in Quote.objects.order_by("pk"):
    page = client.get(quote.get_absolute_url(), follow=True)
    print(quote.status, quote.premium, page.status_code)
"""
MISSING_PERMISSIONS = """
from django.contrib.auth.models import Permission
from underwriting.office.roles import EDITORS
missing = Permission.objects.filter(content_type__app_label="tariffs").exclude(group__name=EDITORS)
print("Editors lack:", [item.codename for item in missing if "historical" not in item.codename])
"""
FIND_AN_INSURED = """
from django.http import QueryDict
from underwriting.quotes.services.register import Register
print("Found:", [quote.status for quote in Register(QueryDict("search=образцов ПЕТР")).qs])
print("Keep reasons:", Permission.objects.get(codename="add_standardreason").group_set.get().name)
"""


def test_the_first_release_is_among_them():
    assert STORED[0].name == "1.0.0.zip"


@pytest.mark.parametrize("backup", STORED, ids=lambda path: path.stem)
def test_it_opens_and_verifies(backup, db, empty_database, tmp_path, request):
    site = Installation(tmp_path, empty_database)
    if backup == FIRST_RELEASE and not empty_database:
        site.copy(request.getfixturevalue("upgraded_sqlite"))
    else:
        site.run("restore", backup)

    assert structure_of(site) == structure()
    assert site.run("verify").stdout == "Issued quotes: 2. No differences.\n"
    assert site.python(OPEN_EVERY_QUOTE + MISSING_PERMISSIONS + FIND_AN_INSURED).splitlines() == [
        "declined 12960.00 200",
        # 1 234 567.89 and 1 000 000 at 0.648 %: 8 000.00 and 6 480.00.
        "bound 14480.00 200",
        "draft None 200",
        "Editors lack: []",
        "Found: ['draft', 'bound']",
        f"Keep reasons: {EDITORS}",
    ]
