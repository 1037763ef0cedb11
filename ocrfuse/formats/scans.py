"""The pages of an image file or a PDF, read one at a time."""

import io
from pathlib import Path

from PIL import Image

from ocrfuse.formats import images
from ocrfuse.formats.images import Scan


def count_pages(path: Path) -> int:
    if path.suffix.lower() == ".pdf":
        from ocrfuse.formats.pdf import pages

        return pages.count_pages(path)
    return images.count_pages(path)


def load_scan(path: Path, index: int = 0, *, colour: bool = False) -> Scan:
    if path.suffix.lower() == ".pdf":
        from ocrfuse.formats.pdf import pages

        return pages.load_scan(path, index, colour=colour)
    return images.load_scan(path, index, colour=colour)


def as_png(scan: Scan) -> bytes:
    options = {"dpi": (scan.dpi, scan.dpi)} if scan.dpi else {}
    Image.fromarray(scan.pixels).save(file := io.BytesIO(), "PNG", compress_level=4, **options)
    return file.getvalue()
