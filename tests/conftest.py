import pytest
from django.contrib.auth.models import Group, User
from django.db import connection
from hypothesis import settings as hypothesis_settings

from tariffs.models import Product
from tests.installations import Installation, database_url
from tests.pages import chromium
from tests.stored_filings import store_filings
from underwriting.office import roles

hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60)
hypothesis_settings.load_profile("seeded")
# The live server's threads would keep theirs open, and the test database could not be dropped.
connection.settings_dict["CONN_MAX_AGE"] = 0


@pytest.fixture(autouse=True)
def _isolated(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "files"
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]


@pytest.fixture
def filings(db):
    """The five filings, published."""
    store_filings()
    return {product.code: product for product in Product.objects.all()}


@pytest.fixture
def make_user(db):
    """A member of one of the standard roles. The password is the user's name."""
    roles.create_roles()

    def make(name, role, **fields):
        user = User.objects.create_user(
            name, password=name, is_staff=role == roles.EDITORS, **fields
        )
        user.groups.add(Group.objects.get(name=role))
        return user

    return make


@pytest.fixture
def underwriter(make_user):
    return make_user("underwriter", roles.UNDERWRITERS)


@pytest.fixture
def senior(make_user):
    return make_user("senior", roles.SENIORS)


@pytest.fixture
def editor(make_user):
    return make_user("editor", roles.EDITORS)


@pytest.fixture
def site(transactional_db, tmp_path, settings):
    """Real processes on the test's own database and stored files."""
    name = connection.settings_dict["NAME"]
    sqlite = connection.vendor == "sqlite"
    database = f"sqlite:///{name}" if sqlite else database_url(name)
    return Installation(tmp_path, database, UNDERWRITING_SECRET_KEY=settings.SECRET_KEY)


@pytest.fixture
def browser(monkeypatch):
    # Playwright's synchronous API runs an event loop in this thread, which Django would refuse.
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
    with chromium() as browser:
        yield browser
        # Within that loop Django opens a second connection, which nothing else would close.
        connection.close()
