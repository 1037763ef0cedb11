"""What a run's folder remembers of each document, so that its files can be made again with no engines."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ocrfuse.config.job import OPERATING_KEYS, Job, with_absolute_paths
from ocrfuse.files.atomic import write_atomically
from ocrfuse.files.digests import fingerprint
from ocrfuse.model.errors import InputError
from ocrfuse.runfolder.store import STATE, Store

VERSION = 1


@dataclass(frozen=True, slots=True)
class StoredPage:
    """A page of a document."""

    name: str  # of its results, and for `results.load_kept`
    input: Path  # absolute
    index: int = 0  # within that file
    failed: bool = False  # a layout under its name is then from an earlier run


@dataclass(frozen=True)
class StoredDocument:
    """A document: its pages in order, and the settings that they were read with."""

    name: str
    pages: list[StoredPage]
    job: Job
    fused: bool = False  # by `ocrfuse fuse`, so that its pages' inputs are OCR files and not scans

    @property
    def settings(self) -> dict[str, object]:
        return with_absolute_paths(self.job.model_copy(update={"pages": []})).model_dump(
            exclude=OPERATING_KEYS
        )


def save_document(store: Store, document: StoredDocument) -> None:
    pages = [{"name": p.name, "input": p.input, "index": p.index, "failed": p.failed} for p in document.pages]
    entry = {"version": VERSION, "name": document.name, "settings": document.settings, "pages": pages}
    data = json.dumps(entry | ({"fused": True} if document.fused else {}), default=str).encode()
    path = store.folder / STATE / "documents" / f"{fingerprint(document.name)}.json"
    if not path.is_file() or path.read_bytes() != data:
        write_atomically(path, data, store.scratch)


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
            pages = [StoredPage(p["name"], Path(p["input"]), p["index"], p["failed"]) for p in entry["pages"]]
            # The strategy's plugin is not needed any more, and may be gone.
            settings = dict(entry["settings"], output=output)
            strategy = {"strategy": settings.pop("strategy")}
            job = Job.model_validate(settings).model_copy(update=strategy)
            yield StoredDocument(entry["name"], pages, job, entry.get("fused", False))
        except (OSError, ValueError, KeyError, TypeError):
            raise InputError(f"{path}: damaged or unreadable; run the same command again") from None
