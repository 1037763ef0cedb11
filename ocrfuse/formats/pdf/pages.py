"""The pages of a PDF as images, as a viewer shows them: cropped and turned."""

import math
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from decimal import Decimal
from pathlib import Path

import numpy as np
import pikepdf
import pypdfium2 as pdfium
import pypdfium2.raw as raw
from PIL import Image

from ocrfuse.formats.images import Scan, as_pixels, check_size
from ocrfuse.formats.pdf import viewer
from ocrfuse.formats.pdf.annotations import shown_annotations, typed_texts
from ocrfuse.formats.pdf.damage import check_images
from ocrfuse.model.errors import InputError

DRAWN_DPI = 300
POINTS_AN_INCH = 72
# Shares of the page. A scan may be stored in strips or layers; a logo is smaller than any of those.
_SCAN_COVERS, _PIECE_COVERS = 0.5, 0.02


def count_pages(path: Path) -> int:
    with open_pdf(path) as pdf:
        return len(pdf)


def load_scan(path: Path, index: int = 0, *, colour: bool = False) -> Scan:
    """Scans are rendered too, pixel for pixel, since their image alone may lack a mask or a layer."""
    with open_pdf(path) as pdf, _as_stored(path, len(pdf)) as stored, ExitStack() as copies:
        page, unit, has_type, annotations = pdf[index], 1.0, False, []
        if not min(page.get_size()):
            raise InputError(f"{path}: page {index + 1} is damaged: its crop box lies outside it")
        if stored:
            check_images(path, stored, index)
            stored_page = stored.pages[index]
            unit, has_type = _unit(stored_page), bool(typed_texts(stored_page))
            if annotations := shown_annotations(stored, stored_page):
                page = copies.enter_context(viewer.as_shown(stored, stored_page, annotations))
        dpi = _scan_resolution(page) / unit
        # Type set over a coarse background must not be read at the background's resolution.
        if not dpi or (dpi < DRAWN_DPI and (has_type or _shows_text(page))):
            dpi = DRAWN_DPI
        width, height = (max(round(side * unit * dpi / POINTS_AN_INCH), 1) for side in page.get_size())
        check_size(path, width, height)
        flags = raw.FPDF_ANNOT if annotations else 0
        grey = viewer.draw(page, width, height, raw.FPDFBitmap_Gray, flags)
        rgb = (
            viewer.draw(page, width, height, raw.FPDFBitmap_BGR, flags)[..., ::-1].copy() if colour else None
        )
    return Scan(as_pixels(Image.fromarray(grey.reshape(height, width))), round(dpi, 1), rgb)


def is_scan(page: pdfium.PdfPage) -> bool:
    return bool(_scan_resolution(page))


@contextmanager
def open_pdf(path: Path) -> Iterator[pdfium.PdfDocument]:
    try:
        with path.open("rb") as file, viewer.opened(file) as pdf:
            yield pdf
    except pikepdf.PdfError:
        raise InputError(f"{path}: the PDF is damaged") from None
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from None
    except pdfium.PdfiumError as error:
        if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
            raise InputError(f"{path}: the PDF is encrypted; save a copy without its password") from None
        cause = "is empty" if path.stat().st_size == 0 else "is not a PDF, or is damaged"
        raise InputError(f"{path}: the file {cause}") from None


@contextmanager
def _as_stored(path: Path, count: int) -> Iterator[pikepdf.Pdf | None]:
    """The PDF's objects, which PDFium does not give out. None if qpdf cannot repair it as PDFium did."""
    with ExitStack() as stack:
        found = None
        with suppress(pikepdf.PdfError, pikepdf.PasswordError):
            pdf = stack.enter_context(pikepdf.open(stack.enter_context(path.open("rb"))))
            found = pdf if len(pdf.pages) == count else None
        yield found


def _unit(page: pikepdf.Page) -> float:
    """The length of the page's unit in points, which PDFium always takes to be 1."""
    unit = page.obj.get("/UserUnit")
    return float(unit) if isinstance(unit, int | Decimal) and unit > 0 else 1.0


def _scan_resolution(page: pdfium.PdfPage) -> float:
    """That of its finest image, in pixels for 72 units, or 0 if the page is not a scan."""
    covered = finest = 0.0
    for image in page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]):
        across, down = _placed_size(image)
        share = across * down / (page.get_width() * page.get_height() or math.inf)
        covered += share
        if share >= _PIECE_COVERS:
            width, height = image.get_px_size()
            finest = max(finest, POINTS_AN_INCH * max(width / across, height / down))
    return finest if covered >= _SCAN_COVERS else 0


def _shows_text(page: pdfium.PdfPage) -> bool:
    """Earlier OCR does not show, whether it is invisible, under the scan or on a layer that is off."""
    hidden = raw.FPDF_TEXTRENDERMODE_INVISIBLE
    texts = page.get_objects([raw.FPDF_PAGEOBJ_TEXT])
    modes = [(text, mode) for text in texts if (mode := raw.FPDFTextObj_GetTextRenderMode(text)) != hidden]
    if not modes:
        return False
    for text, _ in modes:
        raw.FPDFTextObj_SetTextRenderMode(text, hidden)
    bare = viewer.preview(page)
    for text, mode in modes:
        raw.FPDFTextObj_SetTextRenderMode(text, mode)
    return not np.array_equal(viewer.preview(page), bare)


def _placed_size(image: pdfium.PdfObject) -> tuple[float, float]:
    """In points, along the image's own axes."""
    matrix, form = image.get_matrix(), image.container
    while form:
        matrix, form = matrix.multiply(form.get_matrix()), form.container
    return math.hypot(matrix.a, matrix.b), math.hypot(matrix.c, matrix.d)
