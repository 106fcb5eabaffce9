"""Find out which characters the installed fonts can print.

Pango, which lays out every document, is asked about each character, so the answer includes
fontconfig's fallback fonts and the letters that Pango composes from parts.
"""

import logging
import threading
import unicodedata
from collections.abc import Iterable
from functools import cache

from fontTools.unicodedata import script

from tariffs.rating.text import Message
from tariffs.rating.text import message as _

logger = logging.getLogger(__name__)

# The family that static/print/base.css asks for.
FAMILY = b"DejaVu Sans,sans-serif"
REPLACEMENT = "\N{REPLACEMENT CHARACTER}"
MAX_SHOWN = 8

# WeasyPrint draws this as an empty box, although Pango does not report it missing.
_LINE_SEPARATOR = "\N{LINE SEPARATOR}"
_CJK_SCRIPTS = {"Bopo", "Hang", "Hani", "Hira", "Kana"}
_INVISIBLE_CATEGORIES = {"Cc", "Cf", "Zl", "Zp"}
_NO_FONT_CATEGORIES = {"Cn", "Co", "Cs"}  # Unassigned, private use, half of a surrogate pair.


class Fonts:
    """The fonts that are installed when this object is created."""

    def __init__(self) -> None:
        # WeasyPrint is slow to import, and most commands print nothing.
        from weasyprint.text.ffi import ffi, gobject, pango
        from weasyprint.text.fonts import FontConfiguration

        self.configuration = FontConfiguration()
        context = ffi.gc(
            pango.pango_font_map_create_context(self.configuration.font_map), gobject.g_object_unref
        )
        font = ffi.gc(pango.pango_font_description_new(), pango.pango_font_description_free)
        pango.pango_font_description_set_family(font, FAMILY)
        pango.pango_font_description_set_absolute_size(font, pango.pango_units_from_double(12))
        self._layout = ffi.gc(pango.pango_layout_new(context), gobject.g_object_unref)
        pango.pango_layout_set_font_description(self._layout, font)
        self._lock = threading.Lock()
        self._checked: set[str] = set()
        self._missing: set[str] = set()

    def missing(self, text: str) -> set[str]:
        """Return the characters of the text that have no glyph in any font."""
        characters = set(text)
        if not characters <= self._checked:
            with self._lock:
                new = characters - self._checked
                self._missing.update(each for each in new if not self._has_glyph(each))
                self._checked.update(new)
        return characters & self._missing

    def printable(self, text: str) -> str:
        """Return the text with � in place of each visible character that has no glyph."""
        missing = self.missing(text)
        if visible := {each for each in missing if not _is_invisible(each)}:
            logger.warning(
                "A document has characters that no installed font can print. Try installing %s.",
                _debian_packages(visible),
            )
        mark = "?" if self.missing(REPLACEMENT) else REPLACEMENT
        table = {ord(each): " " if each.isspace() else "" for each in missing | {_LINE_SEPARATOR}}
        return text.translate(table | dict.fromkeys(map(ord, visible), mark))

    def _has_glyph(self, character: str) -> bool:
        from weasyprint.text.ffi import ffi, pango

        if unicodedata.category(character) == "Cs":
            return False
        pango.pango_layout_set_text(self._layout, character.encode(), -1)
        run = pango.pango_layout_get_line_readonly(self._layout, 0).runs
        while run != ffi.NULL:
            shaped = run.data.glyphs
            for info in shaped.glyphs[0 : shaped.num_glyphs]:
                if info.glyph & pango.PANGO_GLYPH_UNKNOWN_FLAG:
                    return False
            run = run.next
        return True


@cache
def installed_fonts() -> Fonts:
    """Return the fonts, cached for the process. A newly installed font needs a restart."""
    return Fonts()


def unprintable(text: str) -> Message | None:
    """Return a message about the characters that no font can print, or None if there are none.

    The message quotes those characters, so it must not be logged.
    """
    if text.isascii():
        return None
    missing = installed_fonts().missing(text)
    if not missing:
        return None
    visible = [each for each in dict.fromkeys(text) if each in missing and not _is_invisible(each)]
    if not visible:
        return None
    if fontless := [each for each in visible if unicodedata.category(each) in _NO_FONT_CATEGORIES]:
        return _(
            "The characters %(characters)s cannot be printed in a PDF. Delete or retype them.",
            characters=_listed([f"U+{ord(each):04X}" for each in fontless]),
        )
    return _(
        "No installed font can print %(characters)s in a PDF. Use Latin or Cyrillic letters, or "
        "ask the administrator to install %(packages)s and restart the application.",
        characters=_listed(visible),
        packages=_debian_packages(visible),
    )


def _is_invisible(character: str) -> bool:
    return unicodedata.category(character) in _INVISIBLE_CATEGORIES


def _listed(characters: list[str]) -> str:
    return " ".join(characters[:MAX_SHOWN]) + ("…" if len(characters) > MAX_SHOWN else "")


def _debian_packages(characters: Iterable[str]) -> str:
    return ", ".join(sorted(set(map(_debian_package, characters))))


@cache
def _debian_package(character: str) -> str:
    code, writing = ord(character), script(character)
    if writing == "Hani" and code > 0xFFFF:
        # Noto has few of the rare ideographs.
        return "fonts-hanazono"
    # The two ranges are the punctuation, signs and full-width forms that these scripts share.
    if writing in _CJK_SCRIPTS or 0x2E80 <= code <= 0x33FF or 0xFE10 <= code <= 0xFFEF:
        return "fonts-noto-cjk"
    if writing == "Zyyy" and unicodedata.east_asian_width(character) == "W":
        # Emoji. The colour fonts have more of them, but as bitmaps and not as glyphs.
        return "fonts-symbola"
    return "fonts-noto-core"
