"""Restore a backup into an empty installation, either completely or not at all.

The tables are built as the backup's release had them, filled, and then migrated like any other
database. So a backup stays readable for as long as its migrations exist.

The data folder may already hold stored files, as it does in a move to another database. A restore
only adds the files that are absent, and on failure removes only those.
"""

import hashlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from shutil import copyfileobj

from django.conf import settings
from django.contrib.auth.models import User
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DatabaseError, connection, transaction
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

from underwriting.operations.backups import archive, tables
from underwriting.operations.backups.archive import ArchiveReader, BackupError
from underwriting.operations.backups.saving import LEFT_OUT
from underwriting.system import durable
from underwriting.system.outages import is_database_down


def restore(path: Path) -> None:
    with archive.reading(path) as backup:
        models = tables.models_at(backup.schema)
        try:
            with _one_transaction(), ExitStack() as undo:
                _require_empty()
                # The files come first, so that a full disk is found before the slow part.
                _write_files(backup, _absent_files(backup), undo)
                _drop_tables()
                tables.create(backup.schema)
                _fill_tables(backup, models)
                call_command("migrate", interactive=False, verbosity=0)
                # The files stay from here on, because an interrupted commit may still take effect.
                undo.pop_all()
        except (DatabaseError, ValueError, TypeError) as error:
            if is_database_down(error):
                raise
            raise BackupError(f"The database refused the backup's data: {error}") from error


@contextmanager
def _one_transaction() -> Iterator[None]:
    # SQLite can change a schema in a transaction only if constraint checks were disabled first.
    with connection.constraint_checks_disabled(), transaction.atomic():
        yield


def _require_empty() -> None:
    """Refuse an installation that has users. One without users has no quotes or edits either."""
    if User._meta.db_table in connection.introspection.table_names() and User.objects.exists():
        raise BackupError(
            "This installation is not empty: it has users. Restore into a new data folder,"
            " and a new database if DATABASE_URL is set."
        )


def _drop_tables() -> None:
    recorder = MigrationRecorder(connection)
    applied = list(recorder.applied_migrations())
    with connection.schema_editor() as editor:
        for table in tables.models_at(applied):
            editor.execute(editor.sql_delete_table % {"table": editor.quote_name(table)})
    if applied:
        recorder.flush()


def _fill_tables(backup: ArchiveReader, models: dict[str, type[Model]]) -> None:
    kept = {
        f"{t}.jsonl": model for t, model in models.items() if model._meta.app_label not in LEFT_OUT
    }
    if set(backup.names(archive.TABLES)) != set(kept):
        raise BackupError("The backup's tables do not match its schema.")
    with _references_checked_at_the_end():
        for name, model in kept.items():
            with backup.zip.open(archive.TABLES + name) as lines:
                tables.load(model, lines)
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), list(kept.values())):
            cursor.execute(statement)


@contextmanager
def _references_checked_at_the_end() -> Iterator[None]:
    """Check foreign keys when the block ends, rather than at the commit.

    PostgreSQL cannot migrate a table that has pending checks.
    """
    if connection.vendor == "sqlite":
        yield
        connection.check_constraints()
        return
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL DEFERRED")
        yield
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")


def _absent_files(backup: ArchiveReader) -> list[str]:
    """Return the files to write. Refuse if an existing file differs from the backup's."""
    absent, different = [], []
    for name in backup.names(archive.FILES):
        try:
            with default_storage.open(name) as file:
                digest = hashlib.sha256(file.read()).hexdigest()
        except FileNotFoundError:
            absent.append(name)
        else:
            if digest != backup.digests[archive.FILES + name]:
                different.append(default_storage.path(name))
    if different:
        advice = (
            "These files differ from the backup's, and a restore never replaces a file."
            " Move them away, or restore into a new data folder:"
        )
        raise BackupError("\n  ".join([advice, *different]))
    return absent


def _write_files(backup: ArchiveReader, names: list[str], undo: ExitStack) -> None:
    """Create the files, and add the removal of each to `undo`."""
    for name in names:
        # Not `default_storage.save`, which would choose another name if this one were taken.
        path = Path(default_storage.path(name))
        durable.make_folder(path.parent)
        with (
            backup.zip.open(archive.FILES + name) as content,
            durable.new_file(path, settings.FILE_UPLOAD_PERMISSIONS or 0o600) as file,
        ):
            copyfileobj(content, file)
        undo.callback(path.unlink, missing_ok=True)
