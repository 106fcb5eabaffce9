"""Print each distinct document once. Many tests issue the very same quote."""

import os
from contextlib import ExitStack, contextmanager
from functools import partial
from unittest.mock import patch

from django.conf import settings
from django.template.loader import render_to_string

from underwriting.documents import alternatives, base, word
from underwriting.review import methodology

_CALLS = [
    (alternatives, "render_pdf"),
    (base, "render_pdf"),
    (methodology, "render_pdf"),
    (methodology, "render_docx"),
    (word, "render_docx"),
]
_files = {}


@contextmanager
def reusing_printed_files():
    """Within the block, the same HTML, fonts and stylesheets give the file printed earlier."""
    with ExitStack() as patches:
        for module, name in _CALLS:
            reusing = partial(_render_once, getattr(module, name))
            patches.enter_context(patch.object(module, name, reusing))
        yield


def _render_once(render, template_name, context, **options):
    assets = os.environ.get("FONTCONFIG_FILE"), settings.STATICFILES_DIRS
    key = render, render_to_string(template_name, dict(context)), repr((options, assets))
    if key not in _files:
        _files[key] = render(template_name, context, **options)
    return _files[key]
