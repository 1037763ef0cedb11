"""Read and write OCR files. A format is given as itself or, if it is built in, by its name."""

from dataclasses import replace
from pathlib import Path

from ocrfuse.files.atomic import write_atomically
from ocrfuse.files.names import numbered_name, ocr_files, page_name
from ocrfuse.formats.base import Format
from ocrfuse.formats.builtin import BUILT_IN, BuiltInFormat, holds
from ocrfuse.model import Document
from ocrfuse.model.copies import copy_page
from ocrfuse.model.errors import UsageError, plugin_failure
from ocrfuse.model.tables import has_cells

__all__ = ["ocr_files", "page_name", "parts", "read", "render", "write"]


def read(path: str | Path | bytes, *, encoding: str | None = None) -> Document:
    """Read a file, or its bytes, in any known format. `encoding` serves where it declares none."""
    from ocrfuse.formats.reading import read_bytes, read_file

    return read_bytes(path, encoding) if isinstance(path, bytes) else read_file(Path(path), encoding)


def render(document: Document, format: Format | str, *, glyphs: bool = False) -> bytes:
    kind = BUILT_IN[format] if isinstance(format, str) else format
    if holds(kind) == "page" and len(document.pages) > 1:
        raise UsageError(f"a {kind.name} file holds one page, and the document has {len(document.pages)}")
    if isinstance(kind, BuiltInFormat):
        return kind.render(document, glyphs)
    # A copy, so that a plugin's slip cannot reach the other formats' files.
    pages = [copy_page(page, glyphs=True) for page in document.pages]
    with plugin_failure(f"the format {kind.name}"):
        if not isinstance(
            data := kind.render(replace(document, pages=pages, steps=[*document.steps])), bytes
        ):
            raise TypeError(f"it must give bytes, not {type(data).__name__}")
    return data


def write(document: Document, stem: Path, format: Format | str, *, glyphs: bool = False) -> list[Path]:
    """Write `stem` plus the format's suffix. A format for one page or one table gets a file for each."""
    files = parts(document, stem, BUILT_IN[format] if isinstance(format, str) else format)
    for path, part in files.items():
        write_atomically(path, render(part, format, glyphs=glyphs))
    return list(files)


def parts(document: Document, stem: Path, kind: Format) -> dict[Path, Document]:
    """What goes in each of the files that `write` makes."""
    if holds(kind) == "table":
        tables = [replace(page, regions=[r]) for page in document.pages for r in page.regions if has_cells(r)]
        return {
            Path(f"{stem}.table{number}{kind.suffix}"): replace(document, pages=[page])
            for number, page in enumerate(tables, 1)
        }
    is_split = holds(kind) == "page" and len(document.pages) > 1
    pieces = [replace(document, pages=[page]) for page in document.pages] if is_split else [document]
    return {
        Path(numbered_name(str(stem), index, len(pieces)) + kind.suffix): piece
        for index, piece in enumerate(pieces)
    }
