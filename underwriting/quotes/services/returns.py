"""What has changed in a quote since a senior last returned it."""

import hashlib
import json

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from tariffs.formats.display import money, show
from tariffs.rating import Rating
from tariffs.rating.lines import title
from underwriting.quotes.models import Json, Quote
from underwriting.quotes.services.comparison import (
    ComparisonRow,
    QuoteFacts,
    compare,
    facts_of,
    first_few,
    scope_of,
)


def snapshot(quote: Quote, rating: Rating) -> Json:
    """The quote as the comparison shows it, in each language. It holds no list of persons."""
    columns = {}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            columns[language] = _column(quote, rating)
    return {"columns": columns, "list": _list_digest(quote)}


def changes_since_return(quote: Quote, rating: Rating) -> dict[str, list[ComparisonRow]] | None:
    """The rows that differ, by heading. None if the quote was never returned."""
    if not (state := quote.returned_state):
        return None
    before = state["columns"][translation.get_language()[:2]]
    blocks = compare([before, _column(quote, rating)])
    if state["list"] != _list_digest(quote):
        blocks[_("Insured persons")] = [ComparisonRow(_("List of insured"), ["", _("changed")])]
    changed = {heading: [row for row in rows if row.differs] for heading, rows in blocks.items()}
    return {heading: rows for heading, rows in changed.items() if rows}


def _column(quote: Quote, rating: Rating) -> QuoteFacts:
    premium = "" if rating.premium is None else money(rating.premium, rating.currency)
    details = {
        _("Premium"): premium,
        _("Policyholder"): quote.policyholder,
        _("Tax number (INN)"): quote.tax_number,
        _("Address"): quote.address,
    }
    reasons = {_("Load, %"): {rating.application.load_reason: None}}
    for item in rating.coefficients:
        name = " ".join(filter(None, (show(title(item)), scope_of(rating, item))))
        reasons.setdefault(name, {})[item.choice.reason] = None
    return {
        _("Quote"): [(name, name, value) for name, value in details.items()],
        **facts_of(rating),
        _("Reasons"): [
            (name, name, first_few(filter(None, texts))) for name, texts in reasons.items()
        ],
    }


def _list_digest(quote: Quote) -> str:
    return hashlib.sha256(json.dumps(quote.persons(), sort_keys=True).encode()).hexdigest()
