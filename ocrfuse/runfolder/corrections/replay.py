"""A corrected page is the fused page with the journal's edits applied in order."""

from collections.abc import Iterable

from ocrfuse.layout.hyphens import mark_hyphenation
from ocrfuse.model import Area, Box, Page
from ocrfuse.model.geometry import share_inside
from ocrfuse.model.roles import BLANK_BODY, BLANK_PAGE
from ocrfuse.runfolder.corrections import blocks
from ocrfuse.runfolder.corrections.edits import Addition, AnyEdit, BlockEdit, Corners, LabelEdit
from ocrfuse.runfolder.corrections.glyphs import put_label, relabel_glyph
from ocrfuse.runfolder.corrections.items import find_item, has_words_outside, is_gone
from ocrfuse.runfolder.corrections.places import is_checked
from ocrfuse.runfolder.corrections.words import correct_words

_TRANSCRIBED = 0.5  # of an unread line's box


def replay(page: Page, edits: Iterable[AnyEdit]) -> list[AnyEdit]:
    """Change the page. Returns the edits that found no place on it."""
    unplaced = [edit for edit in edits if not _apply(page, edit)]
    for line in page.lines:
        for word in line.words:
            word.hyphenation = None
        if line.words:
            line.confidence = sum(word.confidence or 0 for word in line.words) / len(line.words)
    mark_hyphenation(page)
    if page.role in (None, BLANK_PAGE, BLANK_BODY):
        has_body = any(region.area == Area.BODY for region in page.regions)
        page.role = None if has_body else BLANK_BODY if page.regions else BLANK_PAGE
    return unplaced


def size_of(page: Page) -> tuple[float, float] | None:
    return (page.width, page.height) if page.width and page.height else None


def settled_boxes(page: Page, edits: Iterable[AnyEdit]) -> list[Box]:
    """The places whose text an operator has typed, checked or deleted."""
    return [_scaled(page, edit, edit.box) for edit in edits if edit.kind in ("words", "add", "delete")]


def _apply(page: Page, edit: AnyEdit) -> bool:
    if isinstance(edit, BlockEdit):
        return _edit_block(page, edit)
    box = _scaled(page, edit, edit.box)
    if isinstance(edit, LabelEdit):
        return put_label(page, box, edit) is not None
    if edit.kind == "glyph":
        return relabel_glyph(page, box, edit.was, edit.text)
    if isinstance(edit, Addition):
        is_placed = correct_words(page, box, "", edit.text, [_scaled(page, edit, k) for k in edit.keeps])
        _drop_transcribed(page, [box])
    else:
        is_placed = correct_words(page, box, edit.was, edit.text)
    _drop_transcribed(page, (word.box for word in page.words if is_checked(word)))
    return is_placed


def _edit_block(page: Page, edit: BlockEdit) -> bool:
    box = _scaled(page, edit, edit.box)
    if not (item := find_item(page, edit.block, box)):
        return edit.kind == "delete" and is_gone(page, edit.block, box)
    if edit.role:
        return blocks.give_role(page, item, edit.role)
    if edit.other:
        other = find_item(page, edit.other, _scaled(page, edit, edit.other.box))
        return other is not None and blocks.move(page, item, other, after=edit.kind == "after")
    # A new run may have put text in this block that the operator did not delete.
    if has_words_outside(item, box):
        return False
    blocks.delete(page, item)
    return True


def _scaled(page: Page, edit: AnyEdit, corners: Corners) -> Box:
    left, top, right, bottom = corners
    if edit.size and all(edit.size) and (size := size_of(page)) and size != edit.size:
        x, y = size[0] / edit.size[0], size[1] / edit.size[1]
        return Box(left * x, top * y, right * x, bottom * y)
    return Box(*corners)


def _drop_transcribed(page: Page, boxes: Iterable[Box | None]) -> None:
    """A line that could not be read is no longer missing once an operator has typed it in."""
    if not any(block.is_unread for block in page.blocks):
        return
    typed = list(boxes)
    for region in page.regions:
        region.blocks = [
            block
            for block in region.blocks
            if not block.is_unread or sum(share_inside(block.box, box) for box in typed) < _TRANSCRIBED
        ]
    page.regions = [region for region in page.regions if region.blocks]
