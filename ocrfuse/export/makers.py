"""A function for each built-in format of whole documents, under that format's name.

Each writes a file or a folder of files to `target`, and may return notes for the user.
"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from ocrfuse.config.job import Job
from ocrfuse.export.page_breaks import join_across_pages
from ocrfuse.export.running_titles import with_running_titles_checked
from ocrfuse.formats.catchwords import with_catchwords_checked
from ocrfuse.model import Page
from ocrfuse.runfolder.documents import StoredDocument


def as_running_text(document: StoredDocument) -> Iterator[Page]:
    """Its pages, corrected by what only the whole document shows."""
    return join_across_pages(with_catchwords_checked(with_running_titles_checked(document.kept_pages())))


def check_pdf_output(job: Job, source: Path) -> None:
    """Raise if the job may not make a PDF of this input."""
    if source.suffix.lower() == ".pdf" and not job.remove_signatures:
        from ocrfuse.formats.pdf.signatures import refuse_if_signed

        refuse_if_signed(source)


def pdf(document: StoredDocument, target: Path, *, pdfa: bool = False) -> list[str]:
    from ocrfuse.formats.pdf.searchable import write_over_images, write_over_pdf

    if (source := document.pages[0].input).suffix.lower() == ".pdf":
        check_pdf_output(document.job, source)
        return write_over_pdf(source, document.kept_pages(), target, pdfa=pdfa)
    pairs = zip(document.pages, document.kept_pages(), strict=True)
    scans = ((stored.input, stored.index, page) for stored, page in pairs)
    return write_over_images(scans, target, pdfa=pdfa)


pdfa = partial(pdf, pdfa=True)


def tei(document: StoredDocument, target: Path) -> None:
    from ocrfuse.formats.tei import render_tei

    title = document.title or Path(document.name).name
    target.write_bytes(render_tei(title, document.job.lang[0], as_running_text(document)))


def md(document: StoredDocument, target: Path) -> None:
    from ocrfuse.formats.markdown.writer import render_pages

    target.write_bytes(render_pages(as_running_text(document)))


def bnf(document: StoredDocument, target: Path) -> None:
    from ocrfuse.export.delivery import write_delivery

    write_delivery(document.name, document.kept_layouts(), document.job, target)


def iiif(document: StoredDocument, target: Path) -> None:
    from ocrfuse.export.iiif import write_iiif

    write_iiif(document, target)
