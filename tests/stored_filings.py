"""Put the five filings in the test database. After the first load, their rows are copied."""

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction

from tariffs.catalogue import load
from tariffs.catalogue.filings import load_filings
from tariffs.models import Product

_rows = {}


def store_filings():
    load._published.clear()
    models = list(apps.get_app_config("tariffs").get_models())
    if Product.objects.exists():
        load_filings()
    elif _rows:
        _put_back(models)
    else:
        load_filings()
        _remember(models)


def _remember(models):
    with connection.cursor() as cursor:
        for model in models:
            cursor.execute(f"SELECT * FROM {model._meta.db_table}")
            _rows[model] = cursor.fetchall()


def _put_back(models):
    with transaction.atomic(), connection.cursor() as cursor:
        for model, rows in _rows.items():
            if rows:
                marks = ", ".join(["%s"] * len(rows[0]))
                cursor.executemany(f"INSERT INTO {model._meta.db_table} VALUES ({marks})", rows)
        for statement in connection.ops.sequence_reset_sql(no_style(), models):
            cursor.execute(statement)
