"""The files that are made from a whole document, out of its kept layouts."""

import os
import shutil
from collections.abc import Collection
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path

from ocrfuse.export import makers
from ocrfuse.files.digests import fingerprint, stamp
from ocrfuse.formats import render
from ocrfuse.formats.base import Format
from ocrfuse.formats.builtin import BuiltInFormat
from ocrfuse.model import Document
from ocrfuse.model.errors import EngineError, InputError, OutputError
from ocrfuse.runfolder.documents import StoredDocument, load_documents
from ocrfuse.runfolder.report import DocumentReport, PageReport
from ocrfuse.runfolder.results import kept_layout
from ocrfuse.runfolder.store import ForeignFileError, Store


def write_document(store: Store, document: StoredDocument, inputs: Collection[Path] = ()) -> DocumentReport:
    """Make those of the job's document formats that are not up to date. `inputs` are never replaced."""
    report = DocumentReport()
    for kind in document.job.formats(per_document=True):
        name = document.name + kind.suffix
        try:
            protected = [*inputs, *{stored.input for stored in document.pages}]
            report.notes += [f"{name}: {note}" for note in _write(store, document, name, kind, protected)]
            report.outputs.append(name)
        except (InputError, EngineError, ForeignFileError) as error:
            report.error, report.exit_code = f"{name} was not made: {error}", error.exit_code
    return report


def rewrite_documents(store: Store) -> dict[str, DocumentReport]:
    """Bring a finished run's documents up to date with its kept layouts, as after a correction."""
    return {document.name: write_document(store, document) for document in load_documents(store.folder)}


def _make(kind: Format, document: StoredDocument, target: Path) -> list[str]:
    """Returns notes for the user."""
    if isinstance(kind, BuiltInFormat):
        return getattr(makers, kind.name)(document, target) or []
    steps = next(document.kept_layouts()).steps
    target.write_bytes(render(Document(list(makers.as_running_text(document)), steps), kind))
    return []


def _write(
    store: Store, document: StoredDocument, name: str, kind: Format, inputs: Collection[Path]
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
        notes = _make(kind, document, draft)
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
