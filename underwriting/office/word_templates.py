"""The insurer's own Word template for offers: its placeholders, its check and the starter."""

from collections.abc import Mapping
from functools import lru_cache

from django.utils.translation import gettext_lazy as _

from tariffs.formats.printing.word import (
    BadTemplate,
    WordTemplate,
    check_template,
    render_starter,
)

STARTER = "office/word_starter.html"

# Uploaded templates use these names, so none is ever renamed or removed.
PART_PLACEHOLDERS = {
    "offer": _("The whole offer, from its title to the last condition. Required"),
    "signatures": _("The lines on which both parties sign"),
}
TEXT_PLACEHOLDERS = {
    "title": _("The title of the document"),
    "number": _("The number of the quote"),
    "date": _("The day of issue"),
    "valid_until": _("Offer valid until"),
    "product": _("Product"),
    "period": _("Period of cover"),
    "premium": _("Premium"),
    "premium_in_words": _("The premium in words"),
    "policyholder": _("Policyholder"),
    "policyholder_inn": _("The policyholder’s INN"),
    "policyholder_address": _("The policyholder’s address"),
    "broker": _("Broker"),
    "underwriter": _("Underwriter"),
    "insurer": _("Insurer"),
    "insurer_inn": _("The insurer’s INN"),
    "insurer_address": _("The insurer’s address"),
    "insurer_licence": _("The insurer’s licence"),
    "insurer_phone": _("The insurer’s phone"),
    "insurer_email": _("The insurer’s email"),
}


def offer_template(file: bytes, texts: Mapping[str, str]) -> WordTemplate:
    main, *parts = PART_PLACEHOLDERS
    return WordTemplate(file, {name: texts[name] for name in TEXT_PLACEHOLDERS}, main, tuple(parts))


def check(file: bytes) -> None:
    """Fill the template with a sample offer, and raise `BadTemplate` if that fails."""
    check_template(offer_template(file, {name: name for name in TEXT_PLACEHOLDERS}), STARTER)


@lru_cache(maxsize=2)
def is_usable(file: bytes) -> bool:
    try:
        check(file)
    except BadTemplate:
        return False
    return True


def starter(logo: str) -> bytes:
    """Return a template in the standard design. `logo` is a data URL, or empty."""
    written = {name: "{{ " + name + " }}" for name in PART_PLACEHOLDERS | TEXT_PLACEHOLDERS}
    return render_starter(STARTER, {"logo": logo, "placeholder": written})
