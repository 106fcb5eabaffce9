"""Give the editors of an existing installation their permissions on questions and tables.

An administrator may have changed the editors' group or made others, so each new permission goes to
the groups and users that have the same one on the nearest older models.
"""

from typing import Any

from django.apps import apps as installed_apps
from django.contrib.auth.management import create_permissions
from django.db import migrations

FOLLOWS = {
    "question": ["factor"],
    "listedanswer": ["factor"],
    "factorset": ["factor"],
    "tarifftest": ["factor"],
    # A table can hold coefficients or base rates.
    "ratetable": ["factor", "baserate"],
}


def grant(apps: Any, schema_editor: object) -> None:
    permissions = apps.get_model("auth", "Permission").objects.filter(
        content_type__app_label="tariffs"
    )
    if not permissions.exists():
        return
    # Django would create them only after the last migration.
    create_permissions(installed_apps.get_app_config("tariffs"), verbosity=0, apps=apps)
    for model, older in FOLLOWS.items():
        for action in ("view", "add", "change", "delete"):
            new = permissions.get(codename=f"{action}_{model}")
            for holders in (new.group_set, new.user_set):
                entitled = holders.model.objects.all()
                for name in older:
                    had = permissions.filter(codename=f"{action}_{name}")
                    entitled = entitled.filter(**{f"{holders.query_field_name}__in": had})
                holders.add(*entitled)


class Migration(migrations.Migration):
    dependencies = [
        ("auth", "0012_alter_user_first_name_max_length"),
        ("contenttypes", "0002_remove_content_type_name"),
        ("office", "0001_initial"),
        ("tariffs", "0004_questions_and_tables"),
    ]

    operations = [migrations.RunPython(grant, migrations.RunPython.noop)]
