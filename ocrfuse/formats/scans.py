"""The pages of an image file or a PDF, read one at a time."""

from pathlib import Path

from ocrfuse.formats import images
from ocrfuse.formats.images import Scan


def count_pages(path: Path) -> int:
    if path.suffix.lower() == ".pdf":
        from ocrfuse.formats.pdf import pages

        return pages.count_pages(path)
    return images.count_pages(path)


def load_scan(path: Path, index: int = 0) -> Scan:
    if path.suffix.lower() == ".pdf":
        from ocrfuse.formats.pdf import pages

        return pages.load_scan(path, index)
    return images.load_scan(path, index)
