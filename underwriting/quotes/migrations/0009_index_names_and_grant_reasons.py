"""Index the names on stored quotes, and let whoever keeps factors keep standard reasons."""

from typing import Any

from django.apps import apps as installed_apps
from django.contrib.auth.management import create_permissions
from django.db import migrations

from underwriting.quotes.models.names import BLOCK, block_text


def index_names(apps: Any, schema_editor: object) -> None:
    names = apps.get_model("quotes", "InsuredNames")
    lists = apps.get_model("quotes", "InsuredList").objects.values_list("quote", "persons")
    # The chunk is small because one row holds a whole list.
    for quote_id, persons in lists.iterator(chunk_size=20):
        names.objects.bulk_create(
            names(quote_id=quote_id, first=first, search_text=text)
            for first in range(0, len(persons), BLOCK)
            if (text := block_text(persons[first : first + BLOCK]))
        )


def grant(apps: Any, schema_editor: object) -> None:
    permissions = apps.get_model("auth", "Permission").objects
    for older in permissions.filter(
        content_type__app_label="tariffs", content_type__model="factor"
    ):
        # Django would create them only after the last migration.
        create_permissions(installed_apps.get_app_config("quotes"), verbosity=0, apps=apps)
        codename = older.codename.replace("factor", "standardreason")
        new = permissions.get(content_type__app_label="quotes", codename=codename)
        new.group_set.add(*older.group_set.all())
        new.user_set.add(*older.user_set.all())


class Migration(migrations.Migration):
    dependencies = [
        ("auth", "0012_alter_user_first_name_max_length"),
        ("contenttypes", "0002_remove_content_type_name"),
        ("quotes", "0008_programmes_reasons_and_notes"),
    ]

    operations = [
        migrations.RunPython(index_names, migrations.RunPython.noop),
        migrations.RunPython(grant, migrations.RunPython.noop),
    ]
