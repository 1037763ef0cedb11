"""Finds the text that the lines leave on a page that has been read, and that nobody could read."""

from collections.abc import Sequence
from statistics import median

from ocrfuse.ink.components import Components
from ocrfuse.ink.line_image import cut_line_image
from ocrfuse.ink.page import PageInk
from ocrfuse.layout.leftovers.likeness import (
    LONG_ROW,
    inset,
    is_repeated_shape,
    looks_like_text,
)
from ocrfuse.layout.leftovers.rows import Row, find_rows
from ocrfuse.model import Block, Box, Line, Role
from ocrfuse.model.geometry import union, x_overlap, y_overlap
from ocrfuse.model.pixels import Pixels

# In heights of the page's lines.
SMALLEST_TYPE = 0.3
TEXT_SIZE = 0.5, 1.5  # for one or two parts to be taken for text
FOOT = 4  # above or below the text; one or two parts further out are dirt
SCAN_EDGE = 0.08  # of the page; a few letters so near its edge, outside the text, are of the facing page
FULL_ROW = 8  # letters; fewer in a row are as likely to be part of a picture


def unread_text(page: Pixels, leftovers: Components, text: Sequence[Line]) -> list[Block]:
    """An empty block for each row that looks like the `text` that was read."""
    bounds = Box(0, 0, *page.shape[::-1])
    boxes = [line.box for line in text if line.box]
    height, text_area = median([min(box.width, box.height) for box in boxes] or [0]), union(boxes)

    def is_text(row: Row) -> bool:
        if row.height < SMALLEST_TYPE * height or not looks_like_text(row, leftovers, bounds):
            return False
        box = row.parts.box
        is_beside = text_area is not None and x_overlap(box, text_area) < -height / 2
        is_outside = is_beside or (text_area is not None and y_overlap(box, text_area) < -FOOT * height)
        if len(row.letters) < LONG_ROW:
            return not boxes or (not is_outside and TEXT_SIZE[0] < row.height / height < TEXT_SIZE[1])
        if is_outside and len(row.letters) < FULL_ROW and inset(box, bounds) < SCAN_EDGE:
            return False
        return not is_repeated_shape(cut_line_image(page, row.line(int(row.is_vertical))).pixels)

    rows = sorted(filter(is_text, find_rows(leftovers)), key=lambda row: row.parts.box.top)
    return [Block(box=row.parts.box, role=Role.ILLEGIBLE) for row in rows]


def unread_lines(page: Pixels, read: Sequence[Line]) -> list[Line]:
    """Outlines for the long, horizontal rows of letters that lie outside the lines that were read."""
    parts = PageInk(page).components
    leftovers, bounds = parts[~parts.covered_by(read)], Box(0, 0, *page.shape[::-1])
    rows = (row for row in find_rows(leftovers) if len(row.letters) >= FULL_ROW and not row.is_vertical)
    return [row.line(0) for row in rows if looks_like_text(row, leftovers, bounds)]
