"""The output folder: results, and under `.ocrfuse` a record of what ocrfuse wrote there and from what."""

import errno
import json
import os
import shutil
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any, Self

from filelock import FileLock, Timeout

from ocrfuse.files.atomic import write_atomically
from ocrfuse.files.digests import digest, file_identity, fingerprint
from ocrfuse.model.errors import InputError, OutputError
from ocrfuse.runfolder.cache import Cache
from ocrfuse.runfolder.damage import is_damaged
from ocrfuse.runfolder.report import PageReport, some_names

VERSION = 1
STATE = ".ocrfuse"
_DAMAGED = f"{STATE}/damaged"
# These are the fault of one name; other names can still be written.
_BAD_NAME = {errno.ENAMETOOLONG, errno.ENOTDIR, errno.EEXIST, errno.EILSEQ}


class ForeignFileError(OutputError):
    """Stops one page, where any other failure to write stops the run."""


def open_cache(output: Path, *, refresh: bool = False) -> Cache:
    return Cache(output / STATE / "cache", output / STATE / "scratch", refresh=refresh)


def is_own_document(path: Path) -> bool:
    """Whether a run wrote this file from a whole document, in any output folder."""
    path = path.resolve()
    return any(
        _record_path(folder, f"/{path.relative_to(folder).as_posix()}").exists() for folder in path.parents
    )


