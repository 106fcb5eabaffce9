"""Add, remove and download a quote's notes and attachments."""

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from underwriting.quotes.forms.notes import NoteForm
from underwriting.quotes.models import Note, Quote
from underwriting.quotes.services import notes
from underwriting.quotes.services.guards import QuoteRefused
from underwriting.quotes.views.common import Request, may_change, may_view
from underwriting.system.outages import disk_full_message, is_disk_full


@may_change
@require_POST
def add(request: Request, pk: int) -> HttpResponse:
    """Add a note, or show its form again with what was typed."""
    quote, form = get_object_or_404(Quote, pk=pk), NoteForm(request.POST, request.FILES)
    if form.is_valid():
        text, file = form.cleaned_data["note"], form.cleaned_data["attachment"]
        try:
            notes.add_note(quote, request.user, text, file)
        except QuoteRefused as refusal:
            form.add_error(None, str(refusal))
        except Exception as error:
            if not is_disk_full(error):
                raise
            form.add_error(None, disk_full_message())
        else:
            return _back_to(quote)
    return render(request, "quotes/note.html", {"quote": quote, "form": form})


@may_change
@require_POST
def remove(request: Request, pk: int, note_id: int) -> HttpResponse:
    quote = get_object_or_404(Quote, pk=pk)
    notes.remove_note(get_object_or_404(notes.notes_of_case(quote), pk=note_id), request.user)
    return _back_to(quote)


@never_cache
@may_view
@require_safe
def attachment(request: Request, pk: int, note_id: int) -> HttpResponseBase:
    note = get_object_or_404(Note.objects.with_files(), quote=pk, pk=note_id)
    return notes.download_attachment(note)


def _back_to(quote: Quote) -> HttpResponse:
    return redirect(f"{quote.get_absolute_url()}#notes")
