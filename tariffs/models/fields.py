"""Fields that store figures as text, so that they keep their exact digits on every database."""

from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

from tariffs.formats import fields
from tariffs.formats.notation import load_ranges
from tariffs.rating.book import Range


class ExactDecimalField(models.Field[Any, Any]):
    """A decimal stored as text: SQLite would make it a float, and no database keeps 0.30 apart
    from 0.3."""

    empty_strings_allowed = False

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: str | None, *_args: object) -> Decimal | None:
        return None if value is None else Decimal(value)

    def to_python(self, value: Any) -> Decimal | None:
        if isinstance(value, float):
            raise TypeError("A float has already lost the digits that were written.")
        return value if isinstance(value, Decimal) else fields.NumberField().to_python(value)

    def get_prep_value(self, value: Any) -> str | None:
        number = self.to_python(value)
        return None if number is None else f"{number:f}"

    def value_to_string(self, obj: models.Model) -> str:
        return self.get_prep_value(self.value_from_object(obj)) or ""

    def formfield(self, **kwargs: Any) -> Any:  # type: ignore[override]
        return super().formfield(**{"form_class": fields.NumberField} | kwargs)


def one_range(ranges: tuple[Range, ...]) -> None:
    if len(ranges) > 1:
        raise ValidationError(_("Give one range here, without a gap."))


class RangesField(models.Field[Any, Any]):
    """A tuple of `Range`, stored like `0.8..0.9 1.1..1.3`."""

    def get_internal_type(self) -> str:
        return "TextField"

    def get_default(self) -> tuple[Range, ...]:
        return ()

    def from_db_value(self, value: str | None, *_args: object) -> tuple[Range, ...]:
        return load_ranges(value or "")

    def to_python(self, value: Any) -> tuple[Range, ...]:
        return fields.RangesField().to_python(value)

    def get_prep_value(self, value: Any) -> str:
        return " ".join(f"{low:f}..{high:f}" for low, high in self.to_python(value))

    def value_to_string(self, obj: models.Model) -> str:
        return self.get_prep_value(self.value_from_object(obj))

    def formfield(self, **kwargs: Any) -> Any:  # type: ignore[override]
        return super().formfield(**{"form_class": fields.RangesField} | kwargs)
