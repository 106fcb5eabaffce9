import base64
from contextlib import suppress
from typing import Self

from django.core.exceptions import ValidationError
from django.core.validators import FileExtensionValidator, MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models.fields.files import FieldFile, ImageFieldFile
from django.utils.translation import gettext_lazy as _

from tariffs.formats import display
from tariffs.formats.printing.word import MAX_TEMPLATE_BYTES, BadTemplate
from tariffs.rating.text import Name
from underwriting.office import word_templates
from underwriting.office.logos import UnreadableLogo, normalised
from underwriting.office.tax_numbers import validate_tax_number

MAX_LOGO_BYTES = 1024 * 1024
MAX_LOGO_PIXELS = 3000


def validate_logo(logo: ImageFieldFile) -> None:
    """Check an upload. A stored logo passes, so that losing it does not block the form."""
    if getattr(logo, "_committed", False):
        return
    if logo.size > MAX_LOGO_BYTES or max(logo.width or 0, logo.height or 0) > MAX_LOGO_PIXELS:
        raise ValidationError(_("A logo is at most 1 MB and 3000 pixels a side."))
    try:
        normalised(b"".join(logo.chunks()))
    except UnreadableLogo:
        raise ValidationError(
            _("This picture is damaged. Save it again as PNG or JPEG, then upload it.")
        ) from None


def validate_word_template(template: FieldFile) -> None:
    """Check an upload. A stored template passes, as a stored logo does."""
    if getattr(template, "_committed", False):
        return
    template.seek(0)
    try:
        word_templates.check(template.read(MAX_TEMPLATE_BYTES + 1))
    except BadTemplate as error:
        raise ValidationError(error.messages) from None


class Insurer(models.Model):
    """The details printed on documents. An installation has one row."""

    name_ru = models.CharField(_("name in Russian"), max_length=200)
    name_en = models.CharField(_("name in English"), max_length=200, blank=True)
    address_ru = models.CharField(_("address in Russian"), max_length=300, blank=True)
    address_en = models.CharField(_("address in English"), max_length=300, blank=True)
    tax_number = models.CharField(
        _("tax number (INN)"), max_length=12, blank=True, validators=[validate_tax_number]
    )
    licence = models.CharField(_("licence"), max_length=200, blank=True)
    phone = models.CharField(_("phone"), max_length=50, blank=True)
    email = models.EmailField(_("email"), blank=True)
    logo = models.ImageField(
        _("logo"),
        upload_to="logo",
        blank=True,
        validators=[FileExtensionValidator(["png", "jpg", "jpeg"]), validate_logo],
        help_text=_("PNG or JPEG, at most 1 MB."),
    )
    validity_days = models.PositiveSmallIntegerField(
        _("days a quote stays valid"),
        default=30,
        validators=[MinValueValidator(1), MaxValueValidator(366)],
    )
    word_template_ru = models.FileField(
        _("Word template for offers in Russian"),
        upload_to="word",
        blank=True,
        validators=[validate_word_template],
    )
    word_template_en = models.FileField(
        _("Word template for offers in English"),
        upload_to="word",
        blank=True,
        validators=[validate_word_template],
    )

    class Meta:
        verbose_name = _("insurer's details")
        verbose_name_plural = _("insurer's details")

    def __str__(self) -> str:
        return display.name(self.name)

    @classmethod
    def current(cls) -> Self:
        """Return the stored row, or a blank one if an administrator has not yet filled it in."""
        return cls.objects.order_by("pk").first() or cls()

    @property
    def name(self) -> Name:
        return Name(self.name_ru, self.name_en)

    @property
    def address(self) -> Name:
        return Name(self.address_ru, self.address_en)

    def printed_logo(self) -> bytes | None:
        """Return the logo as a PNG for documents, or None if it is unset, lost or damaged."""
        if not self.logo:
            return None
        try:
            with self.logo.storage.open(str(self.logo)) as stored:
                return normalised(stored.read())
        except (OSError, UnreadableLogo):
            return None

    def logo_url(self) -> str:
        """Return `printed_logo()` as a data URL, or "". A document's renderer fetches no files."""
        picture = self.printed_logo()
        return f"data:image/png;base64,{base64.b64encode(picture).decode()}" if picture else ""

    def word_template(self, language: str) -> bytes | None:
        """Return the language's Word template, or None if it is unset, lost or damaged."""
        if file := self._word_file(language):
            with suppress(OSError), file.storage.open(str(file)) as stored:
                content: bytes = stored.read(MAX_TEMPLATE_BYTES + 1)
                return content if word_templates.is_usable(content) else None
        return None

    def lost_word_template(self, language: str) -> str:
        """Return the name of the language's Word template if it is lost or damaged, or else ""."""
        return "" if self.word_template(language) else str(self._word_file(language))

    def _word_file(self, language: str) -> FieldFile:
        file: FieldFile = self.word_template_ru if language == "ru" else self.word_template_en
        return file
