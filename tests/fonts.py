"""A private set of fonts, so that tests do not depend on what the machine has installed."""

import os
import subprocess
from contextlib import contextmanager
from unittest.mock import patch

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen

from tariffs.formats.printing.fonts import installed_fonts


@contextmanager
def only_fonts(folder, also=""):
    """Limit the installed fonts to DejaVu Sans and a font for the characters in `also`."""
    fonts = folder / f"fonts-{len(also)}"
    fonts.mkdir()
    query = ["fc-match", "--format=%{file}", "DejaVu Sans"]
    (fonts / "usual.ttf").symlink_to(subprocess.check_output(query, text=True))
    if also:
        _write_font(fonts / "extra.ttf", also)
    configuration = fonts / "fonts.conf"
    configuration.write_text(
        f"<fontconfig><dir>{fonts}</dir><cachedir>{fonts}/cache</cachedir></fontconfig>"
    )
    installed_fonts.cache_clear()
    try:
        with patch.dict(os.environ, FONTCONFIG_FILE=str(configuration)):
            yield
    finally:
        installed_fonts.cache_clear()


def _write_font(path, characters):
    """Write a font in which every glyph is a triangle."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((400, 700))
    pen.lineTo((800, 0))
    pen.closePath()
    names = {ord(each): f"u{ord(each):05X}" for each in characters}
    glyphs = dict.fromkeys([".notdef", *names.values()], pen.glyph())
    font = FontBuilder(1000)
    font.setupGlyphOrder(list(glyphs))
    font.setupCharacterMap(names)
    font.setupGlyf(glyphs)
    font.setupHorizontalMetrics(dict.fromkeys(glyphs, (1000, 0)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "Triangles", "styleName": "Regular"})
    font.setupOS2()
    font.setupPost()
    font.save(path)
