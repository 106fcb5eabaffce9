from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from tariffs.admin.base import VersionedAdmin
from tariffs.models import Rule


@admin.register(Rule)
class RuleAdmin(VersionedAdmin):
    anchor = "rules"
    layout = [
        (_("Subject: one of the three"), {"fields": ["risk", "factor", "option"]}),
        (
            _("What it needs or excludes"),
            {"fields": ["kind", "target_risks", "target_factors", "target_options"]},
        ),
        (None, {"fields": [("clause_ru", "clause_en")]}),
    ]
