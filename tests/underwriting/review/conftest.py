import pytest

from tariffs.catalogue.store import open_draft
from tests.catalogue import published
from underwriting.office import roles


@pytest.fixture
def version(db):
    return published("accident-2021")


@pytest.fixture
def draft(version):
    return open_draft(version)


@pytest.fixture
def publisher(make_user):
    return make_user("publisher", roles.EDITORS)
