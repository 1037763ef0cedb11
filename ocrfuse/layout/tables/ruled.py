"""The lines that a grid of rules holds together, which may be a table."""

import math
from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median

from ocrfuse.ink.ruling import TOUCH, Rule, Ruling
from ocrfuse.layout.tables.table import levels_of
from ocrfuse.layout.type_size import MeasuredLine

UNDERLINE = 0.6  # line heights, from a line's middle and its ends
MIN_TITLE = 0.4  # of the table's width; a shorter line over all its columns is their heading

_Lines = list[MeasuredLine]


def in_grids(lines: Sequence[MeasuredLine], ruling: Ruling) -> Iterator[tuple[_Lines, Ruling]]:
    """For each grid, the smallest first: its lines, and its rules as they were meant."""
    for grid in sorted(ruling.grids(), key=lambda grid: sum(o.end - o.start for o in grid.horizontal)):
        inside, reach = _inside(lines, grid), grid.line_height
        inner = [
            rule
            for rule in grid.vertical
            if len({o.left + o.right < 2 * rule.at for o in inside if rule.covers(o.middle)}) > 1
        ]
        horizontal = without_underlines(grid, inside).horizontal
        # Otherwise it is a frame, or frames side by side.
        if any(a.start + reach < b.at < a.end - reach for a in horizontal for b in inner):
            vertical = [_mended(rule, horizontal, TOUCH * reach) for rule in grid.vertical]
            inside = _without_title_and_notes(inside, horizontal, inner)
            yield inside, replace(grid, horizontal=horizontal, vertical=vertical)


def _inside(lines: Sequence[MeasuredLine], grid: Ruling) -> _Lines:
    left, right = min(rule.start for rule in grid.horizontal), max(rule.end for rule in grid.horizontal)
    top = _outermost(sorted(rule.start for rule in grid.vertical), grid)
    bottom = _outermost(sorted((rule.end for rule in grid.vertical), reverse=True), grid)
    lines = [line for line in lines if top < line.middle < bottom]
    first, last = min(rule.at for rule in grid.vertical), max(rule.at for rule in grid.vertical)
    if first - left > grid.line_height:
        # With no frame on the left there is none on the right, though the rules may be worn away there.
        right = max([right, *(line.right for line in lines if abs(line.left - last) < line.height)])
    return [line for line in lines if left < (line.left + line.right) / 2 < right]


def _outermost(ends: list[float], grid: Ruling) -> float:
    """The first of the vertical rules' ends, unless it alone runs on, into a letter of the title."""
    is_closed = any(abs(rule.at - ends[0]) < TOUCH * grid.line_height for rule in grid.horizontal)
    return ends[0] if is_closed or len(ends) <= 2 else ends[1]


def without_underlines(ruling: Ruling, lines: Sequence[MeasuredLine]) -> Ruling:
    """A rule that is no longer than the line over it parts no rows, unless it joins two vertical rules."""
    reach = UNDERLINE * ruling.line_height

    def is_underline(rule: Rule) -> bool:
        ends = (any(abs(other.at - x) < reach for other in ruling.vertical) for x in (rule.start, rule.end))
        near = (line for line in lines if abs(rule.at - line.middle) < reach)
        return not all(ends) and any(o.left - reach < rule.start and rule.end < o.right + reach for o in near)

    return replace(ruling, horizontal=[rule for rule in ruling.horizontal if not is_underline(rule)])


def _mended(rule: Rule, horizontal: list[Rule], reach: float) -> Rule:
    """A vertical rule that breaks off is worn, or hidden by letters. It runs on to the next rule."""
    stops = [other.at for other in horizontal if other.start - reach < rule.at < other.end + reach]
    # In a dense table several horizontal rules are within reach of an end.
    starts = [y for y in stops if y < rule.start + 2 * reach]
    ends = [y for y in stops if y > rule.end - 2 * reach]
    return Rule(
        rule.at,
        min(starts, key=lambda y: abs(y - rule.start), default=-math.inf),
        min(ends, key=lambda y: abs(y - rule.end), default=math.inf),
    )


def _without_title_and_notes(lines: _Lines, horizontal: list[Rule], inner: list[Rule]) -> _Lines:
    """They are often framed with their table, but its inner rules stop short of them."""
    width = max(rule.end for rule in horizontal) - min(rule.start for rule in horizontal)

    def is_text(band: _Lines) -> bool:
        return (
            not any(rule.covers(line.middle) for rule in inner for line in band)
            and median(map(len, levels_of(band))) < 2
            and max(line.width for line in band) > MIN_TITLE * width
        )

    across = sorted(rule.at for rule in horizontal)
    by_band: dict[int, _Lines] = {}
    for line in sorted(lines, key=lambda line: line.middle):
        by_band.setdefault(bisect(across, line.middle), []).append(line)
    bands = list(by_band.values())
    for end in (0, -1):
        while is_text(bands[end]):
            bands.pop(end)
    return [line for band in bands for line in band]
