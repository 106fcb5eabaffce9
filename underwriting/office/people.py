from django.contrib.auth.models import User


def full_name(user: User) -> str:
    """How a user is named on pages and documents."""
    return user.get_full_name() or user.get_username()
