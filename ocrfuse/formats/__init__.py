"""Read and write OCR files. A format's module is imported on first use, so this one loads fast."""

import importlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from ocrfuse.files.atomic import write_atomically
from ocrfuse.files.names import best_file, numbered_name, ocr_files, page_name
from ocrfuse.model import Document
from ocrfuse.model.errors import UsageError
from ocrfuse.model.tables import has_cells

__all__ = [
    "WRITERS",
    "Format",
    "best_file",
    "check_formats",
    "ocr_files",
    "output_paths",
    "page_name",
    "parts",
    "read",
    "render",
    "write",
]


@dataclass(frozen=True)
class Format:
    suffix: str
    module: str  # holds `render(document, *, glyphs, **options) -> bytes`
    options: Mapping[str, int] = field(default_factory=dict)
    one_page: bool = False
    one_table: bool = False


WRITERS: dict[str, Format] = {
    "alto": Format(".alto.xml", "alto.writer", {"version": 4}),
    "alto3": Format(".alto3.xml", "alto.writer", {"version": 3}),
    "alto2": Format(".alto2.xml", "alto.writer", {"version": 2}),
    "flat-alto": Format(".flat-alto.xml", "alto.flat", one_page=True),
    "page": Format(".page.xml", "page.writer", one_page=True),
    "hocr": Format(".hocr", "hocr.writer"),
    "txt": Format(".txt", "text"),
    "md": Format(".md", "markdown.writer"),
    "csv": Format(".csv", "csv", one_table=True),
    "svg": Format(".svg", "svg", one_page=True),
    "layout": Format(".layout.xml", "layout"),
}


def check_formats(names: Iterable[str]) -> None:
    for name in names:
        if name not in WRITERS:
            raise UsageError(f"unknown format {name!r}; the formats are {', '.join(WRITERS)}")


def read(path: str | Path | bytes, *, encoding: str | None = None) -> Document:
    """Read a file, or its bytes, in any known format. `encoding` serves where it declares none."""
    from ocrfuse.formats.reading import read_bytes, read_file

    return read_bytes(path, encoding) if isinstance(path, bytes) else read_file(Path(path), encoding)


def render(document: Document, format: str, *, glyphs: bool = False) -> bytes:
    """The bytes of one file. `glyphs` adds each character's box and alternatives where they are optional."""
    writer = _writer(format)
    if writer.one_page and len(document.pages) > 1:
        raise UsageError(f"a {format} file holds one page, and the document has {len(document.pages)}")
    module = importlib.import_module(f"{__name__}.{writer.module}")
    data: bytes = module.render(document, glyphs=glyphs, **writer.options)
    return data


def output_paths(document: Document, stem: Path, format: str) -> list[Path]:
    """The files that `write` makes."""
    return list(parts(document, stem, format))


def write(document: Document, stem: Path, format: str, *, glyphs: bool = False) -> list[Path]:
    """Write `stem` plus the format's suffix. A format for one page or one table gets a file for each."""
    files = parts(document, stem, format)
    for path, part in files.items():
        write_atomically(path, render(part, format, glyphs=glyphs))
    return list(files)


def parts(document: Document, stem: Path, format: str) -> dict[Path, Document]:
    """What goes in each of the files that `write` makes."""
    writer = _writer(format)
    if writer.one_table:
        tables = [replace(page, regions=[r]) for page in document.pages for r in page.regions if has_cells(r)]
        return {
            Path(f"{stem}.table{number}{writer.suffix}"): replace(document, pages=[page])
            for number, page in enumerate(tables, 1)
        }
    is_split = writer.one_page and len(document.pages) > 1
    pieces = [replace(document, pages=[page]) for page in document.pages] if is_split else [document]
    return {
        Path(numbered_name(str(stem), index, len(pieces)) + writer.suffix): piece
        for index, piece in enumerate(pieces)
    }


def _writer(name: str) -> Format:
    check_formats([name])
    return WRITERS[name]
