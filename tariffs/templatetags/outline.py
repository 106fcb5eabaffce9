"""The methodology's numbered headings, from the `outline` in the context, and a text filter."""

from collections.abc import Collection

from django import template
from django.template import Context
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from tariffs.formats.display import show
from tariffs.methodology.outline import Outline
from tariffs.rating.book import RateBook

register = template.Library()


@register.simple_tag(takes_context=True)
def heading(context: Context, key: str) -> SafeString:
    number, title = _outline(context).sections[key]
    return format_html('<h2 id="{}">{}. {}</h2>', key, number, title)


@register.simple_tag(takes_context=True)
def caption(context: Context, kind: str, code: str = "") -> SafeString:
    number, title = _outline(context).tables[kind, code]
    text = _("Table %(number)s. %(title)s") % {"number": number, "title": title}
    return format_html('<h3 class="caption">{}</h3>', text)


@register.simple_tag(takes_context=True)
def table_reference(context: Context, kind: str, code: str = "") -> str:
    return _outline(context).reference(kind, code)


@register.simple_tag(takes_context=True)
def section_reference(context: Context, key: str) -> str:
    return _("section %(number)s") % {"number": _outline(context).sections[key].number}


@register.filter
def question_names(book: RateBook, codes: Collection[str]) -> str:
    return show([question for code, question in book.questions.items() if code in codes])


def _outline(context: Context) -> Outline:
    outline: Outline = context["outline"]
    return outline
