"""Render formulas as SVG pictures, because WeasyPrint does not lay out MathML."""

import base64
import threading
from functools import lru_cache
from typing import NamedTuple
from xml.etree import ElementTree

SIZE_PX = 14
INK = "#1c2430"

# ziamath is not thread-safe: it reads its glyphs through one shared file position.
_typesetter = threading.Lock()


class Picture(NamedTuple):
    uri: str
    # How far the picture extends below the text's baseline, in pixels.
    depth: float


@lru_cache(maxsize=512)
def typeset(latex: str) -> Picture:
    # ziamath is slow to import, and most commands print nothing.
    from ziamath.config import config
    from ziamath.zmath import Latex

    # Plain paths: WeasyPrint draws them faster than reused symbols.
    config.svg2 = False
    with _typesetter:
        image = Latex(latex, size=SIZE_PX, color=INK).svgxml()
    _left, top, _width, height = map(float, image.attrib["viewBox"].split())
    encoded = base64.b64encode(ElementTree.tostring(image)).decode()
    return Picture(f"data:image/svg+xml;base64,{encoded}", top + height)
