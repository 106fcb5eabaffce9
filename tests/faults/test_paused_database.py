"""A PostgreSQL server of the test's own is paused with SIGSTOP, then resumed."""

import os
import signal
import subprocess
from contextlib import contextmanager, suppress
from pathlib import Path

import dj_database_url
import psycopg
import pytest
from django.db import OperationalError, connection
from django.db.utils import ConnectionHandler

from tests.installations import ROOT, Installation, session, wait_for
from underwriting.system.outages import is_database_down
from underwriting.system.postgresql import answer_within, base

pytestmark = [
    pytest.mark.postgresql,
    pytest.mark.slow,
    pytest.mark.skipif(connection.vendor != "postgresql", reason="needs PostgreSQL"),
]

WORKER_IS_POLLING = "SELECT 1 FROM pg_stat_activity WHERE query ~ '^SELECT .jobs_job'"
QUEUE_AN_EXPORT = """
from django.contrib.auth.models import User
from underwriting.jobs.queue import enqueue
from underwriting.quotes.tasks import export
enqueue(export, User.objects.create_user("underwriter"), title="", back="/", query="")
"""


@pytest.fixture(scope="module")
def url():
    command = [ROOT / "scripts/with-postgres", "sh", "-c", "echo $DATABASE_URL; cat"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:
        yield server.stdout.readline().decode().strip() + "?connect_timeout=2"


def ask(url, query):
    with psycopg.connect(url) as database:
        return [value for (value,) in database.execute(query)]


@contextmanager
def paused(url):
    [folder] = ask(url, "SHOW data_directory")
    postmaster = int((Path(folder) / "postmaster.pid").read_text().split()[0])
    with psycopg.connect(url, autocommit=True) as database:
        os.kill(postmaster, signal.SIGSTOP)
        processes = [pid for (pid,) in database.execute("SELECT pid FROM pg_stat_activity")]
    try:
        send(signal.SIGSTOP, processes)
        yield
    finally:
        send(signal.SIGCONT, [*processes, postmaster])


def send(number, processes):
    for pid in processes:
        with suppress(ProcessLookupError):
            os.kill(pid, number)


def test_the_site_answers_503_and_recovers(url, tmp_path):
    site, client = Installation(tmp_path, url), session()
    # No other test runs the migrations on PostgreSQL from the very first.
    site.run("migrate")
    with site.serve("--processes=1") as server:

        def get(path):
            return client.get(server.url + path, timeout=60, cookies={"sessionid": "s" * 32})

        wait_for(lambda: ask(url, WORKER_IS_POLLING))
        with paused(url):
            # The first request uses an open connection, and the second has to open one.
            health, page = get("/health"), get("/quotes/")
            wait_for(lambda: "commands.worker" in server.log.read_text())

        assert (health.status_code, page.status_code) == (503, 503)
        assert "The database does not answer" in page.text
        wait_for(lambda: get("/health").ok)
        site.python(QUEUE_AN_EXPORT)
        wait_for(lambda: ask(url, "SELECT status FROM jobs_job") == ["done"])


@pytest.fixture
def cursor(url, django_db_blocker, monkeypatch):
    monkeypatch.setattr(base, "FIRST_PROBE_SECONDS", 0.1)
    monkeypatch.setattr(base.WatchedConnection, "timed_out_at", base.WatchedConnection.timed_out_at)
    settings = dj_database_url.parse(url, engine=connection.settings_dict["ENGINE"])
    database = ConnectionHandler({"default": settings})["default"]
    with django_db_blocker.unblock():
        yield database.cursor()
        database.close()


def test_a_statement_may_outlast_the_time_out_while_the_server_is_alive(cursor):
    cursor.execute("SELECT 7 FROM pg_sleep(2.5)")
    assert cursor.fetchone() == (7,)

    with pytest.raises(OperationalError, match="not answered"), answer_within(0.2):
        cursor.execute("SELECT pg_sleep(60)")


def test_a_write_too_large_for_the_network_buffers_does_not_hang(url, cursor):
    with paused(url), pytest.raises(OperationalError) as failure:
        cursor.executemany("SELECT length(%s)", [["x" * 2**23]] * 3)

    assert is_database_down(failure.value)
