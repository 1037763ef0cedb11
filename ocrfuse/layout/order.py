"""Reading order, by recursive cuts.

The tallest gutter splits the page into four parts: above, left, right and below. Each is split in turn.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import median
from typing import TypeVar

from ocrfuse.model.deskew import DeskewedLine, same_row

# In line heights.
MIN_GUTTER = 0.15  # newspapers leave little more than a rule between their columns
MIN_COLUMN = 3.0  # narrower ones are the figures of a table or an index, which are read row by row
HEADING_GAP = 1.9  # between the middles of a running title and the columns under it
FOOT_GAP = 0.8  # between the middles of the columns' last line and a page number under them
MAX_RIVER_WIDTH = 1.5  # wider gaps are not spaces between words
MAX_LEADING = 1.3  # between the middles of two lines of one paragraph

# In lines.
MIN_LINES = 3  # on each side of a gutter; fewer line up by chance
MAX_RIVER_LINES = 5  # wide spaces in justified text may fall under each other for so long (a river)
NEIGHBOURS = 12  # how far to look, in the order from top to bottom, for the line beside another

AnyLine = TypeVar("AnyLine", bound=DeskewedLine)


@dataclass(frozen=True)
class Gutter:
    left: float
    right: float
    start: int  # it runs beside lines[start:end], where the lines are sorted from top to bottom
    end: int


def columns_in_order(lines: Sequence[DeskewedLine]) -> list[list[DeskewedLine]]:
    """Groups of lines with no gutter inside, in reading order; each is sorted from top to bottom."""
    done = []
    waiting = [sorted(lines, key=lambda line: (line.middle, line.left))]
    while waiting:
        if not (part := waiting.pop()):
            continue
        gutter = max(gutters(part), key=lambda gutter: gutter.end - gutter.start, default=None)
        if gutter is None:
            done.append(part)
            continue
        waiting += [part[gutter.end :], *_sides(part, gutter)[::-1], part[: gutter.start]]
    return done


def rows_of(column: Sequence[AnyLine]) -> list[list[AnyLine]]:
    """The column's rows, each sorted from left to right."""
    rows: list[list[AnyLine]] = []
    for line in column:
        if rows and any(same_row(line, other) for other in rows[-1]):
            rows[-1].append(line)
        else:
            rows.append([line])
    return [sorted(row, key=lambda line: line.left) for row in rows]


def gutters(lines: Sequence[DeskewedLine]) -> Iterator[Gutter]:
    """Follow each gap between two neighbouring lines up and down for as long as it stays open."""
    traced: list[Gutter] = []
    for index, line in enumerate(lines):
        near = lines[max(index - NEIGHBOURS, 0) : index + NEIGHBOURS]
        beside = [o.left for o in near if o.left > line.right and abs(o.middle - line.middle) < line.height]
        if not beside:
            continue
        left, right = line.right, min(beside)
        traced = [gutter for gutter in traced if gutter.end > index]
        is_traced = any(left <= gutter.left and gutter.right <= right for gutter in traced)
        if is_traced or right - left < MIN_GUTTER * line.height:
            continue
        traced.append(gutter := _trace(lines, index, left, right))
        if _separates_columns(lines, gutter):
            yield gutter


def _trace(lines: Sequence[DeskewedLine], seed: int, left: float, right: float) -> Gutter:
    narrowest = MIN_GUTTER * lines[seed].height
    ends = []
    for step in (1, -1):
        index = seed
        while 0 <= index + step < len(lines):
            line = lines[index + step]
            if line.right > left and line.left < right:
                # A line that reaches in from one side narrows the gutter; one that crosses it ends it.
                kept = max((left, line.left), (line.right, right), key=lambda span: span[1] - span[0])
                if kept[1] - kept[0] < narrowest:
                    break
                left, right = kept
            index += step
        ends.append(index)
    start, end = ends[1], ends[0] + 1
    # A first row that stands apart is a running title with its page number, and is read across.
    body = next((index for index in range(start, end) if not same_row(lines[start], lines[index])), start)
    if lines[body].middle - lines[start].middle > HEADING_GAP * lines[body].height:
        start = body
    gutter = Gutter(left, right, start, end)
    return replace(gutter, end=end - 1) if _ends_in_page_number(lines, gutter) else gutter


def _ends_in_page_number(lines: Sequence[DeskewedLine], gutter: Gutter) -> bool:
    """Whether the last line stands apart, with its centre between the columns. It belongs to neither."""
    last = lines[gutter.end - 1]
    left, right = _sides(lines, replace(gutter, end=gutter.end - 1))
    return (
        bool(left and right)
        and last.middle - lines[gutter.end - 2].middle > FOOT_GAP * last.height
        and max(o.right for o in left) < (last.left + last.right) / 2 < min(o.left for o in right)
    )


def _sides(lines: Sequence[DeskewedLine], gutter: Gutter) -> tuple[list[DeskewedLine], list[DeskewedLine]]:
    beside = lines[gutter.start : gutter.end]
    return [a for a in beside if a.left < gutter.left], [a for a in beside if a.left >= gutter.left]


def _separates_columns(lines: Sequence[DeskewedLine], gutter: Gutter) -> bool:
    left, right = _sides(lines, gutter)
    if min(len(left), len(right)) < MIN_LINES:
        return False
    if min(len(left), len(right)) <= MAX_RIVER_LINES and _is_inside_paragraph(lines, gutter):
        return False
    top, bottom = max(left[0].middle, right[0].middle), min(left[-1].middle, right[-1].middle)
    return all(
        median(line.width / line.height for line in side) >= MIN_COLUMN
        and sum(top - line.height < line.middle < bottom + line.height for line in side) >= MIN_LINES
        for side in (left, right)
    )


def _is_inside_paragraph(lines: Sequence[DeskewedLine], gutter: Gutter) -> bool:
    """Whether the gap is narrow, and a line of the same paragraph crosses it just above or below."""
    pairs = [(lines[at - 1], lines[at]) for at in (gutter.start, gutter.end) if 0 < at < len(lines)]
    narrow = gutter.right - gutter.left < MAX_RIVER_WIDTH * lines[gutter.start].height
    return narrow and any(b.middle - a.middle < MAX_LEADING * min(a.height, b.height) for a, b in pairs)
