"""A table's place in the page's tree: a block for each cell, and no graphics for its rules and shading."""

from collections.abc import Sequence
from itertools import groupby

from ocrfuse.layout.structure.body import Column, TableLine, is_table, lines_of
from ocrfuse.layout.type_size import MeasuredLine
from ocrfuse.model import Block, Box, CellRole, Role
from ocrfuse.model.geometry import share_inside, union

PADDING = 1.5  # line heights, from a table's text to its outer rules
MOSTLY = 0.6  # of a box's area


def cell_of(line: MeasuredLine) -> CellRole | None:
    return line.cell if isinstance(line, TableLine) else None


def table_blocks(column: Column) -> list[Block]:
    """Those of an index or a form are one paragraph."""
    runs = ((cell, [line.line for line in run]) for cell, run in groupby(lines_of([column]), cell_of))
    return [
        Block(lines, role=None if cell else Role.PARAGRAPH, cell=cell, box=union(line.box for line in lines))
        for cell, lines in runs
    ]


def without_ruling(pictures: Sequence[Block], body: list[Column]) -> list[Block]:
    """A picture in a cell stays. Shading has text on it."""
    kept = list(pictures)
    for table, lines in _tables(body):
        kept = [
            picture
            for picture in kept
            if share_inside(picture.box, table) <= MOSTLY
            or picture.is_unread
            or not (
                picture.role == Role.RULE or any(share_inside(o.line.box, picture.box) > 0 for o in lines)
            )
        ]
    return kept


def _tables(body: list[Column]) -> list[tuple[Box, list[MeasuredLine]]]:
    tables = []
    for lines in (lines_of([column]) for column in body if is_table(column) and cell_of(column[0][0])):
        if box := union(line.line.box for line in lines):
            pad = PADDING * lines[0].height
            tables.append((Box(box.left - pad, box.top - pad, box.right + pad, box.bottom + pad), lines))
    return tables
