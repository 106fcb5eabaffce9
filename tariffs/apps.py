from django.apps import AppConfig
from django.db.models.signals import pre_delete
from django.utils.translation import gettext_lazy as _


class TariffsConfig(AppConfig):
    name = "tariffs"
    verbose_name = _("Tariffs")

    def ready(self) -> None:
        from tariffs.models.versions import Versioned, guard_deletion

        for model in self.get_models():
            if issubclass(model, Versioned):
                pre_delete.connect(guard_deletion, sender=model)
