"""Backups between real installations. On the PostgreSQL run they cross between the databases."""

import hashlib
import json
import stat
from concurrent.futures import ThreadPoolExecutor
from zipfile import ZipFile

import pytest
from django.contrib.auth.models import User
from django.core.files.base import ContentFile
from django.core.management import CommandError, call_command
from django.db import connections
from django.db.migrations import CreateModel, RunSQL, SeparateDatabaseAndState
from django.db.migrations.loader import MigrationLoader

from tests.installations import Installation
from tests.stored.make import FILL
from tests.structure import structure, structure_of
from underwriting.office.models import Insurer
from underwriting.operations.backups import tables

# This reads through the models, independently of the code that made the backup.
CONTENTS = """
import hashlib, json
from django.apps import apps
from underwriting.office.models import Insurer
from underwriting.quotes.models import Document, Note
models = apps.get_models(include_auto_created=True)
rows = {model._meta.label: list(model._base_manager.order_by("pk").values()) for model in models}
files = [Insurer.current().logo, *(document.file for document in Document.objects.all())]
rows["files"] = {file.name: hashlib.sha256(file.read()).hexdigest() for file in files}
rows["attachments"] = [note.file.read().decode() for note in Note.objects.with_files()]
print(json.dumps(rows, default=str, sort_keys=True))
"""
ISSUE_ANOTHER = """
from django.contrib.auth.models import User
from underwriting.quotes import models
from underwriting.quotes.services import drafts, issuing
senior = User.objects.get(username="senior")
copy = drafts.copy_draft(models.Quote.objects.get(status="bound"), senior)
print(issuing.issue_quote(copy, senior))
"""


@pytest.fixture(scope="module")
def source(migrated_sqlite, tmp_path_factory):
    installation = Installation(tmp_path_factory.mktemp("source"))
    installation.start_from(migrated_sqlite)
    installation.python(FILL)
    installation.run("backup", "backup.zip")
    return installation


@pytest.fixture
def target(empty_database, tmp_path):
    return Installation(tmp_path / "target", empty_database)


def contents(installation):
    return json.loads(installation.python(CONTENTS))


@pytest.mark.postgresql
def test_every_row_and_file_survives_the_way_there_and_back(
    source, target, migrated_sqlite, tmp_path
):
    original, back = contents(source), Installation(tmp_path / "back")

    target.run("restore", source.folder / "backup.zip")
    target.run("backup", tmp_path / "again.zip")
    back.start_from(migrated_sqlite)
    back.run("setup")
    back.run("restore", tmp_path / "again.zip")

    assert (len(original["quotes.Quote"]), len(original["files"])) == (4, 11)
    assert original["tariffs.RateTable"]
    assert contents(target) == original == contents(back)
    assert stat.S_IMODE((tmp_path / "again.zip").stat().st_mode) == 0o600
    assert target.python(ISSUE_ANOTHER).endswith("-000003")
    assert "Issued quotes: 3. No differences." in target.run("verify").stdout
    assert "not empty" in target.run("restore", tmp_path / "again.zip", status=1).stderr


@pytest.mark.once
def test_notes_attachments_programmes_and_an_offers_terms_are_restored(source, target):
    target.run("restore", source.folder / "backup.zip")

    restored = contents(target)
    assert restored["attachments"] == ["Letter"]
    assert [row["text"] for row in restored["quotes.Note"]] == ["From the broker"]
    assert [row["name_ru"] for row in restored["quotes.Programme"]] == ["Офис"]
    (policy,) = (row for row in restored["quotes.Quote"] if row["status"] == "bound")
    assert policy["special_conditions"] == "Одно\nДругое"
    assert policy["payment_plan"] == {"instalments": 2}


@pytest.mark.once
def test_a_backup_of_an_older_schema_is_migrated_as_it_is_restored(db, target, tmp_path):
    old = Installation(tmp_path / "old")
    old.run("migrate", "auth", "0008")
    old.python("from django.contrib.auth.models import User; User.objects.create_user('veteran')")
    old.run("backup", "old.zip")

    target.run("restore", old.folder / "old.zip")

    target.run("migrate", "--check")
    assert target.run("token", "veteran").stdout.startswith("uw_")
    assert structure_of(target) == structure()


def test_no_migration_runs_sql_that_a_restore_would_leave_out():
    """A restore creates the tables from the models, so they must describe all of the database."""
    migrations = MigrationLoader(None).disk_migrations.values()
    kinds = {type(operation) for migration in migrations for operation in migration.operations}

    assert CreateModel in kinds
    assert not kinds & {RunSQL, SeparateDatabaseAndState}


