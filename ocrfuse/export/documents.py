"""The files that are made from a whole document, out of its kept layouts.

To add a format, write a `Maker`, enter it in `MAKERS`, and name it in `job.DOCUMENT_FORMATS`.
"""

import os
import shutil
from collections.abc import Callable, Collection, Iterator
from dataclasses import asdict
from functools import partial
from importlib.metadata import version
from pathlib import Path

from ocrfuse.config.job import Job
from ocrfuse.files.digests import fingerprint, stamp
from ocrfuse.files.scan_paths import file_name
from ocrfuse.model import Document, Page
from ocrfuse.model.errors import InputError, OutputError
from ocrfuse.runfolder.documents import StoredDocument, load_documents
from ocrfuse.runfolder.report import DocumentReport, PageReport
from ocrfuse.runfolder.results import kept_layout, load_kept
from ocrfuse.runfolder.store import ForeignFileError, Store

# Writes the document, as a file or a folder of files, to the path, which is in the scratch folder.
# It may return notes for the user.
Maker = Callable[[StoredDocument, Path], list[str] | None]


def _kept_layouts(document: StoredDocument) -> Iterator[Document]:
    """One at a time, since a book's glyphs fill much memory."""
    for stored in document.pages:
        layout = load_kept(document.job.output, stored.name)
        for page in layout.pages:
            page.image = page.image and file_name(page.image)  # its path holds only from the page's own files
        yield layout


def kept_pages(document: StoredDocument) -> Iterator[Page]:
    return (page for layout in _kept_layouts(document) for page in layout.pages)


def check_pdf_output(job: Job, source: Path) -> None:
    """Raise if the job may not make a PDF of this input."""
    if source.suffix.lower() == ".pdf" and not job.remove_signatures:
        from ocrfuse.formats.pdf.signatures import refuse_if_signed

        refuse_if_signed(source)


def _searchable_pdf(document: StoredDocument, target: Path, *, pdfa: bool = False) -> list[str]:
    from ocrfuse.formats.pdf.searchable import write_over_images, write_over_pdf

    if (source := document.pages[0].input).suffix.lower() == ".pdf":
        check_pdf_output(document.job, source)
        return write_over_pdf(source, kept_pages(document), target, pdfa=pdfa)
    pairs = zip(document.pages, kept_pages(document), strict=True)
    return write_over_images(
        ((stored.input, stored.index, page) for stored, page in pairs), target, pdfa=pdfa
    )


def _as_running_text(document: StoredDocument) -> Iterator[Page]:
    """Its pages, corrected by what only the whole document shows."""
    from ocrfuse.export.page_breaks import join_across_pages
    from ocrfuse.export.running_titles import with_running_titles_checked

    return join_across_pages(with_running_titles_checked(kept_pages(document)))


def _tei(document: StoredDocument, target: Path) -> None:
    from ocrfuse.formats.tei import render_tei

    pages = _as_running_text(document)
    target.write_bytes(render_tei(document.title or Path(document.name).name, document.job.lang[0], pages))


def _markdown(document: StoredDocument, target: Path) -> None:
    from ocrfuse.formats.markdown.writer import render_pages

    target.write_bytes(render_pages(_as_running_text(document)))


def _bnf_delivery(document: StoredDocument, target: Path) -> None:
    from ocrfuse.export.delivery import write_delivery

    write_delivery(document.name, _kept_layouts(document), document.job, target)


def _iiif(document: StoredDocument, target: Path) -> None:
    from ocrfuse.export.iiif import write_iiif

    write_iiif(document, kept_pages(document), target)


# By format: the file's suffix and its maker. They run in this order.
MAKERS: dict[str, tuple[str, Maker]] = {
    "pdf": (".pdf", _searchable_pdf),
    "pdfa": (".pdfa.pdf", partial(_searchable_pdf, pdfa=True)),
    "tei": (".tei.xml", _tei),
    "md": (".md", _markdown),
    "bnf": (".bnf", _bnf_delivery),
    "iiif": (".iiif", _iiif),
}


def write_document(store: Store, document: StoredDocument, inputs: Collection[Path] = ()) -> DocumentReport:
    """Make those of the job's document formats that are not up to date. `inputs` are never replaced."""
    report = DocumentReport()
    for suffix, make in (maker for kind, maker in MAKERS.items() if kind in document.job.format):
        name = document.name + suffix
        try:
            protected = [*inputs, *{stored.input for stored in document.pages}]
            report.notes += [f"{name}: {note}" for note in _write(store, document, name, make, protected)]
            report.outputs.append(name)
        except (InputError, ForeignFileError) as error:
            report.error, report.exit_code = f"{name} was not made: {error}", error.exit_code
    return report


def rewrite_documents(store: Store) -> dict[str, DocumentReport]:
    """Bring a finished run's documents up to date with its kept layouts, as after a correction."""
    return {document.name: write_document(store, document) for document in load_documents(store.folder)}


def _write(
    store: Store, document: StoredDocument, name: str, make: Maker, inputs: Collection[Path]
) -> list[str]:
    # A book that lacks a page would pass for a whole one.
    if failed := [stored.name for stored in document.pages if stored.failed]:
        raise InputError(f"page {failed[0]} failed" + f", and {len(failed) - 1} more" * (len(failed) > 1))
    stamps = [(stamp(store.folder / kept_layout(p.name)), stamp(p.input), p.index) for p in document.pages]
    listed = document.title, document.about, [p.canvas and asdict(p.canvas) for p in document.pages]
    recipe = fingerprint(document.settings, stamps, listed, version("ocrfuse"))
    if not document.job.force and store.finished(f"/{name}", recipe):
        return list(store.record(f"/{name}").get("notes", []))
    draft = store.scratch / os.urandom(8).hex()
    try:
        notes = make(document, draft) or []
        files = {f"{name}/{f.name}": f for f in sorted(draft.iterdir())} if draft.is_dir() else {name: draft}
        store.save(PageReport(f"/{name}", "", document.name), recipe, files, inputs)
        if notes:
            store.amend(f"/{name}", {}, {"notes": notes})
        return notes
    except OSError as error:
        raise OutputError(f"{store.folder / name}: cannot be written: {error.strerror or error}") from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)
        draft.unlink(missing_ok=True)
