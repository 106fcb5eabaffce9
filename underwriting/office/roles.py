"""Users' roles and display names.

A role is a group that `setup` creates. An administrator is a superuser and needs no role.
"""

from django.contrib.auth.models import Group, Permission, User
from django.db.models import Q

# A group's name is stored, not translated, so it carries both languages.
UNDERWRITERS = "Андеррайтеры / Underwriters"
SENIORS = "Старшие андеррайтеры / Senior underwriters"
EDITORS = "Методологи / Methodology editors"

_QUOTING = Q(
    content_type__app_label="quotes", codename__in=["view_quote", "add_quote", "change_quote"]
)
_PERMISSIONS = {
    UNDERWRITERS: _QUOTING,
    SENIORS: _QUOTING | Q(content_type__app_label="quotes", codename="approve_quote"),
    EDITORS: (Q(content_type__app_label="tariffs") & ~Q(codename__contains="historical"))
    | Q(content_type__app_label="quotes", content_type__model="standardreason"),
}


def create_roles() -> None:
    """Create the missing groups. An existing group keeps the permissions that it has."""
    for name, permissions in _PERMISSIONS.items():
        group, created = Group.objects.get_or_create(name=name)
        if created:
            group.permissions.set(Permission.objects.filter(permissions))


def full_name(user: User) -> str:
    """Return the name that pages and documents show for a user."""
    return user.get_full_name() or user.get_username()
