import pytest

from tests.pages import Desk


@pytest.fixture
def desk_of(live_server, browser, filings):
    """Log a user in. No page they open may throw a script error or be blocked by the policy."""
    desks = []

    def log_in(user, **options):
        desks.append(Desk(browser, live_server.url, user, **options))
        return desks[-1]

    yield log_in
    assert [fault for desk in desks for fault in desk.faults] == []


@pytest.fixture
def desk(desk_of, underwriter):
    return desk_of(underwriter)
