"""Cuts a line that the detector has run from one column into the next."""

import math
from collections.abc import Sequence
from statistics import median

from ocrfuse.layout.lines.cutting import between
from ocrfuse.layout.order import MAX_LEADING, Gutter, gutters
from ocrfuse.model import Line
from ocrfuse.model.deskew import DeskewedLine, deskew, skew_of

MIN_LINES = 30  # beside the gutter, in both columns together
# In line heights.
NEAR = 4  # above or below; the lines so near show the columns' edges
MAX_INDENT = 2  # from those edges, which allows for a paragraph's indent
SAME_SIZE = 1.35


def cut_at_gutters(lines: Sequence[Line]) -> list[Line]:
    """Text that really spans two columns is set apart, or is larger, or has several lines."""
    skew = skew_of(lines)
    downwards = sorted(deskew(lines, skew), key=lambda line: (line.middle, line.left))
    cuts = {
        line: (gutter.left + gutter.right) / 2 * math.cos(skew) - line.middle * math.sin(skew)
        for gutter in (gutters(downwards) if len(lines) > MIN_LINES else ())
        if gutter.end - gutter.start >= MIN_LINES
        for line in downwards[gutter.end : gutter.end + 1]
        if _is_merged(line, gutter, downwards)
    }
    if not cuts:
        return list(lines)
    whole = [line.line for line in downwards if line not in cuts]
    return whole + [
        between(o.line, *span) for o, x in cuts.items() for span in ((-math.inf, x), (x, math.inf))
    ]


def _is_merged(line: DeskewedLine, gutter: Gutter, lines: Sequence[DeskewedLine]) -> bool:
    """Whether the line that ends the gutter is set like a line of each column."""
    near = [o for o in lines if o is not line and abs(o.middle - line.middle) < NEAR * line.height]
    near = [other for other in near if other.left < line.right and line.left < other.right]
    above = [other for other in near if other.middle < line.middle]
    if not above or not _crosses(line, gutter) or any(_crosses(other, gutter) for other in near):
        return False
    height = median(other.height for other in above)
    ends = min(o.left for o in above) - line.left, max(o.right for o in above) - line.right
    is_next = line.middle - above[-1].middle < MAX_LEADING * height
    return is_next and line.height < SAME_SIZE * height and max(map(abs, ends)) < MAX_INDENT * height


def _crosses(line: DeskewedLine, gutter: Gutter) -> bool:
    return line.left < gutter.left - line.height and gutter.right + line.height < line.right
