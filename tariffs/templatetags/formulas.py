"""`{% formula "T_n = T_o + T_r" %}`: LaTeX typeset for a PDF document."""

import re

from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString

from tariffs.formats.display import in_russian
from tariffs.formats.printing.formulas import typeset

register = template.Library()

_DECIMAL_POINT = re.compile(r"(?<=\d)\.(?=\d)")


@register.simple_tag
def formula(latex: str) -> SafeString:
    """Typeset LaTeX, with decimal points shown as commas in Russian. Never pass a user's text."""
    picture = typeset(_DECIMAL_POINT.sub("{,}", latex) if in_russian() else latex)
    return format_html(
        '<img class="formula" src="{}" alt="{}" style="vertical-align: {}px">',
        picture.uri,
        latex,
        f"{-picture.depth:.2f}",
    )
