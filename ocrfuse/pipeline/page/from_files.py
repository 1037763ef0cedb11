"""The readings of pages that exist only as OCR files. In `fuse`, it stands in for the first three steps."""

from collections.abc import Mapping
from pathlib import Path

from ocrfuse import formats
from ocrfuse.layout.matching.common_layout import best_layout
from ocrfuse.layout.matching.glyphs import glyphs_of
from ocrfuse.layout.matching.registration import has_geometry, is_same_page, register
from ocrfuse.model import Page
from ocrfuse.model.errors import InputError
from ocrfuse.pipeline.page.readings import LineReadings, PageReadings
from ocrfuse.pipeline.page.segment import Segmentation
from ocrfuse.vote.column import Voter


def read_files(files: Mapping[Voter, Path]) -> list[PageReadings]:
    """For each page of files that hold the same pages."""
    documents = {voter: formats.read(path) for voter, path in files.items()}
    if len({len(document.pages) for document in documents.values()}) > 1:
        counts = ", ".join(
            f"{files[voter]} has {len(document.pages)}" for voter, document in documents.items()
        )
        raise InputError(f"the numbers of pages differ: {counts}")
    result = []
    for pages in zip(*(document.pages for document in documents.values()), strict=True):
        _check_same_page(dict(zip(files.values(), (page.text for page in pages), strict=True)))
        result.append(_on_best_layout(dict(zip(files, pages, strict=True))))
    return result


def _check_same_page(texts: Mapping[Path, str]) -> None:
    for path, text in texts.items():
        others = [other for other in texts if other != path and texts[other].strip()]
        if others and not any(is_same_page(text, texts[other]) for other in others):
            raise InputError(
                f"{path} and {others[0]} are not the same page: they have almost no text in common"
            )


def _on_best_layout(sources: Mapping[Voter, Page]) -> PageReadings:
    pages = list(sources.values())
    # The result is in the coordinates of the first source that has any.
    first, *others = [page for page in pages if has_geometry(page)] or pages[:1]
    for page in others:
        register(page, first)
    owner, layout = list(sources.items())[best_layout(pages)]
    layout.image = layout.image or first.image
    readings = PageReadings(Segmentation(layout), [LineReadings(line) for line in layout.lines])
    readings.add_lines(owner, readings.lines, [glyphs_of(line.words) for line in layout.lines])
    for voter, page in sorted(sources.items(), key=lambda item: not has_geometry(item[1])):
        if voter != owner:
            readings.add_page(voter, page)
    return readings
