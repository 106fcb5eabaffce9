"""Read a document's images, charts and formulas."""

from functools import lru_cache
from typing import Any
from xml.etree import ElementTree

from resvg_py import svg_to_bytes
from weasyprint.images import SVGImage
from weasyprint.urls import fetch

from tariffs.formats.printing.assets import OwnAssets
from tariffs.formats.printing.word import css
from tariffs.formats.printing.word.blocks import TEXT_WIDTH, Picture

DOTS_IN_A_POINT = 5


def picture(box: Any) -> Picture:
    """Return what one of WeasyPrint's replaced boxes shows. Word gets a drawing as a PNG."""
    element = box.element
    description = element.get("alt") or element.get("aria-label", "")
    width, height = _size(box)
    if source := element.get("src"):
        with fetch(OwnAssets(), source) as response:
            content = response.read()
    else:
        # The HTML parser keeps `xmlns` as an attribute, which XML forbids.
        element.attrib.pop("{http://www.w3.org/2000/xmlns/}xmlns", None)
        content = ElementTree.tostring(element)
    if isinstance(box.replacement, SVGImage):
        content = _png(content.decode(), max(1, round(width * DOTS_IN_A_POINT)))
    return Picture(content, width, height, description, css.depth(box.style))


@lru_cache(maxsize=64)
def _png(svg: str, pixels: int) -> bytes:
    # Loading the fonts takes longer than drawing a formula, which is all outlines.
    return svg_to_bytes(svg, width=pixels, skip_system_fonts="text" not in svg)


def _size(box: Any) -> tuple[float, float]:
    style = box.style
    pixels, _height, ratio = box.replacement.get_intrinsic_size(1, style["font_size"])
    ratio = ratio or 1
    if asked := css.width(style):
        width = asked.within(TEXT_WIDTH)
    else:
        natural = pixels * css.POINTS_IN_A_PIXEL if pixels else TEXT_WIDTH
        width = css.points(style, "height") * ratio or natural
    widest, tallest = css.points(style, "max_width"), css.points(style, "max_height")
    width = min(filter(None, (width, widest, tallest * ratio)))
    return width, width / ratio
