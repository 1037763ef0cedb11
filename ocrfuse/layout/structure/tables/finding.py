"""Finds the tables of a page. First those in a grid of rules, then those whose lines are aligned."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import fmean, median

from ocrfuse.ink.ruling import Ruling
from ocrfuse.layout.lines.cutting import with_only
from ocrfuse.layout.order import rows_of
from ocrfuse.layout.structure.tables.candidates import candidates
from ocrfuse.layout.structure.tables.grid import grid_of
from ocrfuse.layout.structure.tables.head import head_above
from ocrfuse.layout.structure.tables.kinds import (
    MIN_ROWS,
    MOST,
    is_list,
    is_open_table,
    is_ruled_table,
    share,
)
from ocrfuse.layout.structure.tables.pieces import is_amount, is_figure
from ocrfuse.layout.structure.tables.ruled import ruled_table, without_underlines
from ocrfuse.layout.structure.tables.table import TableGrid
from ocrfuse.layout.type_size import MeasuredLine, measure
from ocrfuse.model.deskew import same_row

SAME_OFFSET = 1.5  # line heights, between the two halves of a list that is set in two columns
DISPLAY = 2.2  # line heights; with type so large between them, cells side by side are a masthead
APART = 1.7  # of the usual distance between rows; a row so far off is the page's margin, or another table's


def find_tables(lines: Sequence[MeasuredLine], ruling: Ruling) -> list[TableGrid]:
    """`lines` have been read. A table's cells hold pieces of them, with the same words."""
    tables = []
    for grid in sorted(
        ruling.grids(), key=lambda grid: sum(rule.end - rule.start for rule in grid.horizontal)
    ):
        if (table := ruled_table(lines, grid)) and is_ruled_table(table):
            tables.append(table)
            lines = not_in([table], lines, ruling.skew)
    ruling = without_underlines(replace(ruling, vertical=[]), lines)
    return tables + _open_tables(lines, ruling) if lines else tables


def _open_tables(lines: Sequence[MeasuredLine], ruling: Ruling) -> list[TableGrid]:
    outermost = min(lines, key=lambda line: line.middle), max(lines, key=lambda line: line.middle)
    found = [
        table
        for candidate in candidates(lines, ruling.as_lines(ruling.horizontal))
        for part in _side_by_side(grid_of(_without_margins(candidate, outermost), ruling), ruling)
        for table in _stacked(part, ruling)
        if is_open_table(table) and max(line.height for line in table.lines) < DISPLAY * table.line_height
    ]
    tables: list[TableGrid] = []
    for table in found:
        if head := head_above(table, not_in(found + tables, lines, ruling.skew), ruling):
            table = grid_of(head + table.lines, ruling)
        tables.append(replace(table, is_list=is_list(table)))
    return tables


def not_in(tables: Sequence[TableGrid], lines: Sequence[MeasuredLine], skew: float) -> list[MeasuredLine]:
    """What is left of the lines without the tables' words."""
    taken = {(word.box, word.text) for table in tables for line in table.lines for word in line.line.words}
    rest = (
        (line, [word for word in line.line.words if (word.box, word.text) not in taken]) for line in lines
    )
    return [
        line if len(words) == len(line.line.words) else measure([with_only(line.line, words)], skew)[0]
        for line, words in rest
        if words
    ]


def _without_margins(lines: list[MeasuredLine], outermost: Sequence[MeasuredLine]) -> list[MeasuredLine]:
    """A running title and its page number stand side by side too."""
    steps = [b[0].middle - a[0].middle for a, b in pairwise(row for row in rows_of(lines) if len(row) > 1)]
    for edge, step in zip(outermost, steps[:1] + steps[-1:], strict=False):
        if step > APART * median(steps):
            lines = [line for line in lines if not same_row(line, edge)]
    return lines


def _side_by_side(table: TableGrid, ruling: Ruling) -> Iterator[TableGrid]:
    """Columns that repeat at one distance, as an index's entries and figures do, are several tables."""
    columns = table.columns
    kinds = [share(column, is_figure) > MOST for column in columns]
    for period in range(2, len(columns) // 2 + 1):
        if kinds != kinds[:period] * (len(kinds) // period) or len(set(kinds)) == 1 or not all(columns):
            continue
        edges = [
            median(cell.lines[0].right if is_figures else cell.lines[0].left for cell in column)
            for column, is_figures in zip(columns, kinds, strict=True)
        ]
        offsets = [b - a for a, b in zip(edges, edges[period:], strict=False)]
        if max(offsets) - min(offsets) < SAME_OFFSET * table.line_height:
            parts: dict[int, list[MeasuredLine]] = {}
            for cell in (cell for row in table.rows for cell in row):
                parts.setdefault(cell.columns[0] // period, []).extend(cell.lines)
            yield from (grid_of(part, ruling) for part in parts.values())
            return
    yield table


def _stacked(table: TableGrid, ruling: Ruling) -> Iterator[TableGrid]:
    """A second head, after a title or extra space, starts another table."""
    rows = table.rows
    tops = [min(cell.lines[0].middle for cell in row) for row in rows]
    pitch = median([b - a for a, b in pairwise(tops)] or [0])
    stubs = {c.text for row in rows[: table.header_rows + 1] for c in row[:1] if c.columns[0] == 0}
    amounts = [any(is_amount(cell.text) for cell in row[1:]) for row in rows]
    for number in range(table.header_rows + MIN_ROWS, len(rows) - 1):
        row = rows[number]
        is_head = not amounts[number] and amounts[number + 1] and fmean(amounts) > MOST
        if not (is_head or row[0].text in stubs) or len(row) <= max(len(table.borders) / 2, 1):
            continue
        end = number
        while end > 1 and (len(rows[end - 1]) == 1 or rows[end - 1][0].columns[0] > 0):
            end -= 1
        if end > table.header_rows + 1 and tops[end] - tops[end - 1] > APART * pitch:
            for part in (rows[:end], rows[number:]):
                yield from _stacked(
                    grid_of([o for row in part for c in row for o in c.lines], ruling), ruling
                )
            return
    yield table
