"""A full disk leaves no partial file, and a lost or damaged file is named."""

import errno
import os
import resource
import stat
from contextlib import contextmanager
from pathlib import Path
from zipfile import ZipFile

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.urls import reverse

from tariffs.formats.numbers import Unreadable
from tests.catalogue import published
from tests.staff_cover import PRODUCT, draft, issued, uploaded
from tests.underwriting.api.conftest import Api
from underwriting.insured.models import Upload
from underwriting.insured.services import uploads
from underwriting.jobs.queue import enqueue
from underwriting.jobs.worker import run_queued
from underwriting.quotes import tasks
from underwriting.quotes.models import Document
from underwriting.system import datadir, durable

pytestmark = pytest.mark.once

DISK_FULL = "disk is full, so this was not saved"


@pytest.fixture
def full_disk(monkeypatch):
    """A function after which the kernel refuses to write past a new file's 20th byte."""
    new_file, limits = durable.new_file, resource.getrlimit(resource.RLIMIT_FSIZE)

    @contextmanager
    def limited(*args):
        resource.setrlimit(resource.RLIMIT_FSIZE, (20, limits[1]))
        try:
            with new_file(*args) as file:
                yield file
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)

    return lambda: monkeypatch.setattr(durable, "new_file", limited)


@pytest.fixture
def quote(underwriter, client):
    published(PRODUCT)
    client.force_login(underwriter)
    client.raise_request_exception = False
    return draft(underwriter)


def stored():
    return {path for path in Path(default_storage.location).rglob("*") if path.is_file()}


def test_a_list_that_does_not_fit_is_refused_and_the_earlier_one_kept(
    quote, underwriter, client, full_disk
):
    earlier = uploaded(quote, underwriter)
    file = SimpleUploadedFile("staff.csv", b"name,sex,age\n" + b"Person,M,30\n" * 8000)
    full_disk()

    page = client.post(reverse("insured:upload", args=[quote.pk]), {"file": file}, follow=True)

    assert DISK_FULL in page.text
    assert (Upload.objects.get(), stored()) == (earlier, {Path(earlier.file.path)})


def test_a_list_that_was_cut_off_is_not_read(quote, underwriter):
    upload = uploaded(quote, underwriter)
    path = Path(upload.file.path)
    path.write_bytes(b"".join(path.read_bytes().splitlines(keepends=True)[:-1]))

    with pytest.raises(Unreadable, match="incomplete"):
        uploads.check(upload)


def test_an_issue_and_an_export_say_that_the_disk_is_full(quote, underwriter, client, full_disk):
    job = enqueue(tasks.export, underwriter, title="Export", back="/", query="")
    full_disk()

    run_queued()
    page = client.post(f"/quotes/{quote.pk}/do/issue/", {"edits": 0})

    quote.refresh_from_db()
    assert (page.status_code, quote.number, stored()) == (507, "", set())
    assert DISK_FULL in page.text
    assert DISK_FULL in client.get(job.get_absolute_url()).text


def test_a_key_or_a_backup_that_does_not_fit_is_absent(transactional_db, tmp_path, full_disk):
    full_disk()

    with pytest.raises(SystemExit, match=r"Cannot write .*secret-key"):
        datadir.secret_key(tmp_path)
    with pytest.raises(CommandError, match=r"Cannot write .*backup\.zip"):
        call_command("backup", tmp_path / "backup.zip")

    assert list(tmp_path.iterdir()) == []


def test_documents_and_their_folder_are_synced_before_they_are_recorded(
    underwriter, quote, monkeypatch
):
    synced, fsync = set(), os.fsync

    def watch(descriptor):
        fsync(descriptor)
        if not Document.objects.exists():
            synced.add(os.fstat(descriptor).st_ino)

    monkeypatch.setattr(os, "fsync", watch)
    paths = [Path(document.file.path) for document in issued(underwriter).documents.all()]

    assert len(paths) == 5
    assert {path.stat().st_ino for path in [*paths, *paths[0].parents[:3]]} <= synced
    assert stat.S_IMODE(paths[0].stat().st_mode) == 0o644


@pytest.mark.parametrize("hard_links", [True, False])
def test_a_file_that_appears_meanwhile_is_not_replaced(tmp_path, monkeypatch, hard_links):
    def refuse(*_paths):
        raise OSError(errno.EPERM, "Operation not permitted")

    if not hard_links:
        monkeypatch.setattr(os, "link", refuse)
    path = tmp_path / "file"

    with pytest.raises(FileExistsError), durable.new_file(path), durable.new_file(path) as first:
        first.write(b"first")

    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], b"first")


def test_deleting_a_file_removes_what_a_killed_writer_left():
    name = default_storage.save("lists/one", ContentFile(b"persons"))
    unfinished = durable.new_file(Path(default_storage.path(name)))
    unfinished.__enter__()
    assert len(stored()) == 2

    default_storage.delete(name)

    assert stored() == set()


def test_a_damaged_or_lost_document_is_named_and_the_rest_is_backed_up(
    transactional_db, quote, underwriter, client, tmp_path
):
    quote, api = issued(underwriter), Api(underwriter)
    files = {document.kind: document.file for document in quote.documents.all()}
    Path(files["quote"].path).write_bytes(b"")
    Path(files["justification"].path).unlink()

    for kind, fault in (("quote", "is damaged"), ("justification", "is missing")):
        page = client.get(reverse("quotes:document", args=[quote.pk, kind]))
        answer = api.get(f"/quotes/{quote.pk}/documents/{kind}")
        assert (page.status_code, answer.status_code) == (500, 500)
        for text in (page.text, answer.json()["errors"][0]["message"]):
            assert f"{files[kind].name} of quote {quote} {fault}" in text
            assert "from a backup" in text
    with pytest.raises(CommandError) as refusal:
        call_command("backup", tmp_path / "backup.zip")

    assert f"lost: {files['justification'].name}\n" in str(refusal.value)
    assert f"damaged or unreadable: {files['quote'].name}\n" in str(refusal.value)
    with ZipFile(tmp_path / "backup.zip") as backup:
        schedule = files["schedule"]
        assert backup.read(f"files/{schedule.name}") == Path(schedule.path).read_bytes()
