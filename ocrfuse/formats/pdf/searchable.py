"""Writes searchable PDFs. Neither way holds more than a few of a book's images in memory."""

import io
import tempfile
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO

import pikepdf

from ocrfuse.formats.pdf.font import BlankFont
from ocrfuse.formats.pdf.labels import set_labels
from ocrfuse.formats.pdf.picture import add_picture
from ocrfuse.formats.pdf.text_layer import add_text, show_upright
from ocrfuse.model import Page
from ocrfuse.model.errors import InputError

BYTES_A_PART = 32 * 10**6
_VERSION = "1.5"  # for JPEG 2000

Scanned = tuple[Path, int, Page]  # an image file, the index of a page in it, and what was read there


def write_over_pdf(source: Path, pages: Iterable[Page], target: Path) -> None:
    """A copy of `source`, with its bookmarks, metadata and permissions, and the text added."""
    if not source.is_file():
        raise InputError(f"{source}: no such file")
    try:
        with source.open("rb") as file, pikepdf.open(file) as pdf:
            font = BlankFont(pdf)
            for pdf_page, page in zip(pdf.pages, pages, strict=True):
                add_text(pdf, pdf_page, page, font)
                show_upright(pdf_page, page)
            font.finish()
            locked = pdf.is_encrypted
            _save(pdf, target, encryption=locked, deterministic_id=not locked, fix_metadata_version=False)
    except (pikepdf.PdfError, pikepdf.PasswordError, ValueError, TypeError):
        raise InputError(
            f"{source}: the PDF is too damaged to copy, or has changed since it was read"
        ) from None


def write_over_images(pages: Iterable[Scanned], target: Path) -> None:
    """pikepdf keeps new images in memory, so they go to files in parts, which qpdf joins as it writes."""
    with tempfile.TemporaryDirectory(dir=target.parent) as folder:
        parts: list[Path] = []
        rest = iter(pages)
        for first in rest:
            parts.append(Path(folder, f"{len(parts)}.pdf").absolute())
            _write_part(chain([first], rest), parts[-1])
        if len(parts) == 1:
            parts[0].replace(target)
            return
        # The job must not write the file itself: on a full disk it would stop short and say nothing.
        job = pikepdf.Job(["qpdf", "--empty", "--pages", *(f"--file={part}" for part in parts), "--", "-"])
        with job.create_pdf() as pdf:
            _save(pdf, target, min_version=_VERSION, deterministic_id=True)


def _write_part(pages: Iterator[Scanned], target: Path) -> None:
    with pikepdf.new() as pdf:
        font, held, labels = BlankFont(pdf), 0, []
        for path, index, page in pages:
            labels.append((page.label, page.number))
            pdf_page, size = add_picture(pdf, path, index)
            add_text(pdf, pdf_page, page, font)
            show_upright(pdf_page, page)
            if (held := held + size) > BYTES_A_PART:
                break
        set_labels(pdf, labels)
        font.finish()
        _save(pdf, target, min_version=_VERSION, deterministic_id=True)


def _save(pdf: pikepdf.Pdf, target: Path, **options: Any) -> None:
    with target.open("wb") as file:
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
