"""An upgrade gives the permissions on new models to those who have them on the older ones."""

from importlib import import_module

from django.apps import apps
from django.contrib.auth.models import Group, Permission

from underwriting.office.roles import EDITORS

migration = import_module(
    "underwriting.office.migrations.0002_permissions_for_questions_and_tables"
)
NEW = Permission.objects.filter(content_type__model__in=migration.FOLLOWS)


def named(*codenames):
    return Permission.objects.filter(codename__in=codenames)


def new_in(permissions):
    return set((permissions.all() & NEW).values_list("codename", flat=True))


def test_new_permissions_follow_the_old_ones(editor, underwriter):
    everything = new_in(Permission.objects)
    NEW.all().delete()
    editors, readers = Group.objects.get(name=EDITORS), Group.objects.create(name="Readers")
    editors.permissions.remove(*named("delete_factor"))
    readers.permissions.set(named("view_factor", "view_baserate"))
    editor.user_permissions.set(named("delete_factor"))

    migration.grant(apps, None)

    def to(action):
        return {name for name in everything if name.startswith(action)}

    assert len(everything) == 20
    assert new_in(editors.permissions) == everything - to("delete")
    assert new_in(readers.permissions) == to("view")
    assert new_in(editor.user_permissions) == to("delete") - {"delete_ratetable"}
    assert not new_in(underwriter.groups.get().permissions)
