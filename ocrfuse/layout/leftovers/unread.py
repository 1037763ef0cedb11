"""Settles what the lines leave on a page that has been read: text that nobody could read, or a drawing."""

from collections.abc import Sequence
from statistics import median

from ocrfuse.ink.line_image import cut_line_image
from ocrfuse.layout.leftovers.likeness import (
    LONG_ROW,
    SURROUNDINGS,
    inset,
    is_repeated_shape,
    looks_like_text,
    shares_an_edge,
    stray_ink,
)
from ocrfuse.layout.leftovers.marks import Marks, find_marks
from ocrfuse.layout.leftovers.rows import Row, find_rows
from ocrfuse.layout.structure.noise import LONG_TEXT, SURE_WORD, is_surely_text, letter_count
from ocrfuse.model import Block, Box, Line, Role
from ocrfuse.model.geometry import union, x_overlap, y_overlap
from ocrfuse.model.pixels import Pixels

# In heights of the page's lines.
SMALLEST_TYPE = 0.3
TEXT_SIZE = 0.5, 1.5  # for one or two marks to be taken for text
FOOT = 4  # above or below the text; one or two marks further out are dirt
SCAN_EDGE = 0.08  # of the page; a few letters so near its edge, outside the text, are of the facing page
FULL_ROW = 8  # letters; fewer in a row are as likely to be part of a picture
SMALL_LINE = 0.015  # of the page; a speck is judged by as much around it as a line of this height
SHORT_TEXT = 3  # characters; a drawing's strokes are read as no more than this
CLUTTER = 1.0  # stray ink round a short line, over its own, that makes it part of a drawing
SAME_SIZE = 1.35  # the ratio of the heights of two lines in one type, at most


def unread_text(page: Pixels, leftovers: Marks, lines: Sequence[Line]) -> list[Block]:
    """An empty block for each row that looks like text."""
    bounds = Box(0, 0, *page.shape[::-1])
    boxes = [line.box for line in lines if line.box and _is_text(line)]
    height, text_area = median([min(box.width, box.height) for box in boxes] or [0]), union(boxes)

    def is_text(row: Row) -> bool:
        if row.height < SMALLEST_TYPE * height or not looks_like_text(row, leftovers, bounds):
            return False
        box = row.marks.box
        is_beside = text_area is not None and x_overlap(box, text_area) < -height / 2
        is_outside = is_beside or (text_area is not None and y_overlap(box, text_area) < -FOOT * height)
        if len(row.letters) < LONG_ROW:
            return not boxes or (not is_outside and TEXT_SIZE[0] < row.height / height < TEXT_SIZE[1])
        if is_outside and len(row.letters) < FULL_ROW and inset(box, bounds) < SCAN_EDGE:
            return False
        return not is_repeated_shape(cut_line_image(page, row.line(int(row.is_upright))).pixels)

    rows = sorted(filter(is_text, find_rows(leftovers)), key=lambda row: row.marks.box.top)
    return [Block(box=row.marks.box, role=Role.ILLEGIBLE) for row in rows]


def unread_lines(page: Pixels, read: Sequence[Line]) -> list[Line]:
    """Outlines for the long, level rows of letters that lie outside the lines that were read."""
    marks = find_marks(page)
    leftovers, bounds = marks[~marks.covered_by(read)], Box(0, 0, *page.shape[::-1])
    rows = (row for row in find_rows(leftovers) if len(row.letters) >= FULL_ROW and not row.is_upright)
    return [row.line(0) for row in rows if looks_like_text(row, leftovers, bounds)]


def drawn_strokes(lines: Sequence[Line], marks: Marks) -> list[Line]:
    """Lines that are a drawing's strokes: a few characters among other strokes, in no type of the page."""
    text, short = [line for line in lines if _is_text(line)], [line for line in lines if not _is_text(line)]
    heights = [min(line.box.width, line.box.height) for line in text if line.box]
    other_ink, leftovers = ~marks.covered_by(text), marks[~marks.covered_by(lines)]
    least_height = SMALL_LINE * max(marks.labels.shape) * marks.step

    def is_stroke(line: Line, box: Box) -> bool:
        if not (text or any(map(str.isalnum, line.text))):
            return True
        is_in_type = any(1 / SAME_SIZE < box.height / height < SAME_SIZE for height in heights)
        is_sure = line.text.isdigit() or (line.confidence or 0) > SURE_WORD
        if is_in_type and (is_sure or letter_count(line) > SHORT_TEXT):
            return False  # a cell, the label of a chart, or a key to a figure
        reach = SURROUNDINGS * max(box.height, min(box.width, 2 * box.height), least_height)
        own = marks[marks.within(box)]
        if len(own) >= LONG_ROW and len(line.text) >= LONG_ROW and shares_an_edge(own, box.height):
            return False
        around = marks[marks.within(box) | marks.touching(box, reach) & other_ink]
        return leftovers.touching(box, reach).sum() > 1 and (
            not len(own) or stray_ink(own, around, reach) > CLUTTER
        )

    return [line for line in short if line.box and is_stroke(line, line.box)]


def _is_text(line: Line) -> bool:
    sure = (word.text for word in line.words if (word.confidence or 0) > SURE_WORD)
    is_wordlike = letter_count(line) > SHORT_TEXT and is_surely_text(line) and len(line.words) == 1
    return is_wordlike or sum(map(str.isalnum, "".join(sure))) > SHORT_TEXT or letter_count(line) >= LONG_TEXT
