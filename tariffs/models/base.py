"""Abstract models for a name and a clause in both languages."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from tariffs.rating.text import Name

CODE_LENGTH = 40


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
