"""Convert a logo to a PNG that is always valid in a PDF/A document."""

from contextlib import suppress
from functools import lru_cache
from io import BytesIO

from PIL import Image, ImageCms, ImageFile, ImageOps

from tariffs.errors import UnderwritingError

# The upload form checks a file's extension, not its format.
FORMATS = ("PNG", "JPEG", "GIF", "WEBP", "BMP", "TIFF")
MAX_DECODED_PIXELS = 40_000_000
# The letterhead's 45 × 15 mm at about 400 dots per inch.
PRINTED_SIZE = (720, 240)
_PNG_16_BIT_STEP = 257


class UnreadableLogo(UnderwritingError):
    """The file is not a picture, is cut short, or has too many pixels."""


@lru_cache(maxsize=1)
def normalised(content: bytes) -> bytes:
    """Return the first frame as an upright, opaque, 8-bit sRGB PNG that fits `PRINTED_SIZE`."""
    # Importing WeasyPrint turns this on, and half a logo would then be printed without an error.
    ImageFile.LOAD_TRUNCATED_IMAGES = False
    try:
        with Image.open(BytesIO(content), formats=FORMATS) as source:
            if source.width * source.height > MAX_DECODED_PIXELS:
                raise Image.DecompressionBombError
            picture = _on_white(ImageOps.exif_transpose(source))
    except Exception as error:
        # Pillow's decoders raise errors of many classes for a damaged file.
        raise UnreadableLogo from error
    picture.thumbnail(PRINTED_SIZE, Image.Resampling.LANCZOS)
    picture.save(result := BytesIO(), "PNG")
    return result.getvalue()


def _on_white(picture: Image.Image) -> Image.Image:
    if picture.mode.startswith("I"):
        picture = _grey_in_8_bits(picture)
    paper = Image.new("RGB", picture.size, "white")
    paper.paste(_in_srgb(picture), mask=picture.convert("RGBA").getchannel("A"))
    return paper


def _grey_in_8_bits(picture: Image.Image) -> Image.Image:
    """Scale 16-bit grey to 8 bits. Pillow would clip it at 255, turning most greys white."""
    clear = picture.info.get("transparency")
    levels = [255 if level == clear else level // _PNG_16_BIT_STEP for level in range(2**16)]
    grey = picture.convert("I").point(levels, "L")
    grey.info.pop("transparency", None)
    return grey


def _in_srgb(picture: Image.Image) -> Image.Image:
    """Convert to sRGB, ignoring a colour profile that is damaged or made for other channels."""
    mode = {"CMYK": "CMYK", "L": "L", "LA": "L"}.get(picture.mode, "RGB")
    colours = picture if picture.mode == mode else picture.convert("RGBA").convert(mode)
    if profile := picture.info.get("icc_profile"):
        with suppress(ImageCms.PyCMSError):
            srgb = ImageCms.createProfile("sRGB")
            colours = (
                ImageCms.profileToProfile(colours, BytesIO(profile), srgb, outputMode="RGB")
                or colours
            )
    return colours.convert("RGB")
