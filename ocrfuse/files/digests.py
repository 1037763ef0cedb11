"""Short values that change when a file or a setting does."""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any


def digest(content: bytes | memoryview | Path) -> str:
    """SHA-256, in hexadecimal."""
    if not isinstance(content, Path):
        return hashlib.sha256(content).hexdigest()
    with content.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def fingerprint(*parts: Any) -> str:
    """Run folders name their records by this, so it must never change."""
    return digest(json.dumps(parts, sort_keys=True, default=str).encode())[:32]


def stamp(path: Path) -> list[Any]:
    """Changes when the file does, without reading it."""
    try:
        status = path.stat()
    except OSError:
        return [path.name]
    return [path.name, status.st_size, status.st_mtime_ns]


def file_identity(path: Path) -> tuple[int, int] | None:
    """The same for all the names of one file; None if there is none."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino


def stamped(settings: Iterable[tuple[str, object]]) -> dict[str, object]:
    """The settings, with the stamp of each file that they name in place of its path."""
    return {key: stamp(value) if isinstance(value, Path) else value for key, value in settings}
