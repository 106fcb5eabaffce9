"""Admin validation that refuses text that documents could not print."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.forms import Field
from django.http import HttpRequest

from tariffs.formats.display import show
from tariffs.formats.printing.fonts import unprintable


def validate_printable(text: str) -> None:
    if problem := unprintable(text):
        raise ValidationError(show(problem), code="unprintable")


class PrintedFieldsMixin:
    """Check `printed_fields` on the admin's forms only, so stored rows and imports still load."""

    printed_fields: tuple[str, ...] = ()

    def formfield_for_dbfield(
        self, db_field: "models.Field[Any, Any]", request: HttpRequest, **kwargs: Any
    ) -> Field | None:
        if db_field.name in self.printed_fields:
            kwargs["validators"] = [validate_printable]
        field: Field | None = super().formfield_for_dbfield(db_field, request, **kwargs)  # type: ignore[misc]
        return field
