"""The pages of a PDF as images, as a viewer shows them: cropped and turned."""

import math
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from ocrfuse.formats.images import Scan, as_pixels, check_size
from ocrfuse.model.errors import InputError

DRAWN_DPI = 300
POINTS_AN_INCH = 72
# Shares of the page. A scan may be stored in strips or layers; a logo is smaller than any of those.
_SCAN_COVERS, _PIECE_COVERS = 0.5, 0.02


def count_pages(path: Path) -> int:
    with open_image(path) as pdf:
        return len(pdf)


def load_scan(path: Path, index: int = 0) -> Scan:
    """Scans are rendered too, pixel for pixel, since their image alone may lack a mask or a layer."""
    with open_image(path) as pdf:
        page = pdf[index]
        dpi = _resolution(path, page)
        width, height = (max(round(side * dpi / POINTS_AN_INCH), 1) for side in page.get_size())
        check_size(path, width, height)
        # Not `page.render`, which rounds the size up and so resamples a scan.
        bitmap = pdfium.PdfBitmap.new_native(width, height, raw.FPDFBitmap_Gray)
        bitmap.fill_rect((255, 255, 255, 255), 0, 0, width, height)
        raw.FPDF_RenderPageBitmap(bitmap, page, 0, 0, width, height, 0, 0)
        return Scan(as_pixels(bitmap.to_pil()), round(dpi, 1))


@contextmanager
def open_image(path: Path) -> Iterator[pdfium.PdfDocument]:
    try:
        with path.open("rb") as file, closing(pdfium.PdfDocument(file)) as pdf:
            yield pdf
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from None
    except pdfium.PdfiumError as error:
        if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
            raise InputError(f"{path}: the PDF is encrypted; save a copy without its password") from None
        cause = "is empty" if path.stat().st_size == 0 else "is not a PDF, or is damaged"
        raise InputError(f"{path}: the file {cause}") from None


def _resolution(path: Path, page: pdfium.PdfPage) -> float:
    covered, finest, drawn = 0.0, 0.0, False
    for part in page.get_objects():
        if isinstance(part, pdfium.PdfImage):
            width, height = part.get_px_size()
            check_size(path, width, height)
            across, down = _placed_size(part)
            share = across * down / (page.get_width() * page.get_height())
            covered += share
            if share >= _PIECE_COVERS:
                finest = max(finest, POINTS_AN_INCH * max(width / across, height / down))
        elif part.type == raw.FPDF_PAGEOBJ_TEXT:
            drawn |= raw.FPDFTextObj_GetTextRenderMode(part) != raw.FPDF_TEXTRENDERMODE_INVISIBLE
    if covered < _SCAN_COVERS or not finest:
        return DRAWN_DPI
    # Type set over a coarse background must not be read at the background's resolution.
    return max(finest, DRAWN_DPI) if drawn else finest


def _placed_size(image: pdfium.PdfObject) -> tuple[float, float]:
    """In points, along the image's own axes."""
    matrix, form = image.get_matrix(), image.container
    while form:
        matrix, form = matrix.multiply(form.get_matrix()), form.container
    return math.hypot(matrix.a, matrix.b), math.hypot(matrix.c, matrix.d)
