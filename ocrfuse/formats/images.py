"""Page images of any usual kind, as 8-bit grey with dark ink on light paper."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps, UnidentifiedImageError

from ocrfuse.formats.image_kinds import HEAD_BYTES, is_heif
from ocrfuse.model.errors import InputError
from ocrfuse.model.pixels import Pixels

HEIF_SUFFIXES = frozenset([".heic", ".heif", ".hif"])
SUFFIXES = HEIF_SUFFIXES | {
    *(".avif", ".bmp", ".gif", ".j2k", ".jfif", ".jp2", ".jpe", ".jpeg", ".jpf", ".jpg", ".jpx"),
    *(".pbm", ".pgm", ".png", ".pnm", ".ppm", ".tif", ".tiff", ".webp"),
}
# An A0 map at 600 dpi has 560 million.
MAX_PIXELS = 600_000_000

_DECODERS = ["BMP", "GIF", "JPEG", "JPEG2000", "PNG", "PPM", "TIFF", "WEBP", "AVIF"]
_BAND_HEIGHT = 256
_MAX_INK = 0.25  # of an image; more that is opaque is paper
_MAX_STROKE = 0.004  # of the image's long side; an opaque shape that is thicker may be a label
_VISIBLE = 170  # the grey level of the palest ink that shows on white
_SUBFILE_TYPE, _THUMBNAIL_OR_MASK = 254, 0b101


@dataclass(frozen=True)
class Scan:
    pixels: Pixels
    dpi: float | None
    colour: Pixels | None = None  # in RGB, if it has colours and they were asked for


def count_pages(path: Path) -> int:
    with open_image(path) as image:
        return len(page_frames(image))


def load_scan(path: Path, index: int = 0, *, colour: bool = False) -> Scan:
    """Load one page of an image file, turned as its EXIF orientation says."""
    with open_image(path) as image:
        image.seek(page_frames(image)[index])
        check_size(path, *image.size)
        image.draft(None if colour else "L", None)  # a JPEG's colours need not be decoded
        ImageOps.exif_transpose(image, in_place=True)
        return as_scan(image, colour=colour)


def as_scan(image: Image.Image, *, colour: bool = False) -> Scan:
    dpi, rgb = float(image.info.get("dpi", (0, 0))[0]), None
    if colour and image.mode not in ("L", "LA", "1", "LAB") and not image.mode.startswith(("I", "F")):
        on_white = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
        rgb = np.asarray(on_white.convert("RGB"))
    # Files with no resolution often claim 1 dpi.
    return Scan(as_pixels(image), round(dpi, 1) if dpi > 1 else None, rgb)


def check_size(path: Path, width: int, height: int) -> None:
    if width * height > MAX_PIXELS:
        raise InputError(
            f"{path}: {width} x {height} pixels is past the limit of {MAX_PIXELS // 10**6} million"
        )


def as_pixels(image: Image.Image) -> Pixels:
    grey = _as_grey(image)
    return 255 - grey if _is_negative(grey) else grey


@contextmanager
def open_image(path: Path) -> Iterator[Image.Image]:
    # Pillow's own limit would refuse real maps; check_size stands in for it.
    limit, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, None
    try:
        # Given a path, Pillow maps an uncompressed TIFF into memory, and then gets its orientation wrong.
        with (
            warnings.catch_warnings(action="ignore"),
            path.open("rb") as file,
            Image.open(file, formats=_decoders(path, file.read(HEAD_BYTES))) as image,
        ):
            yield image
    except UnidentifiedImageError:
        cause = "is empty" if path.stat().st_size == 0 else "is not an image of a known kind, or is damaged"
        raise InputError(f"{path}: the file {cause}") from None
    except (OSError, SyntaxError, ValueError, EOFError, TypeError, LookupError, RuntimeError) as error:
        # Pillow's decoders raise all of these on a damaged file.
        cause = getattr(error, "strerror", None) or f"the image is damaged ({error})"
        raise InputError(f"{path}: {cause}") from None
    finally:
        Image.MAX_IMAGE_PIXELS = limit


def _decoders(path: Path, head: bytes) -> list[str]:
    if not is_heif(head):
        return _DECODERS
    try:
        import pillow_heif  # an extra, because its wheels are under the GPL
    except ImportError:
        raise InputError(
            f'{path}: HEIC needs another library. In the ocrfuse checkout, run: pip install ".[heic]"'
        ) from None
    pillow_heif.register_heif_opener(decode_threads=1)
    return ["HEIF"]


def page_frames(image: Image.Image) -> list[int]:
    """A HEIF file's images are pages. So are a TIFF's frames, but not all of those."""
    if image.format == "HEIF":
        return list(range(getattr(image, "n_frames", 1)))
    if image.format != "TIFF":
        return [0]
    frames = []
    for frame in range(getattr(image, "n_frames", 1)):
        image.seek(frame)
        if not image.getexif().get(_SUBFILE_TYPE, 0) & _THUMBNAIL_OR_MASK:
            frames.append(frame)
    return frames or [0]


def _as_grey(image: Image.Image) -> Pixels:
    if image.mode.startswith(("I", "F")):
        # Scaled by the values in use, since 12-bit scans are stored in 16 bits too.
        values = np.array(image, dtype=np.float32)
        values *= 255 / (float(values.max()) or 1)
        return values.clip(0, 255, out=values).round(out=values).astype(np.uint8)
    if (ink := _opaque_strokes(image)) is not None:
        return 255 - ink
    # A band at a time, so that a map is not held several times over.
    grey = np.empty(image.size[::-1], np.uint8)
    for top in range(0, image.height, _BAND_HEIGHT):
        bottom = min(top + _BAND_HEIGHT, image.height)
        grey[top:bottom] = _grey_on_white(image.crop((0, top, image.width, bottom)))
    return grey


def _opaque_strokes(image: Image.Image) -> Pixels | None:
    """The opacity of an image that is ink of any colour, even white, on a transparent ground."""
    if not image.has_transparency_data:
        return None
    import cv2

    alpha = np.asarray((image if "A" in image.getbands() else image.convert("RGBA")).getchannel("A"))
    opaque = (alpha >= 128).view(np.uint8)
    if not 0 < opaque.mean() < _MAX_INK:
        return None
    # An opaque label with text on it has that text in another shade.
    grey = np.asarray(image.convert("RGBA").convert("L"))
    inner = cv2.erode(opaque, np.ones((3, 3), np.uint8)).view(bool)
    shades = grey[inner if inner.any() else opaque.view(bool)]
    if np.percentile(shades, 99) < _VISIBLE:
        return None
    stroke = max(round(_MAX_STROKE * max(alpha.shape)), 3)
    is_thin = cv2.erode(opaque, np.ones((stroke, stroke), np.uint8)).sum() < _MAX_INK * opaque.sum()
    return alpha if np.percentile(shades, 1) >= _VISIBLE or is_thin else None


def _grey_on_white(image: Image.Image) -> Image.Image:
    if image.mode == "LAB":
        return image.getchannel("L")
    if image.has_transparency_data:
        grey, alpha = image.convert("RGBA").convert("LA").split()
        return Image.composite(grey, Image.new("L", image.size, 255), alpha)
    return image.convert("L")


def _is_negative(grey: Pixels) -> bool:
    """Light text on dark? Judged only where there is ink, so that a dark border does not count."""
    import cv2

    if np.percentile(grey[::8, ::8], 40) >= 128:  # most pages, at a fiftieth of the cost
        return False
    zoom = min(1600 / max(grey.shape), 1)
    small = cv2.resize(
        grey, [max(round(n * zoom), 1) for n in grey.shape[::-1]], interpolation=cv2.INTER_AREA
    )
    if np.median(small) >= 128:
        return False
    departure = small.astype(np.int16) - cv2.medianBlur(small, 31)
    return bool((departure > 40).sum() > 1.5 * (departure < -40).sum() + 50)
