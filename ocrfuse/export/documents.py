"""The files that are made from a whole document, out of its kept layouts.

To add a format, write a `Maker`, enter it in `MAKERS`, and name it in `job.DOCUMENT_FORMATS`.
"""

import os
import shutil
from collections.abc import Callable, Collection, Iterator
from importlib.metadata import version
from pathlib import Path

from ocrfuse.files.digests import fingerprint, stamp
from ocrfuse.model import Page
from ocrfuse.model.errors import InputError, OutputError
from ocrfuse.runfolder.documents import StoredDocument, load_documents
from ocrfuse.runfolder.report import DocumentReport, PageReport
from ocrfuse.runfolder.results import kept_layout, load_kept
from ocrfuse.runfolder.store import ForeignFileError, Store

# Writes the document, as a file or a folder of files, to the path, which is in the scratch folder.
Maker = Callable[[StoredDocument, Path], None]


def kept_pages(volume: StoredDocument) -> Iterator[Page]:
    """One at a time, since a book's glyphs fill much memory."""
    for leaf in volume.pages:
        yield load_kept(volume.job.output, leaf.name).pages[0]


def _searchable_pdf(volume: StoredDocument, target: Path) -> None:
    from ocrfuse.formats.pdf.searchable import write_over_images, write_over_pdf

    if (source := volume.pages[0].input).suffix.lower() == ".pdf":
        write_over_pdf(source, kept_pages(volume), target)
    else:
        pairs = zip(volume.pages, kept_pages(volume), strict=True)
        write_over_images(((leaf.input, leaf.index, page) for leaf, page in pairs), target)


def _tei(volume: StoredDocument, target: Path) -> None:
    from ocrfuse.export.page_breaks import join_across_pages
    from ocrfuse.formats.tei import render_tei

    pages = join_across_pages(kept_pages(volume))
    target.write_bytes(render_tei(Path(volume.name).name, volume.job.lang[0], pages))


def _bnf_delivery(volume: StoredDocument, target: Path) -> None:
    from ocrfuse.export.delivery import write_delivery

    layouts = (load_kept(volume.job.output, leaf.name) for leaf in volume.pages)
    write_delivery(volume.name, layouts, volume.job, target)


# By format: the file's suffix and its maker. They run in this order.
MAKERS: dict[str, tuple[str, Maker]] = {
    "pdf": (".pdf", _searchable_pdf),
    "tei": (".tei.xml", _tei),
    "bnf": (".bnf", _bnf_delivery),
}


def write_document(store: Store, volume: StoredDocument, inputs: Collection[Path] = ()) -> DocumentReport:
    """Make those of the job's document formats that are not up to date. `inputs` are never replaced."""
    report = DocumentReport()
    for suffix, make in (maker for kind, maker in MAKERS.items() if kind in volume.job.format):
        name = volume.name + suffix
        try:
            _write(store, volume, name, make, [*inputs, *{leaf.input for leaf in volume.pages}])
            report.outputs.append(name)
        except (InputError, ForeignFileError) as error:
            report.error, report.exit_code = f"{name} was not made: {error}", error.exit_code
    return report


def rewrite_documents(store: Store) -> dict[str, DocumentReport]:
    """Bring a finished run's documents up to date with its kept layouts, as after a correction."""
    return {volume.name: write_document(store, volume) for volume in load_documents(store.folder)}


def _write(store: Store, volume: StoredDocument, name: str, make: Maker, inputs: Collection[Path]) -> None:
    # A book that lacks a page would pass for a whole one.
    if failed := [leaf.name for leaf in volume.pages if leaf.failed]:
        raise InputError(f"page {failed[0]} failed" + f", and {len(failed) - 1} more" * (len(failed) > 1))
    stamps = [(stamp(store.folder / kept_layout(p.name)), stamp(p.input), p.index) for p in volume.pages]
    recipe = fingerprint(volume.settings, stamps, version("ocrfuse"))
    if not volume.job.force and store.finished(f"/{name}", recipe):
        return
    draft = store.scratch / os.urandom(8).hex()
    try:
        make(volume, draft)
        files = {f"{name}/{f.name}": f for f in sorted(draft.iterdir())} if draft.is_dir() else {name: draft}
        store.save(PageReport(f"/{name}", "", volume.name), recipe, files, inputs)
    except OSError as error:
        raise OutputError(f"{store.folder / name}: cannot be written: {error.strerror or error}") from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)
        draft.unlink(missing_ok=True)
