"""Display text for the catalogue's values on the editor's pages."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django.db import models
from django.utils.translation import gettext as _

from tariffs.formats import display
from tariffs.models import choices
from tariffs.rating.book import Band


def age_band(age_from: int | None, age_to: int | None) -> Band | None:
    """Return the ages as a band, or None if neither end is given."""
    low, high = (None if age is None else Decimal(age) for age in (age_from, age_to))
    return None if low is None and high is None else Band(low, high)


def rate_key(variants: Iterable[object], sex: str, age_from: int | None, age_to: int | None) -> str:
    """Describe whom a base rate applies to. Return an empty string if it applies to everyone."""
    parts = [display.show(tuple(variants)), str(choices.SEXES.get(sex, ""))]
    if ages := age_band(age_from, age_to):
        parts.append(_("age %(ages)s") % {"ages": display.band(ages)})
    return ", ".join(filter(None, parts))


def field_value(field: models.Field[Any, Any], value: object) -> str:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if field.choices and value is not None:
        return str(dict(field.flatchoices).get(value, value))
    return display.show(value)
