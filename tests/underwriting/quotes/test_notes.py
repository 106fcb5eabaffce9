"""Notes and attachments on a quote."""

import errno
from datetime import timedelta
from io import StringIO
from unittest.mock import Mock

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.test import Client
from django.utils import timezone

from tests.quoting import draft
from underwriting.jobs.worker import run_queued
from underwriting.office import roles
from underwriting.operations.anonymisation import anonymise
from underwriting.quotes.models import Note, PendingDeletion, Quote
from underwriting.quotes.services import notes
from underwriting.quotes.services.drafts import add_alternative, discard
from underwriting.quotes.services.guards import QuoteRefused
from underwriting.quotes.services.notes import add_note, safe_filename
from underwriting.quotes.services.referrals import refer

PAGE = b"<html><b>A broker's letter</b></html>"


@pytest.fixture
def quote(filings, underwriter, client):
    client.force_login(underwriter)
    return draft(underwriter)


@pytest.fixture
def stored(settings):
    return lambda: [path for path in settings.MEDIA_ROOT.rglob("*") if path.is_file()]


def attach(quote, user, text=""):
    return add_note(quote, user, text, ContentFile(PAGE, name="letter.html"))


def post(client, quote, note="", content=None, name="letter.html"):
    files = (
        {} if content is None else {"attachment": SimpleUploadedFile(name, content, "text/html")}
    )
    return client.post(f"/quotes/{quote.pk}/notes/", {"note": note} | files)


@pytest.mark.parametrize(
    ("given", "safe"),
    [
        ("Заявка № 5.pdf", "Заявка № 5.pdf"),
        ("C:\\Users\\me\\list.xlsx", "list.xlsx"),
        ("../up.txt", "up.txt"),
        ('a"b:c\r\nd.txt', "a_b_c d.txt"),
        ("photo\u202egpj.exe", "photogpj.exe"),
        ("и\u0306.txt", "й.txt"),
        (" .. ", "file"),
        ("я" * 300 + ".docx", "я" * 115 + ".docx"),
    ],
)
def test_a_file_name_is_made_safe(given, safe):
    assert safe_filename(given) == safe


def test_an_attachment_comes_back_as_a_download_and_never_as_a_page(client, quote):
    assert post(client, quote, "Line 1\r\nLine 2", PAGE, "Письмо.html").url.endswith("/#notes")
    note = Note.objects.get()
    response = client.get(f"/quotes/{quote.pk}/notes/{note.pk}/file/")

    assert (note.text, response.getvalue()) == ("Line 1\nLine 2", PAGE)
    assert response["Content-Type"] == "application/octet-stream"
    assert response["Content-Disposition"].startswith("attachment; filename*=utf-8''%D0%9F")
    assert response["X-Content-Type-Options"] == "nosniff"
    assert "Письмо" not in note.file.name
    assert client.get(f"/quotes/{quote.pk + 1}/notes/{note.pk}/file/").status_code == 404


def test_a_note_changes_nothing_in_the_quote_and_shows_on_its_alternatives(
    client, quote, underwriter
):
    other = add_alternative(quote, underwriter)
    referred = refer(quote, underwriter, "Please look")
    post(client, quote, "Called the broker")

    quote.refresh_from_db()
    assert (quote.status, quote.edits) == ("referred", referred.edits)
    for each in (quote, other):
        assert "Called the broker" in client.get(each.get_absolute_url(), follow=True).text
    assert "Called the broker" not in client.get(f"/quotes/{draft(underwriter).pk}/edit/").text


@pytest.mark.parametrize(
    ("limit", "value", "why"),
    [
        ("MAX_FILE_MEGABYTES", 0, "An attachment is at most 0 MB"),
        ("MAX_TOTAL_MEGABYTES", 0, "attachments take at most 0 MB"),
        ("MAX_NOTES", 0, "at most 0 notes"),
        ("MAX_NOTE", 5, "at most 5 characters, and this one has 12"),
    ],
)
def test_a_refused_note_keeps_its_text_and_stores_nothing(
    client, quote, stored, monkeypatch, limit, value, why
):
    monkeypatch.setattr(notes, limit, value)
    text = post(client, quote, "Typed so far", PAGE).text
    assert why in text
    assert "Typed so far</textarea>" in text
    assert (Note.objects.count(), stored()) == (0, [])


