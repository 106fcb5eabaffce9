"""The form that adds a note or an attachment to a quote."""

from typing import Any

from django import forms
from django.core.files import File
from django.utils.translation import gettext_lazy as _

from tariffs.formats.display import number
from tariffs.rating.limits import MAX_NOTE
from underwriting.quotes.services import notes
from underwriting.quotes.services.guards import QuoteRefused


class NoteForm(forms.Form):
    # There is no `maxlength`, with which a browser would silently cut a pasted letter short.
    note = forms.CharField(label=_("Note"), required=False, widget=forms.Textarea({"rows": 2}))
    attachment = forms.FileField(label=_("Attachment"), required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        attachment = self.fields["attachment"]
        attachment.help_text = _(
            "Up to %(length)s characters and a file of %(size)s MB. A quote holds %(count)s notes"
            " and %(total)s MB. The client does not see them."
        ) % {
            "length": number(MAX_NOTE),
            "size": notes.MAX_FILE_MEGABYTES,
            "count": notes.MAX_NOTES,
            "total": notes.MAX_TOTAL_MEGABYTES,
        }
        attachment.widget.attrs |= {
            "data-max-size": notes.MAX_FILE_MEGABYTES * notes.MEGABYTE,
            "data-too-large": notes.file_too_large(),
        }

    def clean_note(self) -> str:
        text: str = self.cleaned_data["note"].replace("\r\n", "\n")
        try:
            notes.require_note_length(text)
        except QuoteRefused as refusal:
            raise forms.ValidationError(str(refusal)) from refusal
        return text

    def clean_attachment(self) -> "File[Any] | None":
        file: File[Any] | None = self.cleaned_data["attachment"]
        try:
            notes.require_file_size(file.size if file else 0)
        except QuoteRefused as refusal:
            raise forms.ValidationError(str(refusal)) from refusal
        return file
