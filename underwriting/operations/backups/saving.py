"""Making a backup while the site runs: one instant of the database, and the files it names."""

import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from django.core.files.storage import default_storage
from django.db import connection, models
from django.db.migrations.recorder import MigrationRecorder

from underwriting.operations.backups import archive, tables
from underwriting.operations.backups.archive import BackupError

# A copy of a session would let whoever reads the backup log in.
LEFT_OUT = ("sessions",)
ATTEMPTS = 3


def back_up(path: Path) -> set[str]:
    """The file appears whole or not at all. Returns the stored files that were already lost."""
    if path.exists():
        raise BackupError(f"{path} exists. A backup never replaces a file.")
    for _attempt in range(ATTEMPTS):
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=f".{path.name}.") as folder:
            draft = Path(folder) / path.name
            draft.touch(mode=0o600)
            with draft.open("wb") as file:
                kept, missing = _write(file)
                file.flush()
                os.fsync(file.fileno())
            # A file that is gone along with its row was deleted after the instant: take a new one.
            if missing <= _stored_files(kept):
                draft.rename(path)
                return missing
    raise BackupError("Stored files kept changing under the backup. Try again.")


def _write(file: IO[bytes]) -> tuple[list[type[models.Model]], set[str]]:
    schema = sorted(MigrationRecorder(connection).applied_migrations())
    if not schema:
        raise BackupError("There is nothing to back up: this installation has not been set up.")
    kept = [m for m in tables.models_at(schema).values() if m._meta.app_label not in LEFT_OUT]
    missing = set()
    with archive.writing(file, schema) as writer:
        with _one_instant():
            for model in kept:
                writer.add(f"{archive.TABLES}{model._meta.db_table}.jsonl", tables.dump(model))
            names = _stored_files(kept)
        for name in sorted(names):
            try:
                with default_storage.open(name) as stored:
                    writer.add(archive.FILES + name, stored.chunks())
            except FileNotFoundError:
                missing.add(name)
    return kept, missing


@contextmanager
def _one_instant() -> Iterator[None]:
    """A transaction that sees no later write and holds none up."""
    with connection.cursor() as cursor:
        sqlite = connection.vendor == "sqlite"
        cursor.execute("BEGIN" if sqlite else "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _stored_files(kept: Iterable[Any]) -> set[str]:
    return {
        name
        for model in kept
        for field in model._meta.local_concrete_fields
        if isinstance(field, models.FileField)
        for name in model._base_manager.values_list(field.name, flat=True)
        if name
    }
