from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from tariffs.admin.base import VersionedAdmin
from tariffs.models import Rule
from tariffs.models.rules import SUBJECTS


@admin.register(Rule)
class RuleAdmin(VersionedAdmin):
    anchor = "rules"
    layout = [
        (_("Subject: one of the four"), {"fields": SUBJECTS}),
        (
            _("What it needs, excludes or does not apply to"),
            {
                "fields": [
                    "kind",
                    "advisory",
                    "target_risks",
                    "target_factors",
                    "target_options",
                    "target_variants",
                ]
            },
        ),
        (
            None,
            {
                "fields": [("target_age_from", "target_age_to")],
                "description": _(
                    "Ages are in whole years, with both ends included."
                    " Leave an end empty for no limit."
                ),
            },
        ),
        (None, {"fields": [("clause_ru", "clause_en")]}),
    ]
