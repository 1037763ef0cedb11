"""Combine OCR engines into one reading with fewer errors than any of them.

import ocrfuse
report = ocrfuse.run("scans", lang="fr", output="out")
print(report.estimated_accuracy)
"""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ocrfuse import formats
from ocrfuse.config.formats import format_named
from ocrfuse.formats import read
from ocrfuse.model import Document
from ocrfuse.model.errors import OcrfuseError, UsageError

if TYPE_CHECKING:
    from ocrfuse.pipeline.memory.recogniser import Recogniser
    from ocrfuse.runfolder.report import Report

__all__ = ["Document", "OcrfuseError", "Recogniser", "fuse", "fuse_documents", "read", "render", "run"]

_Path = str | Path

# ONNX Runtime reads this once, when anything first imports it. Every process of a run comes here before that.
os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")


def run(
    pages: _Path | Iterable[_Path] | None = None, *, config: _Path | None = None, **settings: Any
) -> "Report":
    """Do what `ocrfuse run` does. The settings are the keys of a configuration file, and win over `config`.

    A page that fails is listed in the report; only what stops the whole run is raised.
    """
    from ocrfuse.config.loading import build_job
    from ocrfuse.pipeline.batch.scans import run_job

    if pages is not None:
        settings["pages"] = [pages] if isinstance(pages, _Path) else list(pages)
        if not settings["pages"]:
            raise UsageError("the list of pages is empty")
    return run_job(build_job(settings, Path(config) if config else None))


def fuse(sources: Iterable[_Path], **settings: Any) -> "Report":
    """Do what `ocrfuse fuse` does."""
    from ocrfuse.config.loading import build_job
    from ocrfuse.pipeline.batch.files import fuse_files

    return fuse_files(build_job(settings | {"vote_with": list(sources)}))


def fuse_documents(
    documents: Mapping[str, Document | None], *, config: _Path | None = None, **settings: Any
) -> Document:
    """Vote between named readings of the same pages. The result has the coordinates of the first."""
    from ocrfuse.pipeline.memory import fusing

    return fusing.fuse_documents(documents, config, settings)


def render(document: Document, format: str, *, glyphs: bool = False) -> bytes:
    """The bytes of one file. `glyphs` adds each character's box and alternatives where they are optional."""
    return formats.render(document, format_named(format), glyphs=glyphs)


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        """`Recogniser` brings NumPy and the whole pipeline, which `import ocrfuse` must not wait for."""
        if name != "Recogniser":
            raise AttributeError(f"module 'ocrfuse' has no attribute {name!r}")
        from ocrfuse.pipeline.memory.recogniser import Recogniser

        return Recogniser
