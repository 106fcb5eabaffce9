import pytest

from tests.tariffs.workbook.files import stored


@pytest.fixture
def draft(db):
    """The construction filing: small, with bands, additions, rules and codes such as 001."""
    return stored("construction")


@pytest.fixture
def derived(db):
    """A filing whose rates have variants and derivations, with a formula and a term scale."""
    return stored("combined-2018")
