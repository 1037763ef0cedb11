"""The scans, in formats that a browser shows."""

import io
from collections.abc import Sequence
from functools import lru_cache
from threading import Lock

from PIL import Image

from ocrfuse.formats.scans import load_scan
from ocrfuse.model import Box
from ocrfuse.model.errors import InputError
from ocrfuse.model.geometry import centre
from ocrfuse.runfolder.documents import StoredPage

MAX_SIDE = 6000  # pixels; browsers are slow with more
CELL, COLUMNS = 96, 16  # of a grid of thumbnails; thumbnails.js cuts it up by these
_MARGIN = 1.35
_decoding = Lock()  # PDFium is not thread-safe


def scan_jpeg(stored: StoredPage) -> bytes:
    return _jpeg(_scan(stored)[0])


def scan_size(stored: StoredPage) -> tuple[float, float]:
    image, zoom = _scan(stored)
    return image.width / zoom, image.height / zoom


def thumbnails(glyphs: Sequence[tuple[StoredPage, Box]]) -> bytes:
    """One picture for all, so that each scan is opened once. A missing scan leaves its cells grey."""
    grid = Image.new("L", (CELL * COLUMNS, CELL * (len(glyphs) // COLUMNS + 1)), 225)
    for cell, (stored, box) in sorted(enumerate(glyphs), key=lambda pair: pair[1][0].name):
        try:
            scan, zoom = _scan(stored)
        except InputError:
            continue
        # A full stop is not blown up to the size of a letter, and so shows where it stands.
        half = max(_MARGIN * max(box.width, box.height) * zoom, min(scan.size) / 60) / 2
        half = min(half, max(scan.size))
        x, y = (zoom * value for value in centre(box))
        crop = scan.crop((round(x - half), round(y - half), round(x + half) + 1, round(y + half) + 1))
        inner = [CELL / 2 + side * zoom * CELL / (4 * half) for side in (-box.width, box.width)]
        thumbnail = crop.resize((CELL, CELL), Image.Resampling.BICUBIC)
        # The neighbours are faded.
        faded = thumbnail.point(lambda value: 170 + value // 3)
        span = (max(round(inner[0]) - 3, 0), 0, min(round(inner[1]) + 3, CELL), CELL)
        faded.paste(thumbnail.crop(span), span[:2])
        grid.paste(faded, (cell % COLUMNS * CELL, cell // COLUMNS * CELL))
    return _jpeg(grid)


@lru_cache(maxsize=24)
def _scan(stored: StoredPage) -> tuple[Image.Image, float]:
    """The picture, and by how much it was shrunk."""
    with _decoding:
        image = Image.fromarray(load_scan(stored.input, stored.index).pixels)
    width = image.width
    image.thumbnail((MAX_SIDE, MAX_SIDE))
    return image, image.width / width


def _jpeg(image: Image.Image) -> bytes:
    buffer = io.BytesIO()
    image.save(buffer, "JPEG", quality=88)
    return buffer.getvalue()
