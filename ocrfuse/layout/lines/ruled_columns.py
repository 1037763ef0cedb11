"""Cuts a line that the detector has run through a vertical rule."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ocrfuse.ink.ruling import Rule, Ruling
from ocrfuse.layout.lines.cutting import between
from ocrfuse.model import Line
from ocrfuse.model.deskew import DeskewedLine, deskew

MIN_STOPPING = 4  # lines on each side of a rule between columns
MIN_PART = 0.75  # of a line, beyond a rule; less is the margin of its outline


def cut_at_rules(lines: Sequence[Line], ruling: Ruling) -> list[Line]:
    """The lines, with those that run through a vertical rule in parts: a grid's, or one between columns."""
    if not ruling.vertical:
        return list(lines)
    deskewed = deskew(lines, ruling.skew)
    rules = [rule for grid in ruling.grids() for rule in grid.vertical]
    rules += [rule for rule in ruling.vertical if rule not in rules and _parts_columns(rule, deskewed)]
    return [part for line in deskewed for part in _parts(line, rules, ruling)]


def _parts_columns(rule: Rule, lines: Sequence[DeskewedLine]) -> bool:
    """Most lines stop at it, from both sides. They all run through a crease."""
    near = [line for line in lines if rule.covers(line.middle)]
    ending = sum(abs(line.right - rule.at) < line.height for line in near)
    starting = sum(abs(line.left - rule.at) < 2 * line.height for line in near)
    crossing = sum(line.left + 2 * line.height < rule.at < line.right - line.height for line in near)
    return min(ending, starting) >= max(MIN_STOPPING, crossing)


def _parts(line: DeskewedLine, rules: list[Rule], ruling: Ruling) -> list[Line]:
    # The outline of a long line may be taller than its row, and stand out from the table's first or last.
    reach, half, skew = MIN_PART * line.height / 2, min(line.height, ruling.line_height) / 3, ruling.skew
    cuts = sorted(
        float(rule.at * np.cos(skew) - line.middle * np.sin(skew))
        for rule in rules
        if line.left + reach < rule.at < line.right - reach
        and rule.covers(line.middle - half)
        and rule.covers(line.middle + half)
    )
    # The two strokes of a double rule make one cut.
    cuts = [x for before, x in pairwise([-np.inf, *cuts]) if x - before > MIN_PART * line.height]
    return [between(line.line, *span) for span in pairwise([-np.inf, *cuts, np.inf])] if cuts else [line.line]
