"""The output folder: results, and under `.ocrfuse` a record of what ocrfuse wrote there and from what."""

import hashlib
import json
import shutil
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any, Self

from filelock import FileLock, Timeout

from ocrfuse.formats.atomic import write_atomically
from ocrfuse.model.errors import InputError, OutputError
from ocrfuse.pipeline.cache import Cache, fingerprint
from ocrfuse.pipeline.report import PageReport

VERSION = 1
STATE = ".ocrfuse"


class ForeignFileError(OutputError):
    """Stops one page, where any other failure to write stops the run."""


def open_cache(output: Path, *, refresh: bool = False) -> Cache:
    return Cache(output / STATE / "cache", output / STATE / "scratch", refresh=refresh)


class Store:
    """Use it as a context manager: it holds the folder's lock, which dies with the process."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.scratch = folder / STATE / "scratch"
        self._lock = FileLock(folder / STATE / "lock", blocking=False)

    def __enter__(self) -> Self:
        try:
            self.scratch.parent.mkdir(parents=True, exist_ok=True)
            self._lock.acquire()
            shutil.rmtree(self.scratch, ignore_errors=True)
            self.scratch.mkdir(exist_ok=True)
        except Timeout:
            raise OutputError(
                f"{self.folder}: another ocrfuse is writing here; wait for it, or choose another -o"
            ) from None
        except OSError as error:
            raise OutputError(f"{self.folder}: cannot be written: {error.strerror}") from None
        return self

    def __exit__(self, *_: object) -> None:
        self._lock.release()

    def finished(self, name: str, recipe: str) -> PageReport | None:
        """The page's report, if it was made whole from the same input and settings and its files are there."""
        record = self._record(name)
        if record.get("recipe") != recipe or record["report"]["status"] != "done":
            return None
        report = PageReport(**record["report"])
        return report if all((self.folder / name).is_file() for name in record["needs"]) else None

    def save(self, report: PageReport, recipe: str, files: Mapping[str, bytes | Path]) -> None:
        """Write one page's files. A `Path` is a finished file in the scratch folder, to be moved."""
        owned: dict[str, list[str]] = self._record(report.name).get("files", {})
        digests = {name: _digest(content) for name, content in files.items()}
        for name, digest in digests.items():
            path = self.folder / name
            if path.exists() and (path.is_dir() or _digest(path) not in [digest, *owned.get(name, [])]):
                cause = (
                    "was changed after ocrfuse wrote it" if name in owned else "was not written by ocrfuse"
                )
                raise ForeignFileError(f"{path} {cause}, so it stays: move it away, or choose another -o")
        # Claim both the old and the new contents first, so that a kill at any point leaves no file unclaimed.
        self._write_record(
            report.name, {"files": owned | {n: [*owned.get(n, []), d] for n, d in digests.items()}}
        )
        for name, content in files.items():
            if isinstance(content, Path):
                (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
                content.replace(self.folder / name)
            else:
                write_atomically(self.folder / name, content, self.scratch)
        report.outputs = [name for name in files if not name.startswith(STATE)]
        owned |= {name: [digest] for name, digest in digests.items()}
        self._write_record(
            report.name, {"files": owned, "needs": list(files), "recipe": recipe, "report": asdict(report)}
        )

    def _record(self, name: str) -> dict[str, Any]:
        path = self._record_path(name)
        try:
            record: dict[str, Any] = json.loads(path.read_bytes())
            newer = record["version"] > VERSION
        except (OSError, ValueError, KeyError, TypeError):
            return {}
        if newer:
            raise InputError(f"{self.folder} was written by a newer ocrfuse: upgrade, or choose another -o")
        return record

    def _write_record(self, name: str, record: dict[str, Any]) -> None:
        write_atomically(
            self._record_path(name), json.dumps({"version": VERSION} | record).encode(), self.scratch
        )

    def _record_path(self, name: str) -> Path:
        key = fingerprint(name)
        return self.folder / STATE / "records" / key[:2] / f"{key[2:]}.json"


def _digest(content: bytes | Path) -> str:
    if isinstance(content, bytes):
        return hashlib.sha256(content).hexdigest()
    with content.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
