"""Print each distinct quote document once. Many tests issue the very same quote."""

import os

from django.conf import settings
from django.template.loader import render_to_string


def reusing(render):
    """Wrap `render_pdf` or `render_docx`: the same HTML, fonts and styles give the earlier file."""
    files = {}

    def render_or_reuse(template_name, context, **options):
        assets = os.environ.get("FONTCONFIG_FILE"), settings.STATICFILES_DIRS
        key = render_to_string(template_name, dict(context)), repr((options, assets))
        if key not in files:
            files[key] = render(template_name, context, **options)
        return files[key]

    return render_or_reuse
