"""Word files from the upload of a template to the issue, `verify` and the backup."""

import hashlib
from io import StringIO
from pathlib import Path
from zipfile import ZipFile

import pytest
from django.core.files.base import ContentFile
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.db import connection
from django.urls import reverse

from tests import word
from tests.catalogue import published
from tests.installations import ROOT
from tests.staff_cover import PRODUCT, draft, issued
from underwriting.office import word_templates
from underwriting.office.models import Insurer
from underwriting.operations.verification import differences
from underwriting.quotes.services.issuing import issue_quote

pytestmark = pytest.mark.once

FORM = {"name_ru": "АО «Образец»", "validity_days": 14}
ADD = "/admin/office/insurer/add/"


@pytest.fixture
def version(db):
    return published(PRODUCT)


def upload(content):
    return SimpleUploadedFile("бланк.docx", content)


def store_letterhead():
    Insurer(**FORM).word_template_ru.save("letterhead.docx", ContentFile(word.letterhead()))
    return Path(Insurer.current().word_template_ru.path)


def word_file(quote):
    return quote.documents.get(kind="quote-word").file.read()


def test_a_draft_is_marked_and_an_issued_file_is_frozen(version, client, underwriter):
    client.force_login(underwriter)
    quote = draft(underwriter)
    preview = client.get(f"/quotes/{quote.pk}/preview/quote-word/")
    assert preview["Content-Disposition"].endswith('.docx"')
    assert word.watermarks(preview.getvalue()) == {"ЧЕРНОВИК"}
    assert word.watermarks(client.get(f"/quotes/{quote.pk}/options/word/").getvalue())

    quote = issue_quote(quote, underwriter)
    store_letterhead()

    address = f"/quotes/{quote.pk}/documents/quote-word/"
    assert address in client.get(quote.get_absolute_url()).text
    response = client.get(address)
    file, document = response.getvalue(), quote.documents.get(kind="quote-word")
    assert response["Content-Type"].endswith("wordprocessingml.document")
    assert hashlib.sha256(file).hexdigest() == document.sha256
    assert quote.number in word.text(file)
    assert word.watermarks(file) == set()
    Path(document.file.path).write_bytes(file + b" ")
    assert differences(quote) == [f"{document.file.name} has changed"]


def test_only_a_quote_from_before_word_files_may_lack_one(version, underwriter):
    old, _first, second = quotes = [issued(underwriter) for _ in range(3)]
    with connection.cursor() as cursor:
        query = "DELETE FROM quotes_document WHERE kind = 'quote-word' AND quote_id IN (%s, %s)"
        cursor.execute(query, [old.pk, second.pk])
    assert list(map(differences, quotes)) == [
        [],
        [],
        ["it has no document of the kind “quote-word”"],
    ]


def test_an_uploaded_template_is_used_for_offers_in_its_language(
    version, admin_client, underwriter
):
    letterhead = word.letterhead()
    admin_client.post(ADD, FORM | {"word_template_ru": upload(letterhead)})

    current = reverse("admin:office_word_template", args=["ru", "current"])
    assert current in admin_client.get("/admin/office/insurer/", follow=True).text
    assert admin_client.get(current).getvalue() == letterhead
    assert admin_client.get(current.replace("/ru/", "/en/")).status_code == 404
    assert "АО «Образец»," in word.text(word_file(issued(underwriter)), "header")
    assert word.text(word_file(issued(underwriter, language="en")), "header") == ""


def test_the_starter_can_be_uploaded_as_it_is(admin_client):
    starter = admin_client.get(reverse("admin:office_word_template", args=["ru", "starter"]))
    file = starter.getvalue()
    assert word.paragraphs(file)[-2:] == ["{{ offer }}", "{{ signatures }}"]
    assert "Лицензия: {{ insurer_licence }}" in word.text(file)

    admin_client.post(ADD, FORM | {"word_template_ru": upload(file)})
    assert Insurer.current().word_template("ru") == file


def test_a_bad_template_is_refused_with_each_problem_and_nothing_is_saved(admin_client):
    file = word.template(word.paragraph("{{ premum }} {{ 100% }}"))
    page = admin_client.post(ADD, FORM | {"word_template_en": upload(file)})

    missing, *unknown = page.context["adminform"].form.errors["word_template_en"]
    assert missing.startswith("The placeholder {{ offer }} is missing.")
    assert unknown == [
        "There is no placeholder {{ premum }}. Did you mean {{ premium }}?",
        "There is no placeholder {{ 100% }}.",
    ]
    assert not Insurer.objects.exists()


@pytest.mark.parametrize("spoil", [Path.unlink, lambda path: path.write_bytes(b"PK")])
def test_a_lost_template_does_not_stop_the_issue_and_everyone_is_told(
    version, admin_client, underwriter, caplog, spoil
):
    spoil(store_letterhead())

    quote = issued(underwriter)

    assert "12 960,00" in word.text(word_file(quote))
    assert "Word template is lost or damaged" in admin_client.get(quote.get_absolute_url()).text
    lost = "word/letterhead.docx is lost or damaged"
    assert lost in caplog.text
    page = admin_client.get("/admin/office/insurer/").url
    assert lost in admin_client.get(page).text
    with pytest.raises(CommandError, match="Word template"):
        call_command("verify", stdout=(printed := StringIO()))
    assert "The Word template word/letterhead.docx is" in printed.getvalue()
    admin_client.post(page, FORM | {"word_template_ru-clear": "on"})
    call_command("verify", stdout=StringIO())


@pytest.mark.django_db(transaction=True)
def test_a_backup_holds_the_template_and_the_word_files(version, underwriter, tmp_path):
    template, quote = store_letterhead(), issued(underwriter)

    call_command("backup", tmp_path / "backup.zip", stdout=StringIO())

    with ZipFile(tmp_path / "backup.zip") as backup:
        assert backup.read("files/word/letterhead.docx") == template.read_bytes()
        name = quote.documents.get(kind="quote-word").file.name
        assert backup.read(f"files/{name}") == word_file(quote)


def test_the_methodology_is_downloaded_in_word(version, client, editor):
    client.force_login(editor)
    response = client.get(reverse("review:methodology_word", args=[version.pk, "ru"]))
    assert response["Content-Disposition"].endswith('-methodology-ru.docx"')
    assert "Содержание" in word.paragraphs(response.getvalue())


def test_the_manual_lists_every_placeholder():
    manual = (ROOT / "docs" / "operations.md").read_text()
    names = word_templates.PART_PLACEHOLDERS | word_templates.TEXT_PLACEHOLDERS
    assert [name for name in names if "`{{ " + name + " }}`" not in manual] == []
