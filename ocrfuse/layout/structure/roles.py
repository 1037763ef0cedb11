"""What each block of the body is: a paragraph, a heading, a footnote or a caption."""

import re
from collections.abc import Sequence
from itertools import groupby

from ocrfuse.layout.blocks import paragraphs
from ocrfuse.layout.structure.notes import SMALL_TYPE, split_footnotes, start_of_footnotes
from ocrfuse.layout.type_area import TypeArea
from ocrfuse.layout.type_size import MeasuredLine, usual_size
from ocrfuse.model import Block, Box, Role
from ocrfuse.model.geometry import union, x_overlap
from ocrfuse.model.text import MIN_LETTERS

_CAPTION = re.compile(r"(fig(ure|ur)?|pl(anche|ate)?|abb(ildung)?|tafel)\b", re.I)

# In the body's type size. The larger a line's type, the less other evidence a heading needs.
ABOVE_BODY_SIZE = 1.15  # beyond the error of measuring; a heading if centred
HEADING_SIZE = 1.3  # a heading if the line is tall too
DISPLAY_SIZE = 1.6  # a heading in any case

TALL_LINE = 1.15  # line heights; confirms a type size, which wrong letter boxes can inflate
HEADING_INDENT = 0.06  # of the column's width; a centred heading is clear of both edges
HEADING_OFF_CENTRE = 0.1  # of the column's width, between a centred heading's two indents
MIN_CAPITALS = 0.8  # of the letters of a line in capitals, as a few are misread
MAX_HEADING_LINES = 4  # more are a paragraph in large type

CAPTION_GAP = 3  # body type sizes; a block further under a picture is not its caption
CAPTION_OFF_CENTRE = 0.15  # of the picture's width, between a centred caption's two indents
NARROW_CAPTION = 0.9  # of the picture's width; text that merely goes on under it is as wide as it
MAX_CAPTION_LINES, MAX_BODY_SIZE_CAPTION_LINES = 4, 2  # more are a paragraph

FOOTNOTE_REACH = 4  # line heights; a column that ends further above the body's end has no footnotes


def block_of(lines: Sequence[MeasuredLine], role: str) -> Block:
    return Block([line.line for line in lines], role=role, box=_box_of(lines))


def _box_of(lines: Sequence[MeasuredLine]) -> Box | None:
    return union(line.line.box for line in lines)


def caption_of(
    picture: Box, blocks: Sequence[list[MeasuredLine]], body_size: float
) -> list[MeasuredLine] | None:
    """The block right under the picture, if it is labelled as a figure, or is short, centred and small."""
    under = [
        (box, lines)
        for lines in blocks
        if (box := _box_of(lines))
        and x_overlap(box, picture) > 0
        and -body_size < box.top - picture.bottom < CAPTION_GAP * body_size
    ]
    if not under:
        return None
    box, lines = min(under, key=lambda pair: pair[0].top)
    size = usual_size(lines) / body_size
    is_centred = abs(box.left + box.right - picture.left - picture.right) < CAPTION_OFF_CENTRE * picture.width
    is_small = size < SMALL_TYPE and len(lines) <= MAX_CAPTION_LINES
    is_short = len(lines) <= MAX_BODY_SIZE_CAPTION_LINES and box.width < NARROW_CAPTION * picture.width
    is_set_as_caption = is_centred and (is_small or (is_short and size < ABOVE_BODY_SIZE))
    return lines if is_set_as_caption or _CAPTION.match(lines[0].line.text) else None


def with_roles(
    column: list[MeasuredLine], body_size: float, rules: Sequence[Box], bottom: float
) -> list[Block]:
    """The column's paragraphs, split where the role changes. `bottom` is the y of the body's last line."""
    area = TypeArea.around(column)
    reaches_bottom = bottom - column[-1].middle < FOOTNOTE_REACH * area.line_height
    start = start_of_footnotes(column, rules) if reaches_bottom else len(column)
    text, footnotes = column[:start], column[start:]
    if footnotes:  # long ones pull the page's usual size down to theirs
        body_size = max(body_size, usual_size(text))

    def role_of(line: MeasuredLine) -> str:
        if line in footnotes:
            return Role.FOOTNOTE
        return Role.HEADING if _is_heading(line, body_size, area) else Role.PARAGRAPH

    blocks = []
    # Paragraphs are found again, as marginal notes and noise may have stood between their lines.
    for paragraph in paragraphs(column):
        for role, group in groupby(paragraph, key=role_of):
            lines = list(group)
            if role == Role.FOOTNOTE:
                blocks += [block_of(note, role) for note in split_footnotes(lines)]
            else:
                blocks.append(block_of(lines, role if len(lines) <= MAX_HEADING_LINES else Role.PARAGRAPH))
    return blocks


def _is_heading(line: MeasuredLine, body_size: float, area: TypeArea) -> bool:
    letters = [character for character in line.line.text if character.isalpha()]
    if len(letters) < MIN_LETTERS:
        return False
    size, (start, end) = line.size / body_size, area.span(line)
    is_indented = start > HEADING_INDENT and end < 1 - HEADING_INDENT
    is_centred = is_indented and abs(start + end - 1) < HEADING_OFF_CENTRE
    is_in_capitals = sum(map(str.isupper, letters)) > MIN_CAPITALS * len(letters)
    is_large = size > DISPLAY_SIZE or (size > HEADING_SIZE and line.height > TALL_LINE * area.line_height)
    return is_large or (is_centred and (is_in_capitals or size > ABOVE_BODY_SIZE))
