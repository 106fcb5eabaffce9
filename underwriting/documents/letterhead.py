"""What every PDF of a quote carries: the insurer, the logo and any watermark."""

import base64
import logging
from collections.abc import Iterable

from django.utils import timezone
from django.utils.translation import pgettext

from underwriting.office.models import Insurer
from underwriting.quotes.models import Quote

logger = logging.getLogger(__name__)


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
    if picture := insurer.printed_logo():
        return f"data:image/png;base64,{base64.b64encode(picture).decode()}"
    if insurer.logo:
        logger.warning("The logo %s is lost or damaged; printing without it.", insurer.logo)
    return ""
