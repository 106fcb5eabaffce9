from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class QuotesConfig(AppConfig):
    name = "underwriting.quotes"
    verbose_name = _("Underwriting")