def repacked(source, path, change, *, signed):
    with ZipFile(source.folder / "backup.zip") as original:
        members = {name: original.read(name) for name in original.namelist()}
    manifest = json.loads(members.pop("manifest.json"))
    change(members, manifest)
    if signed:
        manifest["sha256"] = {n: hashlib.sha256(m).hexdigest() for n, m in members.items()}
    with ZipFile(path, "w") as changed:
        for name, content in (members | {"manifest.json": json.dumps(manifest)}).items():
            changed.writestr(name, content)
    return path


USERS = "tables/auth_user.jsonl"


@pytest.mark.parametrize(
    ("change", "signed", "why"),
    [
        (lambda members, _: members.update({USERS: b"[]"}), False, "has changed"),
        (lambda members, _: members.pop(USERS), False, "manifest lists"),
        (lambda members, _: members.update({"files/../secret-key": b""}), True, "unsafe"),
        (lambda members, _: members.update({"/elsewhere": b""}), True, "unsafe"),
        (lambda _, manifest: manifest.update(format=2), True, "later release"),
        (lambda _, manifest: manifest["migrations"].append(["api", "9999"]), True, "later release"),
        (lambda _, manifest: manifest.update(migrations=1), True, "not a backup"),
    ],
)
def test_a_damaged_or_unsafe_archive_is_refused_before_the_database_is_touched(
    source, tmp_path, change, signed, why
):
    with pytest.raises(CommandError, match=why):
        call_command("restore", repacked(source, tmp_path / "bad.zip", change, signed=signed))


@pytest.mark.parametrize(
    "damage", [lambda z: z[: len(z) // 2], lambda z: z[:200] + bytes(50) + z[250:], lambda z: b""]
)
def test_damaged_bytes_are_refused(source, tmp_path, damage):
    (tmp_path / "bad.zip").write_bytes(damage((source.folder / "backup.zip").read_bytes()))

    with pytest.raises(CommandError, match="damaged"):
        call_command("restore", tmp_path / "bad.zip")


def test_a_restore_that_fails_late_leaves_the_installation_as_it_was(source, target, tmp_path):
    def lose_the_users(members, _manifest):
        members[USERS] = members[USERS].splitlines()[0]

    def block_the_last_file(members, _manifest):
        members[f"{max(name for name in members if name.startswith('files/'))}/within"] = b""

    products = "from tariffs.models import Product; print(Product.objects.{}.code)"
    target.create_tables()
    target.python(products.format("create(code='before', name_en='Before')"))

    for change in (lose_the_users, block_the_last_file):
        bad = repacked(source, tmp_path / "bad.zip", change, signed=True)
        assert "Nothing was restored" in target.run("restore", bad, status=1).stderr

    assert target.python(products.format("get()")) == "before"
    assert not [path for path in (target.folder / "files").rglob("*") if path.is_file()]


def write_meanwhile(monkeypatch, write):
    """Have another connection write once, when the backup has read its first table."""
    dump, pending = tables.dump, [write]

    def dump_then_write(model):
        yield from dump(model)
        if pending:
            with ThreadPoolExecutor(1) as thread:
                thread.submit(pending.pop()).result(timeout=30)
                thread.submit(connections.close_all)

    monkeypatch.setattr(tables, "dump", dump_then_write)


def test_a_backup_is_of_one_instant_and_holds_no_writer_up(transactional_db, tmp_path, monkeypatch):
    User.objects.create_user("early")
    write_meanwhile(monkeypatch, lambda: User.objects.create_user("late"))

    call_command("backup", tmp_path / "backup.zip")

    users = ZipFile(tmp_path / "backup.zip").read(USERS).decode()
    assert ("early" in users, "late" in users, User.objects.count()) == (True, False, 2)


def test_a_file_replaced_under_a_backup_makes_it_start_over(
    transactional_db, tmp_path, monkeypatch
):
    def replace():
        Insurer.current().logo.delete()
        Insurer.current().logo.save("new.png", ContentFile(b"new"))

    Insurer(name_ru="Образец").logo.save("old.png", ContentFile(b"old"))
    write_meanwhile(monkeypatch, replace)

    call_command("backup", tmp_path / "backup.zip")

    assert ZipFile(tmp_path / "backup.zip").read("files/logo/new.png") == b"new"


def test_a_lost_file_is_reported_and_no_backup_is_overwritten(transactional_db, tmp_path):
    Insurer.objects.create(name_ru="Образец", logo="logo/lost.png")

    with pytest.raises(CommandError, match=r"already lost: logo/lost\.png"):
        call_command("backup", tmp_path / "backup.zip")
    with pytest.raises(CommandError, match="never replaces"):
        call_command("backup", tmp_path / "backup.zip")
