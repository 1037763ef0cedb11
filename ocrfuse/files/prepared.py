"""Data that is slow to build and the same for every run, kept in the user's cache folder."""

import contextlib
import marshal
import sys
import zlib
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import TypeVar

from platformdirs import user_cache_path

from ocrfuse.files.atomic import write_atomically
from ocrfuse.files.digests import digest, fingerprint
from ocrfuse.model.errors import OutputError

PACKAGE = Path(__file__).parents[1]
KEPT = 4  # entries under one name, so that a few installs or models can take turns
_CHECKSUM_BYTES = 4

Plain = TypeVar("Plain")


def prepared(name: str, build: Callable[[], Plain], *, key: Sequence[str]) -> Plain:
    """Return what `build` does, which must be of built-in types, from the cache if it is there and intact.

    `key` holds the digests or versions of all that `build` reads and runs, so a stale entry is never served.
    Where the folder cannot be written, each process builds its own.
    """
    folder = user_cache_path("ocrfuse") / "prepared" / name
    path = folder / fingerprint(key, sys.implementation.cache_tag)
    with contextlib.suppress(OSError, EOFError):
        entry = memoryview(path.read_bytes())
        if entry[:_CHECKSUM_BYTES] == _checksum(entry[_CHECKSUM_BYTES:]):
            kept: Plain = marshal.loads(entry[_CHECKSUM_BYTES:])
            return kept
    built = build()
    data = marshal.dumps(built)  # type: ignore[arg-type]
    with contextlib.suppress(OutputError, OSError):
        write_atomically(path, _checksum(data) + data)
        for old in sorted(folder.glob("[!.]*"), key=lambda entry: entry.stat().st_mtime_ns)[:-KEPT]:
            old.unlink()
    return built


@cache
def code_digest(module_file: str) -> str:
    """Digest a module's package and the text conventions, which are all the code that builders use."""
    sources = [*Path(module_file).parent.glob("*.py"), *PACKAGE.glob("model/*.py")]
    return digest(b"".join(path.read_bytes() for path in sorted(sources)))


def _checksum(data: bytes | memoryview) -> bytes:
    """A CRC, since every start reads every entry, and a digest would take longer than the loading."""
    return zlib.crc32(data).to_bytes(_CHECKSUM_BYTES)
