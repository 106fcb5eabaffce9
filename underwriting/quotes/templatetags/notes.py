"""The panel of notes and attachments, which every page of a quote includes."""

from typing import Any

from django import template

from underwriting.office.stale_forms import UNSENT_NOTE, unsent_text
from underwriting.quotes.forms.notes import NoteForm
from underwriting.quotes.models import Quote
from underwriting.quotes.services.notes import may_remove, notes_of_case

register = template.Library()


@register.inclusion_tag("quotes/_notes.html", takes_context=True)
def notes_panel(context: template.Context, quote: Quote) -> dict[str, Any]:
    user, unsent = context["user"], unsent_text(context["request"], UNSENT_NOTE, quote.pk)
    may_add = user.has_perm("quotes.change_quote") and not quote.anonymised_at
    return {
        "quote": quote,
        "notes": [(note, may_remove(note, user)) for note in notes_of_case(quote)],
        "form": NoteForm(initial={"note": unsent}) if may_add else None,
        "is_open": bool(unsent),
    }


@register.filter
def note_count(quote: Quote) -> int:
    return notes_of_case(quote).filter(removed_at=None).count()
