"""Sorts a table's lines into rows, by its rules and its spacing, and tells the head from the body."""

import math
from bisect import bisect
from collections.abc import Sequence
from itertools import chain, pairwise
from statistics import median

from ocrfuse.ink.ruling import Ruling
from ocrfuse.layout.tables.cells import cells_of
from ocrfuse.layout.tables.columns import columns_of, in_columns
from ocrfuse.layout.tables.pieces import is_amount, is_figure
from ocrfuse.layout.tables.table import TableGrid, levels_of
from ocrfuse.layout.type_size import MeasuredLine

MIN_RULED_ROWS = 3  # fewer bands between rules are the head and the body of an open table
MAX_HEAD = 10  # lines
# In line heights, between middles.
STAGGERED = 0.7  # closer lines overlap, as a cell does that is centred beside one of two lines
CELL_LEADING = 1.5  # the lines of one cell are closer than this
SPACED = 1.35  # of the distance between a cell's lines; a larger one parts rows of paragraphs
TIGHT = 0.75  # of the usual distance between rows; a closer line belongs to the row above

_Row = list[MeasuredLine]


def grid_of(lines: Sequence[MeasuredLine], ruling: Ruling) -> TableGrid:
    lines, borders = in_columns(lines, ruling.vertical, ruling.skew)
    left, right = min(line.left for line in lines), max(line.right for line in lines)
    centres = [(a + b) / 2 for a, b in pairwise([left, *borders, right])]
    across = sorted(rule.at for rule in ruling.horizontal if any(map(rule.covers, centres)))
    by_band: dict[int, _Row] = {}
    for line in sorted(lines, key=lambda line: line.middle):
        by_band.setdefault(bisect(across, line.middle), []).append(line)
    bands = [levels_of(band) for band in by_band.values()]

    def is_ruled_off(above: _Row, below: _Row) -> bool:
        top, bottom = max(line.middle for line in above), min(line.middle for line in below)
        rules = [rule for rule in ruling.horizontal if top < rule.at < bottom]
        first, *others = (any(rule.covers(x) for rule in rules) for x in centres)
        return any(others) if first else all(others)

    levels = [level for band in bands for level in band]
    ruled_off = [n for n, pair in enumerate(pairwise(levels), start=1) if is_ruled_off(*pair)]
    head = levels[: _head_length(levels, ruled_off, borders)]
    body = [own for band in bands if (own := [level for level in band if level not in head])]
    rows = _rows(body, len(borders), is_ruled=len(body) >= MIN_RULED_ROWS - 1)
    return TableGrid(*cells_of(head, rows, borders, centres, ruling))


def _head_length(levels: list[_Row], ruled_off: list[int], borders: list[float]) -> int:
    """In lines. `ruled_off` are the lines that have a rule above them that is not just under a heading."""

    def is_data(level: _Row) -> bool:
        values = [line.line.text for line in level if columns_of(line, borders)[0] > 0]
        figures = sum(is_amount(text) for text in values)
        return len(values) < len(level) and figures > len(values) / 2

    def is_complete(length: int) -> bool:
        """A heading over several columns has their own headings under it."""
        named = {columns_of(line, borders) for level in levels[:length] for line in level}
        return sum(len(columns) == 1 and columns[0] > 0 for columns in named) > len(borders) / 2

    first_data = next((number for number, level in enumerate(levels) if is_data(level)), None)
    ruled = next((n for n in ruled_off if n <= MAX_HEAD and is_complete(n)), None)
    # Figures may head the columns too, if only the head is ruled off or the lines above them belong to it.
    allowed = 1 if ruled != 1 or len(ruled_off) < len(levels) / 2 else 0
    if ruled and sum(map(is_data, levels[:ruled])) <= allowed:
        return ruled
    length = first_data if first_data and first_data <= MAX_HEAD else 0
    while length and all(columns_of(line, borders)[0] == 0 for line in levels[length - 1]):
        length -= 1  # a sub-heading, or the start of the first label
    return length


def _rows(bands: list[list[_Row]], borders: int, *, is_ruled: bool) -> list[_Row]:
    levels = [level for band in bands for level in band]
    pitch = median([b[0].middle - a[0].middle for a, b in pairwise(levels) if len(b) > 1] or [math.inf])
    rows: list[_Row] = []
    for band in bands:
        groups = _spaced(band)
        # A band with figures under each other, or more full rows than the table has bands, has several rows.
        is_one_row = is_ruled and not _has_figures_stacked(band)
        is_one_row &= sum(len(level) > borders and not _runs_on(level) for level in band) <= len(bands)
        if _are_rows_of_paragraphs(groups):
            rows += [list(chain(*group)) for group in groups]
        else:
            rows.append(list(band[0]))
            for above, level in pairwise(band):
                if not (is_one_row or _continues(rows[-1], above, level, pitch)):
                    rows.append([])
                rows[-1] += level
    return rows


def _spaced(band: list[_Row]) -> list[list[_Row]]:
    """Its levels, in groups that extra space parts."""
    steps = [b[0].middle - a[0].middle for a, b in pairwise(band)]
    leading = max(min(steps, default=0), median(line.height for level in band for line in level))
    groups = [band[:1]]
    for step, level in zip(steps, band[1:], strict=True):
        if step > SPACED * leading:
            groups.append([])
        groups[-1].append(level)
    return groups


def _are_rows_of_paragraphs(groups: list[list[_Row]]) -> bool:
    """Each has cells side by side and one figure to a column at most, and most have text that runs on."""
    running = sum(any(map(_runs_on, group[1:])) for group in groups)
    return (
        sum(any(len(level) > 1 for level in group) for group in groups) > 1
        and running >= len(groups) / 2
        and not any(map(_has_figures_stacked, groups))
    )


def _has_figures_stacked(levels: list[_Row]) -> bool:
    return any(_has_figure_under(a, b) for a, b in pairwise(levels))


def _stacked(row: _Row, level: _Row) -> list[tuple[MeasuredLine, MeasuredLine]]:
    return [(a, b) for a in row for b in level if a.left < b.right and b.left < a.right]


def _has_figure_under(row: _Row, level: _Row) -> bool:
    return any(is_figure(a.line.text) and is_figure(b.line.text) for a, b in _stacked(row, level))


def _runs_on(lines: _Row) -> bool:
    return any(line.line.text.lstrip("(")[:1].islower() for line in lines)


def _continues(row: _Row, above: _Row, level: _Row, pitch: float) -> bool:
    """Whether the lines of this level are further lines of the row's cells."""
    height = min(line.height for line in (*above, *level))
    step = level[0].middle - above[0].middle
    if _has_figure_under(row, level):
        return False
    if step < STAGGERED * min(height, pitch):
        return True
    stacked = _stacked(row, level)
    runs_on = all(_runs_on([b]) or a.line.text[-1] in "/,&" for a, b in stacked)
    is_part = len(level) != len(row) or not all(line.line.text[:1].islower() for line in row)
    return bool(stacked) and step < CELL_LEADING * height and ((runs_on and is_part) or step < TIGHT * pitch)
