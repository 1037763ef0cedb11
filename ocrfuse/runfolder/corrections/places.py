"""Finds the lines and words at a position on a page, and adds a line where there is none."""

from collections.abc import Iterator
from dataclasses import replace

from ocrfuse.formats.words import is_right_to_left
from ocrfuse.layout.matching.glyphs import glyphs_of
from ocrfuse.model import Area, Block, Box, Glyph, Line, Medium, Page, Region, Word
from ocrfuse.model.geometry import centre, union, x_overlap, y_overlap
from ocrfuse.model.tree import OPERATOR
from ocrfuse.runfolder.corrections.cells import cell_at

_LINE_REACH = 2.5  # heights past a line's end within which new text still belongs to it
NOWHERE = Box(0, 0, 0, 0)


def is_checked(word: Word) -> bool:
    return word.source == OPERATOR


def box_of(word: Word, line: Line) -> Box:
    return word.box or line.box or NOWHERE


def boxed_glyphs(word: Word) -> list[Glyph]:
    """New glyphs, each with a box if the word has one, and with only the font that is its own."""
    glyphs = glyphs_of([word])
    fonts = [glyph.font for glyph in word.glyphs] or [None] * len(glyphs)
    return [replace(glyph, font=font) for glyph, font in zip(glyphs, fonts, strict=True)]


def level(a: Box, b: Box) -> bool:
    return y_overlap(a, b) >= 0.5 * min(a.height, b.height)


def lines_across(page: Page, box: Box) -> Iterator[Line]:
    return (line for line in page.lines if not line.box or y_overlap(line.box, box) >= 0)


def comes_before(box: Box, other: Box, text: str) -> bool:
    """Along a line that reads `text`."""
    return (centre(box)[0] < centre(other)[0]) != is_right_to_left(text)


def insert_words(line: Line, words: list[Word], box: Box) -> None:
    text = line.text or words[0].text
    position = sum(not comes_before(box, box_of(word, line), text) for word in line.words)
    line.words[position:position] = words


def line_for(page: Page, box: Box) -> Line:
    """The line that new text in `box` belongs to, grown to hold it. One is made if need be."""
    cell = cell_at(page, box)
    near = [
        (y_overlap(line.box, box) + min(x_overlap(line.box, box), 0), line)
        for line in (cell or page).lines
        if line.box
        and level(line.box, box)
        and x_overlap(line.box, box) > -_LINE_REACH * max(line.box.height, box.height)
    ]
    line = max(near, key=lambda pair: pair[0])[1] if near else _new_line(page, box, cell)
    line.box = union([line.box, box])
    # A line that is spelt letter by letter starts as several pieces, which a later letter bridges.
    for _, other in near:
        if other is not line and other.source == OPERATOR and other.box and other.words:
            insert_words(line, other.words, other.box)
            line.box = union([line.box, other.box])
            remove_line(page, other)
    region, block = _parents_of(page, line)
    block.box, region.box = union([block.box, line.box]), union([region.box, line.box])
    return line


def remove_line(page: Page, line: Line) -> None:
    region, block = _parents_of(page, line)
    block.lines = [other for other in block.lines if other is not line]
    # An emptied cell holds its row and column open.
    if not block.lines and block.medium == Medium.TEXT and not block.cell:
        region.blocks = [other for other in region.blocks if other is not block]
    if all(other.cell and not other.lines for other in region.blocks):
        page.regions = [other for other in page.regions if other is not region]


def _parents_of(page: Page, line: Line) -> tuple[Region, Block]:
    parents = ((region, block) for region in page.regions for block in region.blocks)
    return next(parent for parent in parents if any(member is line for member in parent[1].lines))


def _new_line(page: Page, box: Box, cell: Block | None) -> Line:
    line = Line(box=box, source=OPERATOR)
    around = (b for b in page.blocks if b.lines and b.box and x_overlap(b.box, box) > 0 and level(b.box, box))
    if block := cell or next(around, None):
        block.role = None if block.is_unread else block.role
        block.lines.insert(sum(not _is_after(other.box, box) for other in block.lines), line)
        return line
    # After the last block that precedes it, in its own column if there is one.
    before = [
        (_is_typed(block) or x_overlap(block.box, box) > 0, number, position)
        for number, region in enumerate(page.regions)
        for position, block in enumerate(region.blocks, start=1)
        if region.area == Area.BODY and block.box and not _is_after(block.box, box)
    ]
    block = Block([line], box=box, source=OPERATOR)
    _, number, position = max(before, default=(False, -1, 0))
    if before and page.regions[number].medium != Medium.TABLE:
        page.regions[number].blocks.insert(position, block)
    else:
        page.regions.insert(number + 1, Region([block], box=box))
    return line


def _is_typed(block: Block) -> bool:
    return {line.source for line in block.lines} == {OPERATOR}


def _is_after(other: Box | None, box: Box) -> bool:
    return other is not None and (other.left > box.left if level(other, box) else other.top > box.top)