def test_an_empty_note_or_file_is_refused(client, quote):
    assert "Write a note or choose a file" in post(client, quote, "  ").text
    assert "file is empty" in post(client, quote, "Text", b"").text
    assert not Note.objects.exists()


def test_a_full_disk_keeps_the_text(client, quote, monkeypatch):
    def full(*_args, **_options):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    text = post(client, quote, "Typed so far", PAGE).text
    assert "disk is full" in text
    assert "Typed so far</textarea>" in text


def test_a_note_sent_after_the_login_expired_is_put_back(quote, underwriter):
    browser = Client(headers={"Accept": "text/html"})
    post(browser, quote, "Typed so far")
    browser.post("/login/", {"username": "underwriter", "password": "underwriter"})
    assert "Typed so far</textarea>" in browser.get(f"/quotes/{quote.pk}/edit/").text


def test_only_the_author_or_a_senior_removes_a_note(client, quote, senior, make_user, stored):
    note = attach(quote, make_user("colleague", roles.UNDERWRITERS), "Wrong client")
    url = f"/quotes/{quote.pk}/notes/{note.pk}/"
    assert (client.post(f"{url}remove/").status_code, len(stored())) == (403, 1)

    client.force_login(senior)
    page = client.post(f"{url}remove/", follow=True).text
    assert "removed by senior" in page
    assert "Wrong client" not in page
    assert (client.get(f"{url}file/").status_code, stored()) == (404, [])


def test_the_worker_deletes_the_file_of_an_interrupted_upload(
    quote, underwriter, stored, monkeypatch, wait
):
    kept = attach(quote, underwriter)
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(Note, "save", Mock(side_effect=SystemExit))
        attach(quote, underwriter)

    run_queued()
    assert len(stored()) == 2, "an upload that may still be under way is left alone"
    wait(1)
    run_queued()
    assert [str(path) for path in stored()] == [kept.file.path]
    assert not PendingDeletion.objects.exists()


def test_verify_and_the_download_name_a_damaged_attachment(client, quote, underwriter):
    note, out = attach(quote, underwriter), StringIO()
    call_command("verify", stdout=out)
    with default_storage.open(note.file.name, "wb") as file:
        file.write(b"other")

    with pytest.raises(CommandError, match="damaged attachments: 1"):
        call_command("verify", stdout=out)
    assert f"{quote}: the attachment {note.file.name} is missing or has changed" in out.getvalue()
    response = client.get(f"/quotes/{quote.pk}/notes/{note.pk}/file/")
    assert (response.status_code, note.file.name in response.text) == (500, True)


@pytest.mark.django_db(transaction=True)
def test_anonymising_erases_notes_and_their_files(quote, underwriter, stored):
    attach(quote, underwriter, "Anna Sample has asthma")
    other = attach(draft(underwriter), underwriter, "Stays")
    discard(quote, underwriter).events.update(at=timezone.now() - timedelta(days=2))
    call_command("anonymise", days=1, stdout=StringIO())

    assert list(quote.notes.values_list("text", "filename", "sha256")) == [("", "", "")]
    assert [str(path) for path in stored()] == [other.file.path]
    with pytest.raises(QuoteRefused, match="anonymised"):
        attach(quote, underwriter)


def test_a_quote_anonymised_during_an_upload_keeps_no_file(quote, underwriter, stored, monkeypatch):
    discard(quote, underwriter)

    def name_and_anonymise(name):
        anonymise(Quote.objects.get(pk=quote.pk))
        return name

    monkeypatch.setattr(notes, "safe_filename", name_and_anonymise)
    with pytest.raises(QuoteRefused, match="anonymised"):
        attach(quote, underwriter)
    assert stored() == []
