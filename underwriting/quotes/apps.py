from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class QuotesConfig(AppConfig):
    name = "underwriting.quotes"
    verbose_name = _("Underwriting")

    def ready(self) -> None:
        from underwriting.jobs.signals import tidying
        from underwriting.quotes.services.notes import delete_unused_files
        from underwriting.quotes.services.state import update_quotes

        tidying.connect(update_quotes)
        tidying.connect(delete_unused_files)
