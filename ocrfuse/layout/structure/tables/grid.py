"""Sorts a table's lines into columns, by the gaps that they leave, and into rows, by rules and spacing."""

import math
import re
from bisect import bisect
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from ocrfuse.layout.deskew import DeskewedLine
from ocrfuse.layout.structure.tables.table import TableCell, TableGrid, levels_of
from ocrfuse.layout.structure.type_size import MeasuredLine

_PLACEHOLDER = re.compile(r"[-–—.…*]+|n\.?/?a\.?", re.I)  # stands for a figure that is missing

MIN_DIGITS = 0.5  # of the letters and digits of a figure; the rest may be its unit
MIN_RULED_ROWS = 3  # fewer bands between rules are the head and the body of an open table
# In line heights, between middles.
STAGGERED = 0.7  # closer lines overlap, as a cell does that is centred beside one of two lines
CELL_LEADING = 1.5  # the lines of one cell are closer than this
TIGHT = 0.75  # of the usual distance between rows; a closer line belongs to the row above

_Row = list[MeasuredLine]


def is_figure(text: str) -> bool:
    digits = sum(map(str.isdigit, text))
    return digits >= max(MIN_DIGITS * sum(map(str.isalnum, text)), 1) or bool(_PLACEHOLDER.fullmatch(text))


def grid_of(lines: Sequence[MeasuredLine], rules: Sequence[DeskewedLine]) -> TableGrid:
    levels = levels_of(lines)
    borders = _borders(levels)
    across = sorted(rule.middle for rule in rules if any(rule.left < x < rule.right for x in borders))
    bands: dict[int, list[_Row]] = {}
    for level in levels:
        bands.setdefault(bisect(across, level[0].middle), []).append(level)
    is_ruled = len(bands) >= MIN_RULED_ROWS
    pitch = median([b[0].middle - a[0].middle for a, b in pairwise(levels) if len(b) > 1] or [math.inf])
    rows: list[_Row] = []
    for band in bands.values():
        # A band with more full rows than the table has bands is a group of rows.
        is_one_row = is_ruled and sum(len(level) > len(borders) for level in band) <= len(bands)
        rows.append(list(band[0]))
        for above, level in pairwise(band):
            runs_on = is_ruled and any(line.line.text[0].islower() for line in level)
            if not _continues(rows[-1], above, level, pitch, is_one_row or runs_on):
                rows.append([])
            rows[-1] += level
    return TableGrid([_cells(row, borders) for row in rows], borders, is_ruled)


def _borders(levels: list[_Row]) -> list[float]:
    """The places where most gaps fall under each other, unless more lines run across than stop there."""
    lines = [line for level in levels for line in level]
    gaps = [(a.right, b.left) for level in levels for a, b in pairwise(level) if a.right < b.left]
    places = [(a + b) / 2 for a, b in pairwise(sorted({x for o in lines for x in (o.left, o.right)}))]
    crossings = {x: sum(line.left < x < line.right for line in lines) for x in places}
    borders = []
    while gaps:
        support, best = max((sum(a < x < b for a, b in gaps) - crossings[x], x) for x in places)
        if support <= 0 or not any(a < best < b for a, b in gaps):
            break
        borders.append(best)
        gaps = [(a, b) for a, b in gaps if not a < best < b]
    return sorted(borders)


def _continues(row: _Row, above: _Row, level: _Row, pitch: float, is_one_row: bool) -> bool:
    """Whether the lines of this level are further lines of the row's cells."""
    height = min(line.height for line in (*above, *level))
    step = level[0].middle - above[0].middle
    stacked = [(a, b) for a in row for b in level if a.left < b.right and b.left < a.right]
    if any(is_figure(a.line.text) and is_figure(b.line.text) for a, b in stacked):
        return False
    if is_one_row or step < STAGGERED * min(height, pitch):
        return True
    runs_on = all(line.line.text.lstrip("(")[:1].islower() for line in level)
    is_part = len(level) < len(row) or not all(line.line.text[:1].islower() for line in row)
    return bool(stacked) and step < CELL_LEADING * height and ((runs_on and is_part) or step < TIGHT * pitch)


def _cells(row: _Row, borders: list[float]) -> list[TableCell]:
    """Lines that share a column are one cell."""
    cells: list[TableCell] = []
    for line in sorted(row, key=lambda line: line.left):
        reach = min(line.height, line.width) / 2  # a line may overhang its column by so much
        first, last = bisect(borders, line.left + reach), bisect(borders, line.right - reach)
        lines = [line]
        if cells and first in cells[-1].columns:
            before = cells.pop()
            first, last, lines = before.columns[0], max(last, before.columns[-1]), [*before.lines, line]
        cells.append(
            TableCell(
                [line for level in levels_of(lines) for line in level], range(first, max(first, last) + 1)
            )
        )
    return cells
