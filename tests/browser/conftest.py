import pytest

from tests.pages import Desk, chromium_beside_django


@pytest.fixture(scope="package")
def _chromium():
    """One Chromium for all the files here, instead of one for each."""
    with chromium_beside_django() as browser:
        yield browser


@pytest.fixture
def desk_of(live_server, browser, filings):
    """Log a user in. A script error or a Content Security Policy violation fails the test."""
    desks = []

    def log_in(user, **options):
        desks.append(Desk(browser, live_server.url, user, **options))
        return desks[-1]

    yield log_in
    assert [error for desk in desks for error in desk.errors] == []


@pytest.fixture
def desk(desk_of, underwriter):
    return desk_of(underwriter)
