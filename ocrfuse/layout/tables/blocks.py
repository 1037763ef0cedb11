"""From the lines of a table to a block for each of its cells."""

from collections.abc import Sequence
from dataclasses import replace

from ocrfuse.ink.ruling import Ruling
from ocrfuse.layout.lines.cutting import joined
from ocrfuse.layout.tables.grid import grid_of
from ocrfuse.layout.tables.ruled import in_grids, without_underlines
from ocrfuse.layout.tables.table import levels_of
from ocrfuse.layout.type_size import MeasuredLine
from ocrfuse.model import Block, CellRole
from ocrfuse.model.geometry import union


def table_blocks(lines: Sequence[MeasuredLine], ruling: Ruling) -> list[Block]:
    """None if they make only one row or one column."""
    grids = (grid for inside, grid in in_grids(lines, ruling) if len(inside) > len(lines) / 2)
    table = grid_of(lines, next(grids, None) or without_underlines(replace(ruling, vertical=[]), lines))
    if sum(len(row) > 1 for row in table.rows) < 2:
        return []
    blocks = []
    for cell in table.cells:
        own, top = [joined(level) for level in levels_of(cell.lines)], cell.rows[0]
        place = CellRole(top, cell.columns[0], len(cell.rows), len(cell.columns), top < table.header_rows)
        blocks.append(Block(own, cell=place, box=union(line.box for line in own)))
    return blocks
