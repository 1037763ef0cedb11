"""Data that is slow to build and the same for every run, kept in the user's cache folder."""

import contextlib
import marshal
from collections.abc import Callable
from importlib.metadata import version
from typing import TypeVar

from platformdirs import user_cache_path

from ocrfuse.formats.atomic import write_atomically
from ocrfuse.model.errors import OutputError

Plain = TypeVar("Plain")


def prepared(name: str, build: Callable[[], Plain]) -> Plain:
    """`name` must change with anything that `build` reads, and `build` must return built-in types.

    Where the folder cannot be written, each process builds its own.
    """
    path = user_cache_path("ocrfuse") / "prepared" / version("ocrfuse") / name
    with contextlib.suppress(OSError, EOFError, ValueError, TypeError):
        kept: Plain = marshal.loads(path.read_bytes())
        return kept
    built = build()
    with contextlib.suppress(OutputError):
        write_atomically(path, marshal.dumps(built))  # type: ignore[arg-type]
    return built
