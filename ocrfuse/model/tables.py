"""A table is a region of the medium `table`. Each of its blocks that has a `cell` is one cell."""

from bisect import bisect_left
from dataclasses import replace

from ocrfuse.model.errors import InputError
from ocrfuse.model.tree import Block, CellRole, Medium, Region

MAX_PLACES = 1_000_000  # rows times columns


def has_cells(region: Region) -> bool:
    return region.medium == Medium.TABLE and any(block.cell for block in region.blocks)


def table_rows(region: Region) -> list[list[tuple[CellRole, Block]]]:
    """Its cells row by row, with an empty one at every place that none covers.

    Rows and columns in which no cell starts are left out. No text is: a block without a cell gets a row of
    its own, and one whose place is taken joins the cell that is there.
    """
    placed = [(block.cell, block) for block in region.blocks if block.cell]
    rows, columns = sorted({cell.row for cell, _ in placed}), sorted({cell.column for cell, _ in placed})
    if len(rows) * len(columns) > MAX_PLACES:
        raise InputError(f"a table has more than {MAX_PLACES:,} rows times columns")
    owners: dict[tuple[int, int], tuple[CellRole, Block]] = {}
    for cell, block in placed:
        top, left = bisect_left(rows, cell.row), bisect_left(columns, cell.column)
        if (top, left) in owners:
            owners[top, left][1].lines += block.lines
            continue
        down = range(top, max(bisect_left(rows, cell.row + cell.rows), top + 1))
        across = range(left, max(bisect_left(columns, cell.column + cell.columns), left + 1))
        if any((row, column) in owners for row in down for column in across):
            down, across = down[:1], across[:1]
        entry = CellRole(top, left, len(down), len(across), cell.header), replace(block, lines=[*block.lines])
        owners |= {(row, column): entry for row in down for column in across}
    grid = [
        [
            (cell, block)
            for column in range(len(columns))
            for cell, block in [owners.get((row, column)) or (CellRole(row, column), Block())]
            if (cell.row, cell.column) == (row, column)
        ]
        for row in range(len(rows))
    ]
    loose = (block for block in region.blocks if block.lines and not block.cell)
    return grid + [[(CellRole(row, 0, 1, len(columns)), block)] for row, block in enumerate(loose, len(rows))]


def cell_grid(region: Region) -> list[list[Block]]:
    """A block for each row and column. A cell that spans several is in the first, and the rest are empty."""
    rows = table_rows(region)
    width = max(cell.column + cell.columns for row in rows for cell, _ in row)
    by_column = ({cell.column: block for cell, block in row} for row in rows)
    return [[row.get(column) or Block() for column in range(width)] for row in by_column]
