"""Writes searchable PDFs. Neither way holds more than a few of a book's images in memory.

Both return notes for the user.
"""

import io
import tempfile
import warnings
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO

import pikepdf
from pypdfium2 import PdfiumError

from ocrfuse.formats.pdf import archival, signatures
from ocrfuse.formats.pdf.font import BlankFont
from ocrfuse.formats.pdf.hidden_text import remove_hidden_text
from ocrfuse.formats.pdf.labels import set_labels
from ocrfuse.formats.pdf.own_text import without_typed_words, without_words_on_text
from ocrfuse.formats.pdf.picture import add_picture
from ocrfuse.formats.pdf.text_layer import add_text, show_upright
from ocrfuse.formats.pdf.viewer import as_shown
from ocrfuse.model import Page
from ocrfuse.model.errors import InputError

BYTES_A_PART = 32 * 10**6
_VERSION = "1.5"  # for JPEG 2000

Scanned = tuple[Path, int, Page]  # an image file, the index of a page in it, and what was read there


def write_over_pdf(source: Path, pages: Iterable[Page], target: Path, *, pdfa: bool = False) -> list[str]:
    """An unsigned copy of `source`, with its bookmarks, metadata and permissions, and the text added."""
    if not source.is_file():
        raise InputError(f"{source}: no such file")
    try:
        with source.open("rb") as file, pikepdf.open(file) as pdf:
            font, replaced = BlankFont(pdf), 0
            for pdf_page, page in zip(pdf.pages, pages, strict=True):
                if page.words:  # where nothing was read, earlier OCR is all that there is
                    replaced += _give_text(pdf, pdf_page, page, font)
            font.finish()
            signatures.remove_signatures(pdf)
            locked = pdf.is_encrypted
            options = {"encryption": locked, "deterministic_id": not locked, "fix_metadata_version": False}
            note = f"earlier OCR was replaced on {replaced} page{'s' * (replaced > 1)}"
            return [note] * bool(replaced) + _finish(pdf, target, pdfa, options)
    except (pikepdf.PdfError, pikepdf.PasswordError, PdfiumError, ValueError, TypeError):
        raise InputError(
            f"{source}: the PDF is too damaged to copy, or has changed since it was read"
        ) from None


def _give_text(pdf: pikepdf.Pdf, pdf_page: pikepdf.Page, page: Page, font: BlankFont) -> bool:
    """Whether it takes the place of earlier OCR."""
    removal, added = remove_hidden_text(pdf, pdf_page), without_typed_words(page, pdf_page)
    if removal.left_text:
        with as_shown(pdf, pdf_page) as shown:
            added = without_words_on_text(added, shown)
    add_text(pdf, pdf_page, added, font)
    show_upright(pdf_page, page)
    return removal.took_text


def write_over_images(pages: Iterable[Scanned], target: Path, *, pdfa: bool = False) -> list[str]:
    """pikepdf keeps new images in memory, so they go to files in parts, which qpdf joins as it writes."""
    with tempfile.TemporaryDirectory(dir=target.parent) as folder:
        parts: list[Path] = []
        rest = iter(pages)
        for first in rest:
            parts.append(Path(folder, f"{len(parts)}.pdf").absolute())
            _write_part(chain([first], rest), parts[-1], pdfa)
        if len(parts) == 1 and not pdfa:
            parts[0].replace(target)
            return []
        # The job must not write the file itself: on a full disk it would stop short and say nothing.
        job = pikepdf.Job(["qpdf", "--empty", "--pages", *(f"--file={part}" for part in parts), "--", "-"])
        with job.create_pdf() as pdf:
            return _finish(pdf, target, pdfa, {"min_version": _VERSION, "deterministic_id": True})


def _write_part(pages: Iterator[Scanned], target: Path, pdfa: bool) -> None:
    with pikepdf.new() as pdf:
        font, held, labels = BlankFont(pdf), 0, []
        for path, index, page in pages:
            labels.append((page.label, page.number))
            pdf_page, size = add_picture(pdf, path, index, pdfa=pdfa)
            add_text(pdf, pdf_page, page, font)
            show_upright(pdf_page, page)
            if (held := held + size) > BYTES_A_PART:
                break
        set_labels(pdf, labels)
        font.finish()
        _save(pdf, target, min_version=_VERSION, deterministic_id=True)


def _finish(pdf: pikepdf.Pdf, target: Path, pdfa: bool, options: dict[str, Any]) -> list[str]:
    _save(pdf, target, **archival.prepare(pdf) if pdfa else options)
    return archival.check(target) if pdfa else []


def _save(pdf: pikepdf.Pdf, target: Path, **options: Any) -> None:
    # pikepdf warns a programmer of fields that have no form, though the input had none either.
    with target.open("wb") as file, warnings.catch_warnings(action="ignore"):
        sink: Any = _Sink(file)
        pdf.save(sink, **options)
        if sink.error:
            raise sink.error


class _Sink(io.BytesIO):
    """Keeps a write error for later, since one raised within qpdf can abort the process."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self.error: OSError | None = None

    def write(self, data: Any) -> int:
        try:
            if not self.error:
                self._file.write(data)
        except OSError as error:
            self.error = error
        return len(data)
