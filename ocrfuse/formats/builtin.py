"""The built-in output formats, as an ordinary plugin. A format's module is imported on first use."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import pluggy

from ocrfuse.formats.base import Format
from ocrfuse.model import Document
from ocrfuse.model.errors import UsageError


@dataclass(frozen=True)
class BuiltInFormat(Format):
    """In a run, one that is `per_document` is made by the function of its name in `export/makers.py`."""

    render: Callable[..., bytes]  # it also takes `glyphs`
    holds: Literal["pages", "page", "table"] = "pages"  # in one file


def _in(module: str, **options: int) -> Callable[..., bytes]:
    def render(document: Document, glyphs: bool = False) -> bytes:
        writer = importlib.import_module(f"{__package__}.{module}")
        return bytes(writer.render(document, glyphs=glyphs, **options))

    return render


def needs_scans(document: Document, glyphs: bool = False) -> bytes:
    raise UsageError("this format needs the scans: use `ocrfuse run`")


BUILT_IN = {
    kind.name: kind
    for kind in (
        BuiltInFormat("alto", ".alto.xml", _in("alto.writer", version=4)),
        BuiltInFormat("alto3", ".alto3.xml", _in("alto.writer", version=3)),
        BuiltInFormat("alto2", ".alto2.xml", _in("alto.writer", version=2)),
        BuiltInFormat("flat-alto", ".flat-alto.xml", _in("alto.flat"), "page"),
        BuiltInFormat("page", ".page.xml", _in("page.writer"), "page"),
        BuiltInFormat("hocr", ".hocr", _in("hocr.writer")),
        BuiltInFormat("txt", ".txt", _in("text")),
        BuiltInFormat("csv", ".csv", _in("csv"), "table"),
        BuiltInFormat("svg", ".svg", _in("svg"), "page"),
        BuiltInFormat("layout", ".layout.xml", _in("layout")),
        BuiltInFormat("pdf", ".pdf", needs_scans, per_document=True),
        BuiltInFormat("pdfa", ".pdfa.pdf", needs_scans, per_document=True),
        BuiltInFormat("tei", ".tei.xml", needs_scans, per_document=True),
        BuiltInFormat("md", ".md", _in("markdown.writer"), per_document=True),
        BuiltInFormat("bnf", ".bnf", needs_scans, per_document=True),
        BuiltInFormat("iiif", ".iiif", needs_scans, per_document=True),
    )
}


def holds(kind: Format) -> str:
    return kind.holds if isinstance(kind, BuiltInFormat) else "pages" if kind.per_document else "page"


@pluggy.HookimplMarker("ocrfuse")
def ocrfuse_formats() -> list[Format]:
    return [*BUILT_IN.values()]
