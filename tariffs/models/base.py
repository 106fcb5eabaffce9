"""Abstract models for the texts that are kept in both languages."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from tariffs.rating.limits import MAX_GUIDANCE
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


class Guided(models.Model):
    guidance_ru = models.TextField(_("guidance in Russian"), max_length=MAX_GUIDANCE, blank=True)
    guidance_en = models.TextField(_("guidance in English"), max_length=MAX_GUIDANCE, blank=True)

    class Meta:
        abstract = True

    @property
    def guidance(self) -> Name:
        return Name(self.guidance_ru, self.guidance_en)


class NamedForClient(models.Model):
    client_name_ru = models.CharField(
        _("name for the client in Russian"), max_length=300, blank=True
    )
    client_name_en = models.CharField(
        _("name for the client in English"), max_length=300, blank=True
    )

    class Meta:
        abstract = True

    @property
    def client_name(self) -> Name:
        return Name(self.client_name_ru, self.client_name_en)


class WordedForClient(models.Model):
    client_wording_ru = models.TextField(
        _("wording for the client in Russian"), max_length=MAX_GUIDANCE, blank=True
    )
    client_wording_en = models.TextField(
        _("wording for the client in English"), max_length=MAX_GUIDANCE, blank=True
    )

    class Meta:
        abstract = True

    @property
    def client_wording(self) -> Name:
        return Name(self.client_wording_ru, self.client_wording_en)
