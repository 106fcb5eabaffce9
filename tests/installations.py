"""Real installations: commands and servers in processes of their own, on loopback only."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit
from uuid import uuid4

import psycopg
import requests

ROOT = Path(__file__).parent.parent
MANAGE = (sys.executable, str(ROOT / "manage.py"))
FIRST_RELEASE = ROOT / "tests/stored/1.0.0.zip"
CREATE_TABLES = """
from django.core.management import call_command
from underwriting.operations.backups import tables
tables.create_if_new()
call_command("migrate")
"""


def wait_for(condition, seconds=120):
    """Call `condition` until it returns a true value, and return that value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, (
            f"The condition was still false after {seconds} seconds."
        )
        time.sleep(0.05)
    return value


def database_url(name):
    """Return the URL of another database on the server that DATABASE_URL names."""
    return urlsplit(os.environ["DATABASE_URL"])._replace(path=f"/{name}").geturl()


@contextmanager
def new_database():
    """Yield the URL of an empty PostgreSQL database, or None (SQLite) without DATABASE_URL."""
    if not os.environ.get("DATABASE_URL"):
        yield None
        return
    name = f"test_{uuid4().hex}"
    with psycopg.connect(os.environ["DATABASE_URL"], autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        try:
            yield database_url(name)
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


class Installation:
    """A data folder and the environment in which to run commands on it."""

    def __init__(self, folder, database=None, program=MANAGE, **variables):
        self.folder, self.program = Path(folder), program
        self.folder.mkdir(parents=True, exist_ok=True)
        ours = ("UNDERWRITING_", "DATABASE_URL", "DJANGO_", "PYTHONPATH")
        self.env = {key: value for key, value in os.environ.items() if not key.startswith(ours)}
        self.env |= {"UNDERWRITING_DATA": str(folder), **variables}
        if database:
            self.env["DATABASE_URL"] = database

    def create_tables(self):
        """Do what `migrate` does to an empty database, in a fraction of the time."""
        self.python(CREATE_TABLES)

    def copy(self, data_folder):
        shutil.copytree(data_folder, self.folder, dirs_exist_ok=True)

    def start_from(self, sqlite_file):
        """Copy a database into the data folder. An installation on PostgreSQL ignores it."""
        shutil.copyfile(sqlite_file, self.folder / "db.sqlite3")

    def run(self, *arguments, status=0):
        command = [*self.program, *map(str, arguments)]
        done = subprocess.run(
            command, env=self.env, cwd=self.folder, capture_output=True, text=True, timeout=300
        )
        assert done.returncode == status, done.stdout + done.stderr
        return done

    def python(self, code):
        """Run Python code with Django set up, and return what it prints."""
        return self.run("shell", "--verbosity=0", "--command", code).stdout.strip()

    @contextmanager
    def start(self, *arguments):
        """Start a command in its own process group, and kill the group after the block."""
        log = self.folder / f"{uuid4().hex}.log"
        with log.open("wb") as output:
            process = Process(
                [*self.program, *arguments],
                env=self.env,
                cwd=self.folder,
                stdout=output,
                start_new_session=True,
            )
        process.log = log
        try:
            yield process
        finally:
            process.kill_group()

    @contextmanager
    def serve(self, *options):
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        with self.start("serve", f"--bind={port}", *options) as server:
            server.url = f"http://127.0.0.1:{port}"
            wait_for(lambda: server.poll() is not None or _answers(server.url))
            assert server.poll() is None, server.log.read_text()
            yield server


class Process(subprocess.Popen):
    log: Path
    url: str

    def kill_group(self):
        """Kill the process and its children, with no chance to clean up."""
        with suppress(ProcessLookupError):
            os.killpg(self.pid, signal.SIGKILL)
        self.wait()


def session():
    """Return an HTTP client that ignores proxy settings, so that requests stay on loopback."""
    client = requests.Session()
    client.trust_env = False
    return client


def _answers(url):
    try:
        return session().get(f"{url}/health", timeout=30).ok
    except requests.ConnectionError:
        return False
