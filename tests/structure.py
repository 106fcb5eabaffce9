"""Describe a database's tables, to compare those that were migrated with those created directly."""

import json

from django.db import connection

from tests.installations import ROOT

PRINT = f"""
import json, sys
sys.path[:0] = [{str(ROOT)!r}]
from tests.structure import structure
print(json.dumps(structure()))
"""


def structure():
    """Each table's columns, indexes and constraints, without the names that Django makes up."""
    read, tables = connection.introspection, {}
    with connection.cursor() as cursor:
        for table in read.table_names(cursor):
            columns = [
                (each.name, each.type_code, each.display_size, each.null_ok, each.default)
                for each in read.get_table_description(cursor, table)
            ]
            constraints = read.get_constraints(cursor, table).values()
            tables[table] = sorted(map(repr, [*columns, *constraints]))
    return tables


def structure_of(installation):
    return json.loads(installation.python(PRINT))
