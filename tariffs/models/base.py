"""What the catalogue's models share."""

from django.core.validators import RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from tariffs import display
from tariffs.rating.text import Name

CODE_LENGTH = 40
# A code is a key in the application's JSON, where a point parts the steps of a path.
validate_code = RegexValidator(
    r"\A[A-Za-z0-9][A-Za-z0-9_-]*\Z",
    _("A code is Latin letters, digits, “_” and “-”, starting with a letter or a digit."),
)


class Tracked(models.Model):
    """Every change is kept, with who made it and when."""

    history = HistoricalRecords(inherit=True)

    class Meta:
        abstract = True


class Named(models.Model):
    name_ru = models.CharField(_("name in Russian"), max_length=300, blank=True)
    name_en = models.CharField(_("name in English"), max_length=300, blank=True)

    class Meta:
        abstract = True

    @property
    def name(self) -> Name:
        return Name(self.name_ru, self.name_en)


class Cited(models.Model):
    clause_ru = models.CharField(_("clause in Russian"), max_length=200, blank=True)
    clause_en = models.CharField(_("clause in English"), max_length=200, blank=True)

    class Meta:
        abstract = True

    @property
    def clause(self) -> Name:
        return Name(self.clause_ru, self.clause_en)


class Part(Tracked):
    """A row of a tariff version."""

    position = models.PositiveIntegerField(_("position"), default=0)

    class Meta:
        abstract = True
        ordering = ["position", "pk"]


class CodedPart(Named, Part):
    code = models.CharField(_("code"), max_length=CODE_LENGTH, validators=[validate_code])

    class Meta(Part.Meta):
        abstract = True

    def __str__(self) -> str:
        return f"{self.code} {display.name(self.name)}".strip()
