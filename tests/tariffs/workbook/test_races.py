import time
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest
from django.db import connection

from tariffs.catalogue.store import open_draft
from tariffs.models import BaseRate, TariffVersion
from tariffs.workbook import import_workbook, importing
from tests.tariffs.workbook.files import csv
from underwriting.office import roles
from underwriting.review.publishing import NotPublished, fingerprint, publish_version


def test_a_publication_waits_for_an_import_and_then_sees_its_changes(
    transactional_db, draft, editor, make_user, monkeypatch
):
    chief, day = make_user("chief", roles.EDITORS), date(2027, 1, 1)
    reviewed, publications = fingerprint(draft, day), []

    def publish():
        try:
            publish_version(draft, by=chief, effective_from=day, reviewed=reviewed)
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as pool:

        def between_the_two_locks(version):
            publications.append(pool.submit(publish))
            time.sleep(0.5)
            return open_draft(version)

        monkeypatch.setattr(importing, "open_draft", between_the_two_locks)
        import_workbook(csv("Risk;Rate", "W1;0,5"), editor, draft, keep=True)

    with pytest.raises(NotPublished, match="not the one you saw"):
        publications[0].result()
    assert str(BaseRate.objects.get(risk__code="W1").rate) == "0.5"
    assert not TariffVersion.objects.published().exists()
