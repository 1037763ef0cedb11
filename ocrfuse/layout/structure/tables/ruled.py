"""The lines that a grid of rules holds together, as a table."""

import math
from bisect import bisect
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from ocrfuse.layout.ruling import TOUCH, Rule, Ruling
from ocrfuse.layout.structure.tables.grid import grid_of
from ocrfuse.layout.structure.tables.table import TableGrid, levels_of
from ocrfuse.layout.structure.type_size import MeasuredLine

UNDERLINE = 0.5  # line heights, from a line's middle and its ends
MIN_TITLE = 0.4  # of the table's width; a shorter line over all its columns is their heading

_Lines = list[MeasuredLine]


def ruled_table(lines: Sequence[MeasuredLine], grid: Ruling) -> TableGrid | None:
    left, right = min(rule.start for rule in grid.level), max(rule.end for rule in grid.level)
    # One rule may run on into a letter of the title.
    second = len(grid.upright) > 2
    top, bottom = (
        sorted(r.start for r in grid.upright)[second],
        sorted(r.end for r in grid.upright)[-1 - second],
    )
    inside = [o for o in lines if left < (o.left + o.right) / 2 < right and top < o.middle < bottom]
    inner = [
        rule
        for rule in grid.upright
        if len({o.left + o.right < 2 * rule.at for o in inside if rule.covers(o.middle)}) > 1
    ]
    level = [rule for rule in grid.level if not _is_underline(rule, inside, grid)]
    reach = grid.line_height
    if not any(a.start + reach < b.at < a.end - reach for a in level for b in inner):
        return None  # a frame, or frames side by side
    upright = [_mended(rule, level, TOUCH * reach) for rule in grid.upright]
    inside = _without_title_and_notes(inside, level, inner, right - left)
    return grid_of(inside, replace(grid, level=level, upright=upright))


def _is_underline(rule: Rule, lines: _Lines, grid: Ruling) -> bool:
    reach = UNDERLINE * grid.line_height
    if all(any(abs(other.at - x) < reach for other in grid.upright) for x in (rule.start, rule.end)):
        return False
    return any(
        0 < rule.at - line.middle < reach and line.left - reach < rule.start and rule.end < line.right + reach
        for line in lines
    )


def _mended(rule: Rule, level: list[Rule], reach: float) -> Rule:
    """An upright rule that breaks off is worn, or hidden by letters. It runs on to the next level one."""
    stops = [other.at for other in level if other.start - reach < rule.at < other.end + reach]
    start = max((y for y in stops if y < rule.start + 2 * reach), default=-math.inf)
    return Rule(rule.at, start, min((y for y in stops if y > rule.end - 2 * reach), default=math.inf))


def _without_title_and_notes(lines: _Lines, level: list[Rule], inner: list[Rule], width: float) -> _Lines:
    """They are often framed with their table, but its inner rules stop short of them."""

    def is_text(band: _Lines) -> bool:
        return (
            not any(rule.covers(line.middle) for rule in inner for line in band)
            and median(map(len, levels_of(band))) < 2
            and max(line.width for line in band) > MIN_TITLE * width
        )

    across = sorted(rule.at for rule in level)
    by_band: dict[int, _Lines] = {}
    for line in sorted(lines, key=lambda line: line.middle):
        by_band.setdefault(bisect(across, line.middle), []).append(line)
    bands = list(by_band.values())
    for end in (0, -1):
        while is_text(bands[end]):
            bands.pop(end)
    return [line for band in bands for line in band]
