"""What every PDF of a quote carries: the insurer, the logo and any watermark."""

import base64
import mimetypes
from collections.abc import Iterable

from django.utils import timezone
from django.utils.translation import pgettext

from underwriting.office.models import Insurer
from underwriting.quotes.models import Quote


def letterhead(quotes: Iterable[Quote]) -> dict[str, object]:
    insurer = Insurer.current()
    return {
        "insurer": insurer,
        "logo": _embedded_logo(insurer),
        "watermark": max(map(_watermark, quotes), default=""),
        "today": timezone.localdate(),
    }


def _watermark(quote: Quote) -> str:
    if quote.anonymised_at:
        return pgettext("watermark", "Anonymised")
    return "" if quote.number else pgettext("watermark", "Draft")


def _embedded_logo(insurer: Insurer) -> str:
    """The renderer fetches nothing, so the picture travels inside the page."""
    if not insurer.logo:
        return ""
    with insurer.logo.open("rb") as picture:
        encoded = base64.b64encode(picture.read()).decode()
    return f"data:{mimetypes.guess_type(str(insurer.logo))[0]};base64,{encoded}"
