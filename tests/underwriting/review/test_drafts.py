"""The drafts on the admin's first page."""

import pytest

from tariffs.admin.overview import edit_url
from tariffs.catalogue.store import open_draft
from tests.catalogue import published, submit
from underwriting.office import roles

pytestmark = pytest.mark.once


def listed(client):
    """Return the parts of the page with the drafts that await review, and with the others."""
    awaiting, _id, rest = client.get("/admin/").text.partition('id="in-progress"')
    return awaiting, rest.partition("</table>")[0]


def test_a_draft_awaits_review_once_only_a_second_person_is_missing(client, editor, make_user):
    client.force_login(editor)
    assert "None. To change a tariff" in listed(client)[1]
    draft = open_draft(published("example-motor"))
    assert "No changes yet" in listed(client)[1]

    table = draft.tables.create(code="new", name_en="Empty")
    assert "To fix: 1" in listed(client)[1]
    table.delete()

    submit(client, edit_url(draft), {"minimum_premium": "100 000"})
    assert "Failing test quotes: 1" in listed(client)[1]

    submit(client, edit_url(draft), {"minimum_premium": "100"})
    awaiting, in_progress = listed(client)
    assert str(draft) not in in_progress
    assert str(draft) in awaiting
    assert "A colleague must publish it" in awaiting

    client.force_login(make_user("second", roles.EDITORS))
    assert "Review and publish" in listed(client)[0]
