"""`corrections.jsonl`: all that an operator did in a run's folder, an action to a line. It only grows."""

import json
import os
from collections.abc import Collection, Iterator, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from ocrfuse.files.atomic import write_atomically
from ocrfuse.model.errors import InputError, OutputError
from ocrfuse.runfolder.corrections.edits import AnyEdit

NAME = "corrections.jsonl"
FORMAT, VERSION = "ocrfuse-corrections", 3  # each version only adds kinds of edits
_EDITS = TypeAdapter(list[AnyEdit])


class Journal:
    """Only the holder of the folder's lock may add to it."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / NAME
        self._edits: dict[int, AnyEdit] = {}  # those in force
        self._by_page: dict[str, dict[int, AnyEdit]] = {}  # a page stays here when its edits are withdrawn
        self._changes: dict[str, dict[int, list[AnyEdit]]] = {}  # by page and entry: added or withdrawn
        self._actions: list[list[int]] = []
        self._last_id = 0
        self.length = 0  # in entries, so it changes with every action and every undoing
        self._version = VERSION
        self._load()

    @property
    def pages(self) -> Collection[str]:
        """Those that were ever corrected."""
        return self._by_page.keys()

    def __len__(self) -> int:
        return len(self._edits)

    def edits(self, page: str) -> list[AnyEdit]:
        return list(self._by_page.get(page, {}).values())

    def history(self, page: str) -> Iterator[list[AnyEdit]]:
        """Each list of edits that the page has ever had, the latest first."""
        edits = dict(self._by_page.get(page, {}))
        for changed in reversed(self._changes.get(page, {}).values()):
            yield [edits[id] for id in sorted(edits)]
            for edit in changed:
                if not edits.pop(edit.id, None):
                    edits[edit.id] = edit

    def last_action(self) -> list[int]:
        """The ids of the edits that undoing would withdraw."""
        in_force = ([id for id in ids if id in self._edits] for ids in reversed(self._actions))
        return next(filter(None, in_force), [])

    def add(self, edits: Sequence[AnyEdit]) -> None:
        """When this returns, the edits are on the disk."""
        numbered = [
            edit.model_dump(exclude_none=True) | {"id": id}
            for id, edit in enumerate(edits, start=self._last_id + 1)
        ]
        if any(edit.since > self._version for edit in edits):
            self._raise_version()
        self._append({"edits": numbered})

    def withdraw(self, ids: Sequence[int]) -> list[AnyEdit]:
        if edits := [self._edits[id] for id in ids if id in self._edits]:
            self._append({"withdraw": [edit.id for edit in edits]})
        return edits

    def _load(self) -> None:
        try:
            lines = _whole_lines(self.path.read_bytes()).split(b"\n")
        except FileNotFoundError:
            return
        except OSError as error:
            raise InputError(f"{self.path}: cannot be read: {error.strerror}") from None
        self._check_header(lines[0])
        for number, line in enumerate(lines[1:], start=2):
            try:
                if line.strip():
                    self._take(json.loads(line))
            except (ValueError, KeyError, TypeError):
                raise InputError(
                    f"{self.path}: line {number} is damaged: repair or remove that line"
                ) from None

    def _check_header(self, line: bytes) -> None:
        try:
            header = json.loads(line)
            known, newer = header["format"] == FORMAT, header["version"] > VERSION
            self._version = header["version"]
        except (ValueError, KeyError, TypeError):
            known = newer = False
        if not known:
            raise InputError(f"{self.path}: not a journal of ocrfuse's corrections: move it away")
        if newer:
            raise InputError(f"{self.path} was written by a newer ocrfuse: upgrade")

    def _take(self, entry: dict[str, Any]) -> None:
        self.length += 1
        if "withdraw" in entry:
            for id in entry["withdraw"]:
                if edit := self._edits.pop(id, None):
                    del self._by_page[edit.page][id]
                    self._note_change(edit)
            return
        edits = _EDITS.validate_python(entry["edits"])
        for edit in edits:
            if edit.id <= self._last_id:
                raise ValueError("ids must rise")
            self._last_id = edit.id
            self._edits[edit.id] = self._by_page.setdefault(edit.page, {})[edit.id] = edit
            self._note_change(edit)
        self._actions.append([edit.id for edit in edits])

    def _note_change(self, edit: AnyEdit) -> None:
        self._changes.setdefault(edit.page, {}).setdefault(self.length, []).append(edit)

    def _raise_version(self) -> None:
        """An older ocrfuse then asks for an upgrade, where it would call the new lines damaged."""
        try:
            self._start(self.path.read_bytes().partition(b"\n")[2])
        except OSError as error:
            raise OutputError(f"{self.path}: cannot be written: {error.strerror}") from None

    def _start(self, entries: bytes = b"") -> None:
        write_atomically(self.path, _line({"format": FORMAT, "version": VERSION}) + entries)
        _sync_folder(self.path.parent)
        self._version = VERSION

    def _append(self, entry: dict[str, Any]) -> None:
        entry = {"time": datetime.now(UTC).isoformat(timespec="seconds")} | entry
        try:
            if not self.path.exists():
                self._start()
            with self.path.open("r+b") as file:
                file.seek(-1, os.SEEK_END)
                if file.read(1) != b"\n":
                    whole = _whole_lines(self.path.read_bytes())
                    file.truncate(file.seek(len(whole)))
                    file.write(b"\n")
                file.write(_line(entry))
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise OutputError(f"{self.path}: cannot be written: {error.strerror}") from None
        self._take(entry)


def _line(entry: dict[str, Any]) -> bytes:
    # A page's name need not be valid UTF-8; the escape of a lone surrogate is JSON's own.
    return json.dumps(entry, ensure_ascii=False).encode(errors="backslashreplace") + b"\n"


def _whole_lines(data: bytes) -> bytes:
    """Without a last line that a crash tore, which was never reported as saved."""
    whole, _, tail = data.rpartition(b"\n")
    try:
        json.loads(tail)
    except ValueError:
        return whole
    return data


def _sync_folder(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
