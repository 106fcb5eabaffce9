from axes.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ThrottlingConfig(AppConfig):
    """django-axes, under a heading in the admin that says what it is."""

    verbose_name = _("Attempts to log in")
