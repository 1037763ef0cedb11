"""What a run's folder remembers of each document, so that its files can be made again with no engines."""

import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path

from ocrfuse.config.job import OPERATING_KEYS, Job, with_absolute_paths
from ocrfuse.files.atomic import write_atomically
from ocrfuse.files.digests import fingerprint
from ocrfuse.files.scan_paths import file_name
from ocrfuse.formats.manifests.listing import Canvas, Json
from ocrfuse.model import Document, Page
from ocrfuse.model.errors import InputError
from ocrfuse.runfolder.results import load_kept
from ocrfuse.runfolder.store import STATE, Store

VERSION = 2  # it adds what a manifest says: `title`, `about` and each page's `canvas`, all optional


@dataclass(frozen=True, slots=True)
class StoredPage:
    """A page of a document."""

    name: str  # of its results, and for `results.load_kept`
    input: Path  # absolute
    index: int = 0  # within that file
    failed: bool = False  # a layout under its name is then from an earlier run
    canvas: Canvas | None = field(default=None, hash=False)  # where a IIIF manifest shows it


@dataclass(frozen=True)
class StoredDocument:
    """A document: its pages in order, and the settings that they were read with."""

    name: str
    pages: list[StoredPage]
    job: Job
    fused: bool = False  # by `ocrfuse fuse`, so that its pages' inputs are OCR files and not scans
    title: str | None = None  # from a METS file or a IIIF manifest
    about: Json = field(default_factory=dict)  # the description and rights in a IIIF manifest

    @property
    def settings(self) -> dict[str, object]:
        return with_absolute_paths(self.job.model_copy(update={"pages": []})).model_dump(
            exclude=OPERATING_KEYS
        )

    def kept_layouts(self) -> Iterator[Document]:
        """One at a time, since a book's glyphs fill much memory."""
        for stored in self.pages:
            layout = load_kept(self.job.output, stored.name)
            for page in layout.pages:
                page.image = page.image and file_name(page.image)  # its path holds only from its own files
            yield layout

    def kept_pages(self) -> Iterator[Page]:
        return (page for layout in self.kept_layouts() for page in layout.pages)


def save_document(store: Store, document: StoredDocument) -> None:
    pages = [_stated(asdict(page), "canvas") for page in document.pages]
    entry = {"version": VERSION, "name": document.name, "settings": document.settings, "pages": pages}
    entry |= {"fused": document.fused, "title": document.title, "about": document.about}
    data = json.dumps(_stated(entry, "fused", "title", "about"), default=str).encode()
    path = store.folder / STATE / "documents" / f"{fingerprint(document.name)}.json"
    if not path.is_file() or path.read_bytes() != data:
        write_atomically(path, data, store.scratch)


def _stated(entry: Json, *optional: str) -> Json:
    return {key: value for key, value in entry.items() if value or key not in optional}


def load_documents(output: Path) -> list[StoredDocument]:
    """The documents that any run has finished in this folder, by name."""
    if not (documents := sorted(_read_documents(output), key=lambda document: document.name)):
        raise InputError(f"{output}: not the folder of a finished `ocrfuse run`")
    return documents


def _read_documents(output: Path) -> Iterator[StoredDocument]:
    for path in (output / STATE / "documents").glob("*.json"):
        try:
            entry = json.loads(path.read_bytes())
            if entry["version"] > VERSION:
                raise InputError(f"{output} was written by a newer ocrfuse: upgrade")
            pages = [_stored_page(page) for page in entry["pages"]]
            # The plugins that these name may be gone.
            settings = dict(entry["settings"], output=output)
            unchecked = {key: settings.pop(key) for key in ("strategy", "format")}
            job = Job.model_validate(settings).model_copy(update=unchecked)
            optional = {key: entry[key] for key in entry.keys() & {"fused", "title", "about"}}
            yield StoredDocument(entry["name"], pages, job, **optional)
        except (OSError, ValueError, KeyError, TypeError):
            raise InputError(f"{path}: damaged or unreadable; run the same command again") from None


def _stored_page(entry: Json) -> StoredPage:
    canvas = Canvas(**entry["canvas"]) if "canvas" in entry else None
    return StoredPage(entry["name"], Path(entry["input"]), entry["index"], entry["failed"], canvas)
