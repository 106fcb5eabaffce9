"""A restore over a data folder that holds files, as in the move from SQLite to PostgreSQL."""

import signal
import sys
from pathlib import Path
from zipfile import ZipFile

import pytest

from tests.installations import ROOT, Installation

# `manage.py`, which gets the error or signal named in FAULT before it links its second stored file.
FAULTY = f"""
import os, signal, sys
sys.path[0] = {str(ROOT)!r}
from underwriting.cli import main
links, fault = [], os.environ["FAULT"]
def watch(event, arguments):
    if event == "os.link" and "/files/" in str(arguments[1]):
        links.append(arguments)
        if len(links) == 2 and fault == "error":
            raise OSError(28, "No space left on device")
        if len(links) == 2 and fault:
            signal.raise_signal(signal.Signals[fault])
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.addaudithook(watch)
main()
"""


def files(folder):
    """A replaced file has another inode or time, even if its content is the same."""
    paths = filter(Path.is_file, (folder / "files").rglob("*"))
    return {path: (path.stat().st_ino, path.stat().st_mtime_ns) for path in paths}


@pytest.fixture
def backup(upgraded_sqlite, tmp_path_factory):
    source = Installation(tmp_path_factory.mktemp("source"))
    source.copy(upgraded_sqlite)
    source.run("backup", "backup.zip")
    return source.folder / "backup.zip"


@pytest.mark.once
def test_a_restore_never_removes_or_replaces_a_file_that_was_there(
    backup, empty_database, tmp_path
):
    with ZipFile(backup) as archive:
        names = [name for name in archive.namelist() if name.startswith("files/")]
        archive.extractall(tmp_path, names[:-3])
    (tmp_path / "files/not-in-the-backup").write_text("kept")
    before, different = files(tmp_path), tmp_path / names[-1]

    site = Installation(tmp_path, empty_database, (sys.executable, "-c", FAULTY))

    def restore(fault, status):
        site.env["FAULT"] = fault
        return site.run("restore", backup, status=status).stderr

    different.parent.mkdir(parents=True, exist_ok=True)
    different.write_text("different")
    assert f"  {different}\nNothing was restored." in restore("", 1)
    assert different.read_text() == "different"
    different.unlink()

    for fault, said in {"error": "No space", "SIGTERM": "again", "SIGINT": "again"}.items():
        assert said in restore(fault, 1)
        assert files(tmp_path) == before

    restore("SIGKILL", -signal.SIGKILL)
    restore("", 0)

    assert files(tmp_path).items() >= before.items()
    assert site.run("verify").stdout == "Issued quotes: 2. No differences.\n"
