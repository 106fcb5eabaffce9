from django.urls import re_path

from underwriting.operations.health import health

# With or without the slash: a probe does not follow redirects.
urlpatterns = [re_path("^health/?$", health, name="health")]
