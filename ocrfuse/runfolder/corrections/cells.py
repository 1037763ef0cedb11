"""Finds the cell of a table that a position is in, and the position of a cell that is empty."""

from collections.abc import Callable
from dataclasses import replace

from ocrfuse.formats.building import extent
from ocrfuse.model import Block, Box, CellRole, Page, Region
from ocrfuse.model.geometry import centre, share_inside, x_overlap, y_overlap
from ocrfuse.model.tables import has_cells

_MOSTLY = 0.5  # of an area

_Placed = list[tuple[CellRole, Box]]


def cell_at(page: Page, box: Box) -> Block | None:
    """None outside the tables. A cell is made if there is none, and a row or column for it if need be."""
    for table in filter(has_cells, page.regions):
        if share_inside(box, extent(table)) > _MOSTLY and _placed(table):
            cells = [block for block in table.blocks if block.cell]
            holder = max(cells, key=lambda block: share_inside(box, extent(block)))
            return holder if share_inside(box, extent(holder)) > _MOSTLY else _cell_in_line_with(table, box)
    return None


def empty_cell_box(table: Region, placed: _Placed, row: int, column: int) -> Box | None:
    """From the nearest of the `placed` cells in its row and in its column, so that skew matters little."""
    in_row = [(abs(c.column - column), box) for c, box in placed if (c.row, c.rows) == (row, 1)]
    in_column = [(abs(c.row - row), box) for c, box in placed if (c.column, c.columns) == (column, 1)]
    if not (in_row and in_column):
        return None
    beside, above = (min(boxes, key=lambda pair: pair[0])[1] for boxes in (in_row, in_column))
    if _is_sideways(table):
        beside, above = above, beside
    return Box(above.left, beside.top, above.right, beside.bottom)


def _placed(table: Region) -> _Placed:
    return [(block.cell, box) for block in table.blocks if block.cell and (box := extent(block))]


def _is_sideways(table: Region) -> bool:
    return any(round((block.rotation or 0) / 90) % 2 for block in table.blocks)


def _cell_in_line_with(table: Region, box: Box) -> Block:
    down = 0 if _is_sideways(table) else 1
    row = _track(table, box, down, "row", "rows")
    column = _track(table, box, 1 - down, "column", "columns")
    position, header = 0, False
    for number, block in enumerate(table.blocks, 1):
        if cell := block.cell:
            if cell.row <= row < cell.row + cell.rows and cell.column <= column < cell.column + cell.columns:
                return block
            position = number if (cell.row, cell.column) < (row, column) else position
            header |= cell.header and cell.row == row
    like = next(block for block in table.blocks if block.cell)
    block = Block(box=box, cell=CellRole(row, column, header=header), rotation=like.rotation)
    block.medium, block.language, block.font = like.medium, like.language, like.font
    table.blocks.insert(position, block)
    return block


def _track(table: Region, box: Box, axis: int, start: str, span: str) -> int:
    """The number of the row or column that `box` is in. `start` and `span` name its fields in `CellRole`."""
    overlaps: tuple[Callable[[Box, Box], float], ...] = (x_overlap, y_overlap)
    along, across = overlaps[axis], overlaps[1 - axis]
    spans = [(getattr(cell, span), getattr(cell, start), other) for cell, other in _placed(table)]
    singles = [(number, other) for count, number, other in spans if count == 1] or [s[1:] for s in spans]
    level = [
        (across(other, box), number)
        for number, other in singles
        if along(other, box) > _MOSTLY * min(along(box, box), along(other, other))
    ]
    if level:
        return int(max(level)[1])
    # Rows of a turned table, and columns of a right-to-left one, count against the axis.
    middles = sorted((number, centre(other)[axis]) for number, other in singles)
    sign = -1 if middles[-1][1] < middles[0][1] and middles[-1][0] > middles[0][0] else 1
    new = max((n + 1 for n, middle in middles if sign * middle < sign * centre(box)[axis]), default=0)
    for block in table.blocks:
        if cell := block.cell:
            first, count = getattr(cell, start), getattr(cell, span)
            shifted = {start: first + (first >= new), span: count + (first < new < first + count)}
            block.cell = replace(cell, **shifted)
    return int(new)
