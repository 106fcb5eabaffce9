"""Read WeasyPrint's computed styles as the measures and colours that Word uses."""

from typing import Any

from tariffs.formats.printing.formulas import INK
from tariffs.formats.printing.word.blocks import Border, Font, Sides, Width

Style = Any

POINTS_IN_A_PIXEL = 0.75
# Word's readers rarely have DejaVu Sans. Arial looks as large when it is a tenth bigger.
TYPEFACE = "Arial"
TYPE_SCALE = 1.1

_ALIGNMENTS = {"right": "right", "end": "right", "center": "center", "justify": "both"}
_POSITIONS = {"sub": "subscript", "super": "superscript"}


def font(style: Style) -> Font:
    ink = _colour(style["color"])
    return Font(
        size=round(2 * style["font_size"] * POINTS_IN_A_PIXEL * TYPE_SCALE) / 2,
        colour="auto" if ink in ("", INK[1:].upper()) else ink,
        bold=style["font_weight"] >= 600,
        italic=style["font_style"] != "normal",
        underlined="underline" in style["text_decoration_line"],
    )


def position(style: Style) -> str:
    """Return "subscript", "superscript" or ""."""
    shift = style["vertical_align"]
    # WeasyPrint has already turned these two keywords into lengths.
    if isinstance(shift, float | int) and shift:
        return "superscript" if shift > 0 else "subscript"
    return _POSITIONS.get(shift, "")


def depth(style: Style) -> float:
    """Return how far a box is lowered from the baseline, in points."""
    shift = style["vertical_align"]
    return -shift * POINTS_IN_A_PIXEL if isinstance(shift, float | int) else 0


def alignment(style: Style) -> str:
    return _ALIGNMENTS.get(style["text_align_all"], "left")


def width(style: Style, name: str = "width") -> Width | None:
    """Return the length that a property gives, or None if it is `auto`."""
    value = style[name]
    unit = getattr(value, "unit", None)
    if unit == "%":
        return Width(share=value.value / 100)
    return Width(points=value.value * POINTS_IN_A_PIXEL) if unit == "px" else None


def points(style: Style, name: str) -> float:
    return (width(style, name) or Width()).points


def sides(style: Style, name: str) -> Sides:
    return Sides(*(points(style, f"{name}_{side}") for side in Sides._fields))


def borders(style: Style) -> tuple[Border, ...]:
    found = []
    for side in Sides._fields:
        if pixels := style[f"border_{side}_width"]:
            colour = style[f"border_{side}_color"]
            if shown := _colour(style["color"] if colour == "currentcolor" else colour):
                found.append(Border(side, pixels * POINTS_IN_A_PIXEL, shown))
    return tuple(found)


def fill(style: Style) -> str:
    return _colour(style["background_color"])


def avoids_break(style: Style, where: str) -> bool:
    return style[f"break_{where}"] in ("avoid", "avoid-page")


def _colour(colour: Any) -> str:
    """Return the colour in hexadecimal, or "" if it is transparent."""
    if not colour.alpha:
        return ""
    return "".join(f"{round(part * 255):02X}" for part in colour.to("srgb").coordinates)
