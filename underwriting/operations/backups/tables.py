"""Create tables, and dump and load them as JSON lines: the column names, then the rows.

Rows are copied with SQL and not through the models, because model code belongs to one release
and refuses to write published tariffs.
"""

import json
from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime
from itertools import islice
from uuid import UUID

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

from underwriting.operations.backups.archive import BackupError, MigrationKey

# The batch is small because one row may hold a whole list of insured.
BATCH = 50


def models_at(schema: list[MigrationKey]) -> dict[str, type[Model]]:
    """Return the models as they are after the given migrations, keyed by table name."""
    loader = MigrationLoader(None)
    if unknown := set(schema) - set(loader.graph.nodes):
        later = ".".join(min(unknown))
        raise BackupError(f"This data is from a later release ({later}). Upgrade, then try again.")
    models = loader.project_state(schema).apps.get_models(include_auto_created=True)
    return {model._meta.db_table: model for model in models if not model._meta.proxy}


def create(schema: list[MigrationKey]) -> None:
    """Create the empty tables that the given migrations lead to, and record those as applied.

    Running the migrations gives the same tables, but takes many times longer.
    """
    recorder = MigrationRecorder(connection)
    recorder.ensure_schema()
    with connection.schema_editor() as editor:
        for model in models_at(schema).values():
            # The table of a many-to-many field is created with its model.
            if not model._meta.auto_created:
                editor.create_model(model)
        for app, name in schema:
            recorder.record_applied(app, name)


def create_if_new() -> None:
    """Give a database that has never been migrated the tables of this release."""
    loader = MigrationLoader(connection)
    if not loader.applied_migrations:
        create(list(loader.graph.nodes))


def dump(model: type[Model]) -> Iterator[bytes]:
    yield _line(_columns(model))
    table, columns = _quoted(model._meta.db_table), _quoted(*_columns(model))
    with connection.chunked_cursor() as cursor:
        cursor.execute(f"SELECT {columns} FROM {table} ORDER BY {_quoted(_key(model))}")
        while rows := cursor.fetchmany(BATCH):
            yield from map(_line, rows)


def load(model: type[Model], lines: Iterable[bytes]) -> None:
    rows = map(json.loads, lines)
    columns: list[str] = next(rows, [])
    if sorted(columns) != sorted(_columns(model)):
        raise BackupError(f"The backup's {model._meta.db_table} does not match its schema.")
    table, places = _quoted(model._meta.db_table), ", ".join(["%s"] * len(columns))
    with connection.cursor() as cursor:
        while batch := list(islice(rows, BATCH)):
            cursor.executemany(
                f"INSERT INTO {table} ({_quoted(*columns)}) VALUES ({places})", batch
            )


def _columns(model: type[Model]) -> list[str]:
    return [str(field.column) for field in model._meta.local_concrete_fields]


def _key(model: type[Model]) -> str:
    return str(model._meta.pk.column)


def _quoted(*names: str) -> str:
    return ", ".join(map(connection.ops.quote_name, names))


def _line(values: object) -> bytes:
    return json.dumps(values, ensure_ascii=False, default=_portable).encode() + b"\n"


def _portable(value: object) -> str:
    """Format a value as Django stores it in SQLite. PostgreSQL reads that too, in a UTC session."""
    match value:
        case datetime():
            return str(value.astimezone(UTC).replace(tzinfo=None) if value.tzinfo else value)
        case date():
            return str(value)
        case UUID():
            return value.hex
    raise TypeError(f"A backup cannot yet carry a column of {type(value).__name__}.")
