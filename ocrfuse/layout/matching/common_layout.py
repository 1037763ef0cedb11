"""Chooses one layout for all the readings of a page, and adds to it the lines that it missed."""

from bisect import bisect_right
from collections import Counter, deque
from collections.abc import Callable, Sequence
from dataclasses import replace

from ocrfuse.layout.matching.by_geometry import match_by_geometry, pair_lines
from ocrfuse.layout.matching.by_text import match_by_text
from ocrfuse.layout.matching.glyphs import glyphs_of
from ocrfuse.layout.matching.registration import has_geometry
from ocrfuse.model import Area, Block, Glyph, Line, Page, Region
from ocrfuse.model.geometry import union, x_overlap, y_overlap

NEAR_TIE = 0.03  # of the best merit; within it, the first layout given wins
BLOCK_GAP = 2  # line heights: a new line that is further from a block gets a block of its own


def best_layout(pages: Sequence[Page]) -> int:
    """The one whose lines and order the others bear out. A merged line may join two columns, and costs."""
    placed = [index for index, page in enumerate(pages) if has_geometry(page)]
    if not placed:
        return max(range(len(pages)), key=lambda index: _lines_borne_out(index, pages))
    merit = dict.fromkeys(placed, 0.0)
    for a, b in ((a, b) for a in placed for b in placed if a < b):
        ours, theirs = pages[a].lines, pages[b].lines
        pairs = pair_lines(ours, theirs)
        uses = Counter(index for chosen in pairs for index in chosen)
        merit[a] += sum(len(ours[index].text) * (1 if count == 1 else -1) for index, count in uses.items())
        merit[b] += sum(
            len(line.text) * (1 if len(c) == 1 else -1) for line, c in zip(theirs, pairs, strict=True) if c
        )
        in_order = _longest_rise([chosen[0] for chosen in pairs if chosen]) / max(len(pairs), 1)
        for index in (a, b):
            merit[index] += in_order * len(pages[b].text)
    best = max(merit.values())
    return next(index for index in placed if merit[index] >= best - NEAR_TIE * abs(best))


def _lines_borne_out(index: int, pages: Sequence[Page]) -> int:
    """Its different lines that are mostly words of another source. Loops and inventions have no merit."""
    known = {word.text for at, page in enumerate(pages) if at != index for word in page.words}
    texts = {line.text.strip() for line in pages[index].lines}
    return sum(2 * sum(word in known for word in text.split()) > len(text.split()) for text in texts)


def _longest_rise(values: Sequence[int]) -> int:
    """The most of them that can be kept in their order."""
    ends: list[int] = []
    for value in values:
        place = bisect_right(ends, value)
        ends[place : place + 1] = [value]
    return len(ends)


def match_to_layout(
    layout: Page, reading: Page, *, add_lines: bool, admits: Callable[[Line], bool] = lambda line: True
) -> list[list[Glyph]]:
    """The reading's glyphs for each of the layout's lines, among them any that `add_lines` has put in.

    The two pages are in the same coordinates. The layout's lines hold their best known text, if any.
    `admits` is asked before each line is added.
    """
    targets, sources = layout.lines, [line for line in reading.lines if line.words]
    placed = has_geometry(reading) and any(line.box for line in targets)
    match = (match_by_geometry if placed else match_by_text)(targets, sources)
    if not add_lines:
        return match.glyphs
    for source, after in reversed([pair for pair in match.left_over if admits(pair[0])]):
        insert_line(layout, replace(source, id=None), None if after is None else targets[after])
    matched = deque(zip(targets, match.glyphs, strict=True))
    return [
        matched.popleft()[1] if matched and matched[0][0] is line else glyphs_of(line.words)
        for line in layout.lines
    ]


def insert_line(layout: Page, line: Line, after: Line | None) -> None:
    if after is None:
        layout.regions.insert(0, Region([Block([line], box=line.box)], box=line.box))
        return
    region, block = next(
        (region, block)
        for region in layout.regions
        for block in region.blocks
        if any(other is after for other in block.lines)
    )
    box, frame = line.box, block.box
    if not (box and frame) or (x_overlap(box, frame) > 0 and y_overlap(box, frame) > -BLOCK_GAP * box.height):
        block.lines.insert(next(n for n, other in enumerate(block.lines, start=1) if other is after), line)
        block.box = union([frame, box])
    else:
        position = next(n for n, other in enumerate(region.blocks, start=1) if other is block)
        region.blocks.insert(position, Block([line], box=box))
    if region.area == Area.BODY:
        region.box = union([region.box, box])
