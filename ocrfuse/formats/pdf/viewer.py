"""Opens and draws PDFs with PDFium. Every use of PDFium lies within `opened`, as it is not thread-safe."""

import io
import os
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from typing import BinaryIO

import numpy as np
import pikepdf
import pypdfium2 as pdfium
import pypdfium2.raw as raw
from pikepdf import Dictionary, Name

from ocrfuse.formats.pdf.resources import drop_unused
from ocrfuse.model.pixels import Pixels

_PREVIEW_SIDE = 1200  # in pixels
_PAGE_KEYS = ("/Contents", "/Resources", "/MediaBox", "/CropBox", "/Rotate", "/Group")
_FORM_KEYS = ("/DA", "/DR", "/Q", "/NeedAppearances")

_LOCK = threading.RLock()
# A child that was forked in the middle of another thread's call would wait for ever.
os.register_at_fork(before=_LOCK.acquire, after_in_parent=_LOCK.release, after_in_child=_LOCK.release)


@contextmanager
def opened(file: BinaryIO) -> Iterator[pdfium.PdfDocument]:
    """Other threads wait until the block ends. The document's pages are closed with it."""
    with _LOCK, closing(pdfium.PdfDocument(file)) as pdf:
        yield pdf


@contextmanager
def as_shown(
    pdf: pikepdf.Pdf, page: pikepdf.Page, annotations: Sequence[Dictionary] = ()
) -> Iterator[pdfium.PdfPage]:
    """A copy in PDFium of the page as it is now, with only the given annotations."""
    drop_unused(page.obj)  # or the images of all the pages that share its resources would be copied
    root = _entries(pdf.Root, ["/OCProperties"])
    if annotations:  # PDFium draws fields only in a document that has a form
        root.AcroForm = _entries(pdf.Root.get(Name.AcroForm), _FORM_KEYS)
    parts = Dictionary(Root=root, Page=_entries(page.obj, _PAGE_KEYS))
    parts.Page.Type, parts.Page.Annots = Name.Page, annotations
    with pikepdf.new() as alone, warnings.catch_warnings(action="ignore"):
        copy = alone.copy_foreign(pdf.make_indirect(parts))
        alone.pages.append(pikepdf.Page(alone.make_indirect(copy.Page)))
        for key, value in copy.Root.items():
            alone.Root[key] = value
        alone.save(file := io.BytesIO(), compress_streams=False)
    with opened(file) as shown:
        shown.init_forms()
        yield shown[0]


def draw(page: pdfium.PdfPage, width: int, height: int, kind: int, flags: int = 0) -> Pixels:
    """The page on white, in a bitmap of PDFium's `kind`. `page.render` would round the size up."""
    with closing(pdfium.PdfBitmap.new_native(width, height, kind)) as bitmap:
        bitmap.fill_rect((255, 255, 255, 255), 0, 0, width, height)
        raw.FPDF_RenderPageBitmap(bitmap, page, 0, 0, width, height, 0, flags)
        if page.formenv and flags & raw.FPDF_ANNOT:
            raw.FPDF_FFLDraw(page.formenv, bitmap, page, 0, 0, width, height, 0, flags)
        return np.asarray(bitmap.to_numpy())


def preview(page: pdfium.PdfPage, flags: int = 0) -> Pixels:
    """A small picture in colour, which tells whether a change to the page shows."""
    zoom = _PREVIEW_SIDE / max(*page.get_size(), 1)
    width, height = (max(round(side * zoom), 1) for side in page.get_size())
    return draw(page, width, height, raw.FPDFBitmap_BGR, flags)


def _entries(holder: object, keys: Sequence[str]) -> Dictionary:
    return Dictionary({key: holder[key] for key in keys if isinstance(holder, Dictionary) and key in holder})
