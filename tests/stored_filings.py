"""Fill the test database with tariffs quickly: store them once, then copy the rows."""

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction

from tariffs.catalogue import load
from tariffs.models import Product, TariffVersion

_copies = {}


def store_or_copy(key, store):
    """Call `store`, or copy the rows that it wrote for `key` if the database has no product.

    The published versions' rate books are left in memory, as in a server that has priced with them.
    """
    load._published.clear()
    models = list(apps.get_app_config("tariffs").get_models())
    if Product.objects.exists() or Product.history.exists():
        store()
    elif key in _copies:
        tables, books = _copies[key]
        load._published.update(books)
        with transaction.atomic(), connection.cursor() as cursor:
            for table, rows in tables.items():
                if rows:
                    _write(cursor, table, rows)
            for statement in connection.ops.sequence_reset_sql(no_style(), models):
                cursor.execute(statement)
    else:
        store()
        for version in TariffVersion.objects.published():
            load.book_for(version)
        with connection.cursor() as cursor:
            names = (model._meta.db_table for model in models)
            _copies[key] = {name: _read(cursor, name) for name in names}, dict(load._published)


def _read(cursor, table):
    if connection.vendor == "postgresql":
        with cursor.copy(f"COPY {table} TO STDOUT") as copy:
            return b"".join(copy)
    cursor.execute(f"SELECT * FROM {table}")
    return cursor.fetchall()


def _write(cursor, table, rows):
    if connection.vendor == "postgresql":
        with cursor.copy(f"COPY {table} FROM STDIN") as copy:
            copy.write(rows)
    else:
        marks = ", ".join(["%s"] * len(rows[0]))
        cursor.executemany(f"INSERT INTO {table} VALUES ({marks})", rows)
