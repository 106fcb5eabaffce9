"""An offer as a Word file: in the insurer's own template if there is one, or else as the PDF is."""

import logging
from collections.abc import Mapping, Sequence

from django.utils import timezone, translation

from tariffs.formats.display import day, show
from tariffs.formats.printing.word import render_docx
from underwriting.documents.client import ClientQuote
from underwriting.office.models import Insurer
from underwriting.office.word_templates import offer_template

logger = logging.getLogger(__name__)


def render_word(
    template_name: str, context: Mapping[str, object], title: str, offers: Sequence[ClientQuote]
) -> bytes:
    """Render the HTML template of a document that presents these offers."""
    insurer, language = Insurer.current(), translation.get_language()
    template = None
    if file := insurer.word_template(language):
        texts = {"title": title} | _insurer_texts(insurer) | _joined(list(map(_texts, offers)))
        template = offer_template(file, texts)
    elif lost := insurer.lost_word_template(language):
        logger.warning("The Word template %s is lost or damaged; using the standard design.", lost)
    return render_docx(template_name, context, author=show(insurer.name), into=template)


def _insurer_texts(insurer: Insurer) -> dict[str, str]:
    return {
        "insurer": show(insurer.name),
        "insurer_inn": insurer.tax_number,
        "insurer_address": show(insurer.address),
        "insurer_licence": insurer.licence,
        "insurer_phone": insurer.phone,
        "insurer_email": insurer.email,
    }


def _texts(offer: ClientQuote) -> dict[str, str]:
    quote = offer.quote
    return {
        "number": quote.title,
        "date": day(quote.issued_at or timezone.localdate()),
        "valid_until": offer.validity.text,
        "product": show(offer.book.name),
        "period": offer.period,
        "premium": offer.premium_text,
        "premium_in_words": offer.premium_in_words,
        "policyholder": quote.policyholder,
        "policyholder_inn": quote.tax_number,
        "policyholder_address": quote.address,
        "broker": quote.broker,
        "underwriter": offer.underwriter,
    }


def _joined(offers: Sequence[dict[str, str]]) -> dict[str, str]:
    """Give a text once if the alternatives share it, or else each one's in order."""
    columns = {name: [texts[name] for texts in offers] for name in offers[0]}
    return {
        name: texts[0] if len(set(texts)) == 1 else " / ".join(text or "—" for text in texts)
        for name, texts in columns.items()
    }
