"""From the lines of a table to a block for each of its cells."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median

from ocrfuse.ink.ruling import Ruling
from ocrfuse.layout.lines.cutting import joined
from ocrfuse.layout.tables.grid import grid_of
from ocrfuse.layout.tables.ruled import in_grids, without_underlines
from ocrfuse.layout.tables.table import TableCell, TableGrid, levels_of
from ocrfuse.layout.type_size import MeasuredLine
from ocrfuse.model import Block, CellRole
from ocrfuse.model.geometry import union

APART = 1.7  # of the usual distance between rows; a head so far under a row is another table's


def table_blocks(lines: Sequence[MeasuredLine], ruling: Ruling) -> list[list[Block]]:
    """The cells of each table that these lines make. There is none if they make one row or one column."""
    grids = (grid for inside, grid in in_grids(lines, ruling) if len(inside) > len(lines) / 2)
    ruling = next(grids, None) or without_underlines(replace(ruling, vertical=[]), lines)
    whole = grid_of(lines, ruling)
    if sum(len(row) > 1 for row in whole.rows) < 2:
        return []
    return [[_block(cell, table) for cell in table.cells] for table in _stacked(whole, ruling)]


def _stacked(table: TableGrid, ruling: Ruling) -> Iterator[TableGrid]:
    """The first row's label comes again, after extra space, where another table starts."""
    rows, tops = table.rows, [min(cell.lines[0].middle for cell in row) for row in table.rows]
    steps = [b - a for a, b in pairwise(tops)]
    for at in range(2, len(rows) - 1):
        if rows[at][0].text == rows[0][0].text and steps[at - 1] > APART * median(steps):
            for part in rows[:at], rows[at:]:
                yield from _stacked(
                    grid_of([o for row in part for c in row for o in c.lines], ruling), ruling
                )
            return
    yield table


def _block(cell: TableCell, table: TableGrid) -> Block:
    lines, top = [joined(level) for level in levels_of(cell.lines)], cell.rows[0]
    place = CellRole(top, cell.columns[0], len(cell.rows), len(cell.columns), top < table.header_rows)
    return Block(lines, cell=place, box=union(line.box for line in lines))
