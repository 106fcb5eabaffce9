from axes.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ThrottlingConfig(AppConfig):
    """The django-axes app, with a clearer heading in the admin."""

    verbose_name = _("Attempts to log in")
