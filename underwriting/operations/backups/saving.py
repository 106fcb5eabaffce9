"""Make a backup while the site runs: a snapshot of the database and the files it refers to."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from django.core.files.storage import default_storage
from django.db import connection, models
from django.db.migrations.recorder import MigrationRecorder

from tariffs.errors import UnderwritingError
from underwriting.operations.backups import archive, tables
from underwriting.operations.backups.archive import BackupError
from underwriting.system import durable

# A copy of a session would let whoever reads the backup log in.
LEFT_OUT = ("sessions",)
ATTEMPTS = 3


class _FilesChanged(UnderwritingError):
    """A file was deleted along with its row after the snapshot was taken."""


def back_up(path: Path) -> set[str]:
    """Write a backup atomically. Return the names of the stored files that are lost or damaged."""
    if path.exists():
        raise BackupError(f"{path} exists. A backup never replaces a file.")
    for _attempt in range(ATTEMPTS):
        with suppress(_FilesChanged), durable.new_file(path) as file:
            kept, bad_files = _write(file)
            if not bad_files <= _stored_files(kept).keys():
                raise _FilesChanged
            return bad_files
    raise BackupError("Stored files kept changing during the backup. Try again.")


def _write(file: IO[bytes]) -> tuple[list[type[models.Model]], set[str]]:
    schema = sorted(MigrationRecorder(connection).applied_migrations())
    if not schema:
        raise BackupError("There is nothing to back up: this installation has not been set up.")
    kept = [m for m in tables.models_at(schema).values() if m._meta.app_label not in LEFT_OUT]
    bad_files = set()
    with archive.writing(file, schema) as writer:
        with _snapshot():
            for model in kept:
                writer.add(f"{archive.TABLES}{model._meta.db_table}.jsonl", tables.dump(model))
            digests = _stored_files(kept)
        for name, digest in sorted(digests.items()):
            # Read before writing, to distinguish an unreadable file from an unwritable backup.
            try:
                with default_storage.open(name) as stored:
                    content = stored.read()
            except OSError:
                bad_files.add(name)
                continue
            writer.add(archive.FILES + name, [content])
            if digest and digest != writer.digests[archive.FILES + name]:
                bad_files.add(name)
    return kept, bad_files


@contextmanager
def _snapshot() -> Iterator[None]:
    """Open a read transaction that neither sees nor blocks later writes."""
    with connection.cursor() as cursor:
        sqlite = connection.vendor == "sqlite"
        cursor.execute("BEGIN" if sqlite else "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _stored_files(kept: Iterable[Any]) -> dict[str, str]:
    """Map each stored file's name to the SHA-256 that its row records, or to "" if it has none."""
    return {
        name: digest
        for model in kept
        for field in model._meta.local_concrete_fields
        if isinstance(field, models.FileField)
        for name, digest in model._base_manager.values_list(
            field.name, "sha256" if hasattr(model, "sha256") else models.Value("")
        )
        if name
    }
