"""Data that is slow to build and the same for every run, kept in the user's cache folder."""

import contextlib
import marshal
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TypeVar

from platformdirs import user_cache_path

from ocrfuse.files.atomic import write_atomically
from ocrfuse.files.digests import digest, fingerprint
from ocrfuse.model.errors import OutputError

PACKAGE = Path(__file__).parents[1]
KEPT = 4  # entries under one name, so that a few installs or models can take turns

Plain = TypeVar("Plain")


def prepared(name: str, build: Callable[[], Plain], *inputs: str) -> Plain:
    """`inputs` are the digests or versions of what `build` reads, and `build` must return built-in types.

    An entry is keyed by those and by the code that builds it, so a stale one is never served.
    Where the folder cannot be written, each process builds its own.
    """
    code = sys._getframe(1).f_code.co_filename
    folder = user_cache_path("ocrfuse") / "prepared" / name
    path = folder / fingerprint(inputs, _code_digest(Path(code).parent), sys.implementation.cache_tag)
    with contextlib.suppress(OSError, EOFError, ValueError, TypeError):
        kept: Plain = marshal.loads(path.read_bytes())
        return kept
    built = build()
    with contextlib.suppress(OutputError, OSError):
        write_atomically(path, marshal.dumps(built))  # type: ignore[arg-type]
        for old in sorted(folder.glob("[!.]*"), key=lambda entry: entry.stat().st_mtime_ns)[:-KEPT]:
            old.unlink()
    return built


@cache
def _code_digest(package: Path) -> str:
    """Of the caller's package and the text conventions, which are all that the builders use."""
    sources = [*package.glob("*.py"), *PACKAGE.glob("model/*.py")]
    return digest(b"".join(path.read_bytes() for path in sorted(sources)))