class Store:
    """Use it as a context manager: it holds the folder's lock, which dies with the process.

    A page's record goes by the page's name, and any other file's by `/` and the file's name.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.scratch = folder / STATE / "scratch"
        self._lock = FileLock(folder / STATE / "lock", blocking=False)
        self._edited: set[str] = set()
        self._repaired: set[str] = set()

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
            self._lock.release()
            raise OutputError(f"{self.folder}: cannot be written: {error.strerror}") from None
        return self

    def __exit__(self, *_: object) -> None:
        self._lock.release()

    @property
    def notes(self) -> list[str]:
        """What was found of files that are no longer as ocrfuse wrote them."""
        found = {
            f"damaged, and made again (what was left is in {self.folder / _DAMAGED})": self._repaired,
            "changed since ocrfuse wrote it, and kept (delete a file to have it made again)": self._edited,
        }
        return [f"{what}: {some_names(sorted(files))}" for what, files in found.items() if files]

    def finished(self, name: str, recipe: str) -> PageReport | None:
        """The page's report, if it was made from the same input and settings and its files are whole."""
        record = self.record(name)
        try:
            report = PageReport(**record["report"])
            if record["recipe"] != recipe or report.status != "done":
                return None
            if not all((self.folder / file).is_file() for file in record["needs"]):
                return None
            changed = [f for f in record["needs"] if digest(self.folder / f) not in record["files"][f]]
            if any(is_damaged(self.folder / file) for file in changed):
                return None
        except (KeyError, TypeError, OSError):
            return None
        self._edited.update(changed)
        return report

    def claim(self, name: str, files: Mapping[str, bytes]) -> None:
        """Start a lost record again: files with these contents are ocrfuse's own."""
        self._write_record(name, {"files": {file: [digest(content)] for file, content in files.items()}})

    def save(
        self,
        report: PageReport,
        recipe: str,
        files: Mapping[str, bytes | Path],
        inputs: Collection[Path] = (),
        *,
        complete: tuple[str, ...] = (),
    ) -> None:
        """Write one page's files, unless one is foreign or among the `inputs`.

        A `Path` is a finished file in the scratch folder, to be moved. The page's earlier files that
        end in a `complete` suffix, and are not among the `files`, are removed unless someone changed them.
        """
        owned = self._prune(self._replace(report.name, files, inputs, {}), files, complete)
        report.outputs = [name for name in files if not name.startswith(f"{STATE}/")]
        self._write_record(
            report.name, {"files": owned, "needs": list(files), "recipe": recipe, "report": asdict(report)}
        )

    def amend(
        self,
        name: str,
        files: Mapping[str, bytes | Path],
        notes: Mapping[str, Any] = {},
        *,
        complete: tuple[str, ...] = (),
    ) -> None:
        """Replace a page's files, as after a correction. It stays finished, so the next run keeps them.

        The `notes` enter its record once the files are whole. `complete` is as for `save`.
        """
        record = self.record(name)
        owned = self._prune(self._replace(name, files, (), record), files, complete)
        if "needs" in record:
            others = (file for file in record["needs"] if not file.endswith(complete))
            record["needs"] = [*others, *(file for file in files if file.endswith(complete))]
        self._write_record(name, record | {**notes, "files": owned})

    def _prune(
        self, owned: dict[str, list[str]], wanted: Collection[str], suffixes: tuple[str, ...]
    ) -> dict[str, list[str]]:
        """Returns what the record still owns."""
        for file in [file for file in owned if file.endswith(suffixes) and file not in wanted]:
            path = self.folder / file
            with suppress(OSError):
                if not path.is_symlink() and path.is_file() and digest(path) in owned[file]:
                    path.unlink()
                    del owned[file]
        return owned

    def _replace(
        self,
        name: str,
        files: Mapping[str, bytes | Path],
        inputs: Collection[Path],
        meanwhile: dict[str, Any],
    ) -> dict[str, list[str]]:
        """Returns the digests of all the files that the record then owns."""
        owned: dict[str, list[str]] = self.record(name).get("files", {})
        digests = {file: digest(content) for file, content in files.items()}
        identities = set(map(file_identity, inputs)) - {None}
        try:
            damaged = []
            for file, new in digests.items():
                if not self._is_intact(file, new, owned.get(file, []), identities):
                    damaged.append(file)
            for file in damaged:
                self._put_aside(file)
            # Claim the old and the new contents first, so that a kill at any point leaves no file unclaimed.
            claims = {file: [*owned.get(file, []), new] for file, new in digests.items()}
            self._write_record(name, meanwhile | {"files": owned | claims})
            for file, content in files.items():
                if isinstance(content, Path):
                    _move(content, self.folder / file)
                else:
                    write_atomically(self.folder / file, content, self.scratch)
        except OSError as error:
            kind = ForeignFileError if error.errno in {*_BAD_NAME, errno.EACCES} else OutputError
            raise kind(f"{self.folder / file}: cannot be written: {error.strerror}") from None
        except OutputError as error:
            if getattr(error.__cause__, "errno", None) in _BAD_NAME:
                raise ForeignFileError(str(error)) from None
            raise
        return owned | {file: [new] for file, new in digests.items()}

    def _is_intact(self, file: str, new: str, owned: list[str], inputs: Collection[object]) -> bool:
        """False for a damaged file of ocrfuse's. Raises for a file that may not be replaced."""
        if not os.path.lexists(path := self.folder / file):
            return True
        if path.is_file() and file_identity(path) in inputs:
            raise ForeignFileError(f"{path} is an input, so it stays: choose another -o")
        if path.is_file() and not path.is_symlink():
            if digest(path) in [new, *owned]:
                return True
            if (owned or file.startswith(f"{STATE}/")) and is_damaged(path):
                return False
        cause = "was changed after ocrfuse wrote it" if owned else "was not written by ocrfuse"
        raise ForeignFileError(f"{path} {cause}, so it stays: move it away, or choose another -o")

    def _put_aside(self, file: str) -> None:
        """A person may have edited the file before it was damaged, so what is left of it is kept."""
        path = self.folder / file
        _move(path, self.folder / _DAMAGED / digest(path)[:8] / path.name)
        self._repaired.add(file)

    def record(self, name: str) -> dict[str, Any]:
        path = _record_path(self.folder, name)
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
            _record_path(self.folder, name), json.dumps({"version": VERSION} | record).encode(), self.scratch
        )


def _record_path(folder: Path, name: str) -> Path:
    key = fingerprint(name)
    return folder / STATE / "records" / key[:2] / f"{key[2:]}.json"


def _move(draft: Path, path: Path) -> None:
    with draft.open("rb") as file:
        os.fsync(file.fileno())
    path.parent.mkdir(parents=True, exist_ok=True)
    draft.replace(path)
