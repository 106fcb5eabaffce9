from django.apps import AppConfig

from underwriting.jobs.signals import tidying


class InsuredConfig(AppConfig):
    name = "underwriting.insured"

    def ready(self) -> None:
        from underwriting.insured.models import forget_old_uploads

        tidying.connect(forget_old_uploads)
