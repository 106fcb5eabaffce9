import pytest

from tariffs.catalogue.store import open_draft
from tests.catalogue import published


@pytest.fixture
def version(db):
    return published("group-2018")


@pytest.fixture
def draft(version):
    return open_draft(version)


@pytest.fixture
def client(client, editor):
    client.force_login(editor)
    return client
