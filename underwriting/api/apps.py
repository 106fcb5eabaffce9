from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ApiConfig(AppConfig):
    name = "underwriting.api"
    verbose_name = _("Integration")
