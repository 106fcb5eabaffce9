from axes.apps import AppConfig as AxesConfig
from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class OfficeConfig(AppConfig):
    # Django picks this one among the several configurations in the module.
    default = True
    name = "underwriting.office"
    verbose_name = _("Office")


class ThrottlingConfig(AxesConfig):
    """The django-axes app, with a clearer heading in the admin."""

    verbose_name = _("Attempts to log in")
