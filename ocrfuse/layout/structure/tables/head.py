"""The lines of an open table's head that stand alone on their row, and so were not found with the table."""

from collections.abc import Collection

from ocrfuse.ink.ruling import Ruling
from ocrfuse.layout.structure.tables.columns import columns_of
from ocrfuse.layout.structure.tables.grid import STAGGERED
from ocrfuse.layout.structure.tables.table import TableGrid, levels_of
from ocrfuse.layout.type_size import MeasuredLine

FULL_RULE = 0.9  # of the table's width
# In line heights.
MAX_STEP = 2.6  # between the middles of two lines of a head
CLOSE = 1.6  # the same where no rule stands over the head
OVERHANG = 2  # beyond the table's sides


def head_above(table: TableGrid, lines: Collection[MeasuredLine], ruling: Ruling) -> list[MeasuredLine]:
    """Up to the table's top rule. A title or a paragraph runs from the first column into the others."""
    left, right = min(line.left for line in table.lines), max(line.right for line in table.lines)
    top = min(line.middle for line in table.lines)
    full = [
        r.at for r in ruling.horizontal if min(r.end, right) - max(r.start, left) > FULL_RULE * (right - left)
    ]
    above = [line for line in lines if line.middle < top and line.left < right and left < line.right]
    head: list[MeasuredLine] = []
    unsure: list[MeasuredLine] = []
    for level in reversed(levels_of(above)):
        middle, height = level[0].middle, level[0].height
        is_ruled_off = any(middle < y < top for y in full)
        if is_ruled_off and (unsure or head or table.header_rows):
            break
        is_text = len(columns := columns_of(level[0], table.borders)) > 1 and columns[0] == 0
        if is_text or top - middle > MAX_STEP * height or level[-1].right > right + OVERHANG * height:
            break
        unsure += level
        reach = CLOSE if columns[-1] > 0 else STAGGERED  # a line over the first column alone may be a title
        if not is_ruled_off and top - middle < reach * height and unsure == level:
            head, unsure = head + unsure, []
        top = middle
    is_closed = unsure and any(0 < top - y < CLOSE * unsure[-1].height for y in full)
    return head + unsure if is_closed else head
