import fcntl
import gc
import hashlib
import shutil
from contextlib import nullcontext
from urllib.parse import urlsplit

import pytest
from django.contrib.auth.models import Group, User
from django.db import connection
from hypothesis import settings as hypothesis_settings

from tariffs.catalogue.filings import load_examples, load_filings
from tariffs.models import Product
from tests.books import EXAMPLES
from tests.installations import FIRST_RELEASE, ROOT, Installation, database_url, new_database
from tests.pages import chromium_beside_django
from tests.printed_files import reusing_printed_files
from tests.stored_filings import store_or_copy
from underwriting.office import roles

hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60)
hypothesis_settings.load_profile("seeded")
# The live server's threads must close their connections, or the database cannot be dropped.
connection.settings_dict["CONN_MAX_AGE"] = 0
gc.set_threshold(20_000)

DATABASE_FIXTURES = {"db", "transactional_db", "live_server", "empty_database"}
PROCESS_FIXTURES = {"browser", "site", "empty_database", "migrated_sqlite", "upgraded_sqlite"}


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        _add_markers(item)
    yield
    if hasattr(config, "workerinput"):
        # Slow files go first, so that parallel processes finish at about the same time.
        slow_files = {item.path for item in items if item.get_closest_marker("slow")}
        items.sort(key=lambda item: item.path not in slow_files)


def _add_markers(item):
    """Add the markers that follow from a test's fixtures. pyproject.toml describes them."""
    fixtures, marked = set(item.fixturenames), item.get_closest_marker
    uses_database = _uses_database(item)
    if (not uses_database or "browser" in fixtures) and not marked("postgresql"):
        item.add_marker("once")
    if fixtures & PROCESS_FIXTURES:
        item.add_marker("slow")
    if not uses_database:
        item.add_marker("fast")


def _uses_database(item):
    return set(item.fixturenames) & DATABASE_FIXTURES or item.get_closest_marker("django_db")


def pytest_collection_finish():
    # The modules and the collected tests stay to the end, so the collector can skip them.
    gc.freeze()


@pytest.fixture(scope="session")
def migrated_sqlite(pytestconfig, tmp_path_factory):
    """A migrated SQLite file to copy. It stays in pytest's cache until a migration changes."""
    sources = [ROOT / "requirements.txt"]
    for package in ("tariffs", "underwriting"):
        sources += sorted((ROOT / package).rglob("migrations/*.py"))
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
    cache = getattr(pytestconfig, "cache", None)
    folder = cache.mkdir("migrated") if cache else tmp_path_factory.mktemp("migrated")
    return _made_once(folder / digest, Installation.create_tables) / "db.sqlite3"


@pytest.fixture(scope="session")
def upgraded_sqlite(pytestconfig, tmp_path_factory):
    """A data folder to copy, into which the first release's backup was restored."""
    folder = tmp_path_factory.getbasetemp()
    if hasattr(pytestconfig, "workerinput"):
        folder = folder.parent
    return _made_once(folder / "upgraded", lambda site: site.run("restore", FIRST_RELEASE))


def _made_once(folder, fill):
    """Return the folder. The first process to ask for it fills an installation there."""
    with folder.with_name("lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not folder.exists():
            unfinished = folder.with_name("unfinished")
            shutil.rmtree(unfinished, ignore_errors=True)
            fill(Installation(unfinished))
            unfinished.rename(folder)
    return folder


@pytest.fixture(scope="session")
def django_db_modify_db_settings(django_db_modify_db_settings, request, tmp_path_factory):
    """Prepare the test database without running the migrations, which other tests run."""
    folder = tmp_path_factory.mktemp("database")
    with new_database() as url:
        if url:
            Installation(folder, url).create_tables()
            name = urlsplit(url).path.lstrip("/")
        else:
            name = shutil.copyfile(
                request.getfixturevalue("migrated_sqlite"), folder / "test.sqlite3"
            )
        connection.settings_dict["TEST"]["NAME"] = str(name)
        yield


@pytest.fixture(scope="session")
def django_db_keepdb():
    """Make Django use the prepared database instead of replacing it."""
    return True


@pytest.fixture(autouse=True)
def _isolated(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "files"
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]


@pytest.fixture(autouse=True)
def _reusing_printed_files(request):
    """The documents' own tests need no database, and print every file anew."""
    with reusing_printed_files() if _uses_database(request.node) else nullcontext():
        yield


@pytest.fixture
def filings(db):
    """The five filings, published, by product code."""
    store_or_copy("all", load_filings)
    return {product.code: product for product in Product.objects.all()}


@pytest.fixture
def examples(db):
    """The three example tariffs, published, by product code."""
    store_or_copy("examples", load_examples)
    return {product.code: product for product in Product.objects.filter(code__in=EXAMPLES)}


@pytest.fixture
def make_user(db):
    """A function that creates a user in a standard role. The password is the user's name."""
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
    """An installation whose processes share the test's database and stored files."""
    name = connection.settings_dict["NAME"]
    sqlite = connection.vendor == "sqlite"
    database = f"sqlite:///{name}" if sqlite else database_url(name)
    return Installation(tmp_path, database, UNDERWRITING_SECRET_KEY=settings.SECRET_KEY)


@pytest.fixture
def empty_database():
    """The database for a new `Installation`. A test that asks for it runs on both kinds."""
    with new_database() as url:
        yield url


@pytest.fixture(scope="module")
def _chromium():
    with chromium_beside_django() as browser:
        yield browser


@pytest.fixture
def browser(_chromium):
    """Chromium, with no windows or cookies left from another test."""
    yield _chromium
    for context in _chromium.contexts:
        context.close()
