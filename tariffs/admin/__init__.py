"""The admin pages on which methodology editors maintain tariffs."""

from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from tariffs.admin import factors, products, questions, rate_tables, rates, risks, versions

__all__ = ["factors", "products", "questions", "rate_tables", "rates", "risks", "rules", "versions"]

admin.site.site_title = admin.site.site_header = _("Underwriting")
admin.site.index_title = _("Tariffs and settings")
# Rate tables need the whole width.
admin.site.enable_nav_sidebar = False
