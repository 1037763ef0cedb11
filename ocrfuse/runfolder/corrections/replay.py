"""A corrected page is the fused page with the journal's edits applied in order."""

from collections.abc import Iterable

from ocrfuse.layout.hyphens import mark_hyphenation
from ocrfuse.model import Box, Page
from ocrfuse.model.geometry import share_inside
from ocrfuse.runfolder.corrections.glyphs import relabel_glyph
from ocrfuse.runfolder.corrections.journal import Edit
from ocrfuse.runfolder.corrections.places import is_checked
from ocrfuse.runfolder.corrections.words import correct_words

_TRANSCRIBED = 0.5  # of an unread line's box


def replay(page: Page, edits: Iterable[Edit]) -> list[Edit]:
    """Change the page. Returns the edits that found no place on it."""
    unplaced = [edit for edit in edits if not _apply(page, edit)]
    for line in page.lines:
        for word in line.words:
            word.hyphenation = None
        if line.words:
            line.confidence = sum(word.confidence or 0 for word in line.words) / len(line.words)
    mark_hyphenation(page)
    _drop_transcribed(page)
    return unplaced


def _drop_transcribed(page: Page) -> None:
    """A line that could not be read is no longer missing once an operator has typed it in."""
    typed = [word.box for word in page.words if is_checked(word)]
    for region in page.regions:
        region.blocks = [
            block
            for block in region.blocks
            if not block.is_unread or sum(share_inside(block.box, box) for box in typed) < _TRANSCRIBED
        ]
    page.regions = [region for region in page.regions if region.blocks]


def size_of(page: Page) -> tuple[float, float] | None:
    return (page.width, page.height) if page.width and page.height else None


def _apply(page: Page, edit: Edit) -> bool:
    left, top, right, bottom = edit.box
    if edit.size and all(edit.size) and (size := size_of(page)) and size != edit.size:
        x, y = size[0] / edit.size[0], size[1] / edit.size[1]
        left, top, right, bottom = left * x, top * y, right * x, bottom * y
    box = Box(left, top, right, bottom)
    if edit.kind == "glyph":
        return relabel_glyph(page, box, edit.was, edit.text) is not None
    return correct_words(page, box, edit.was, edit.text)
