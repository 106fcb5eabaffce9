from django.apps import AppConfig


class ApiConfig(AppConfig):
    name = "underwriting.api"
    verbose_name = "API"
