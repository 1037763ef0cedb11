"""The ruling of a page's tables: long straight edges, whether of a rule or of a shaded band."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from statistics import median

import cv2
import numpy as np

from ocrfuse.ink.line_rules import runs
from ocrfuse.layout.cutting import between
from ocrfuse.layout.page_ink import shrunk
from ocrfuse.model import Line
from ocrfuse.model.deskew import DeskewedLine, deskew, line_pitch, skew_of
from ocrfuse.model.pixels import Pixels

LINE_PIXELS = 18  # the page is reduced until a line is about so high
MIN_CONTRAST = 14  # grey levels across an edge; pale shading has little more
MAX_SLOPE = 0.02  # of a rule on the deskewed page
MAX_RULES = 500  # each way; the shortest beyond that are a picture's hatching
# In line heights.
CORE = -0.6, 0.05  # from the baseline: all of a line's letters but their tips
MIN_LEVEL, MIN_UPRIGHT = 1.7, 1.2  # longer than a dash, and taller than a bracket
TWO_STEMS = 2.2  # a shorter upright edge may be two letters and a level rule, unless it ends on rules
LONG_WORD = 5  # a longer edge is not that of letters which touch, even inside a line
BREAK = 0.3  # an edge goes on after so long a break, as where a rule crosses it
MAX_THICKNESS = 0.8  # enough for a double rule
TOUCH = 0.4  # rules so close to each other meet
LOOSE = 0.8  # a rule may go on for so long from an end that meets none
MIN_STOPPING = 4  # lines on each side of a rule between columns
MIN_PART = 0.75  # of a line, beyond a rule; less is the margin of its outline


@dataclass(frozen=True)
class Rule:
    """On the deskewed page. A level rule is `at` a y and runs along x, an upright one the other way."""

    at: float
    start: float
    end: float

    def covers(self, place: float) -> bool:
        return self.start <= place <= self.end


@dataclass(frozen=True)
class Ruling:
    level: list[Rule] = field(default_factory=list)
    upright: list[Rule] = field(default_factory=list)
    line_height: float = 1
    skew: float = 0  # that was taken out

    def as_lines(self) -> list[DeskewedLine]:
        """The level rules as lines without text, which can be ordered with the others."""
        return [DeskewedLine(Line(), r.start, r.end, r.at, self.line_height / 2) for r in self.level]

    def grids(self) -> list["Ruling"]:
        """Each set of level and upright rules that meet."""
        if not (self.level and self.upright):
            return []
        rules = self.level + self.upright
        at, start, end = np.array([(rule.at, rule.start, rule.end) for rule in rules]).T
        is_level, reach = np.arange(len(rules)) < len(self.level), TOUCH * self.line_height
        crosses = is_level[:, None] != is_level
        passes = (start - reach < at[:, None]) & (at[:, None] < end + reach) & crosses
        # An end that meets no rule is where a worn one breaks off, or stops short.
        is_closed = [(passes & (abs(x[:, None] - at) < reach)).any(axis=1) for x in (start, end)]
        before, after = np.where(is_closed, 0, LOOSE * self.line_height)
        start, end = start - before, end + after
        passes = (start - reach < at[:, None]) & (at[:, None] < end + reach)
        in_line = (abs(at[:, None] - at) < reach) & (start[:, None] < end) & (start < end[:, None])
        meets = np.where(crosses, passes & passes.T, in_line)
        grids, waiting = [], is_level.copy()
        while waiting.any():
            members = meets[waiting.argmax()]
            while ((grown := meets[members].any(axis=0)) != members).any():
                members = grown
            waiting &= ~members
            level, upright = (
                [rules[n] for n in np.flatnonzero(members & way)] for way in (is_level, ~is_level)
            )
            grids += [replace(self, level=level, upright=upright)] if upright else []
        return grids


def find_ruling(page: Pixels, lines: Sequence[Line]) -> Ruling:
    """`lines` are the page's level lines, which give the skew and the scale."""
    if not lines:
        return Ruling()
    skew = skew_of(lines)
    deskewed = deskew(lines, skew)
    # In a dense table the outlines overlap, and reach past the rules between the rows.
    usual = median(line.height for line in deskewed)
    height = min(usual, line_pitch(deskewed))
    step = max(min(round(height / LINE_PIXELS), *page.shape), 1)
    small, origin = _straightened(page, step, skew)
    unit = max(height / step, LINE_PIXELS / 2)

    letters = np.zeros_like(small)
    turn = np.array([[np.cos(skew), -np.sin(skew)], [np.sin(skew), np.cos(skew)]])
    for line in (line for line in deskewed if len(line.line.baseline) > 1):
        size = line.height * height / usual
        top, bottom = (np.array(line.line.baseline) @ turn + (0, rise * size) for rise in CORE)
        cv2.fillPoly(letters, [(np.vstack([top, bottom[::-1]]) / step - origin).round().astype(np.int32)], 1)
    # Rules break each other's edges, so that those of a narrow cell would be too short.
    side = round(BREAK * unit) | 1
    thin = cv2.morphologyEx(small, cv2.MORPH_BLACKHAT, np.ones((side, side), np.uint8)) > MIN_CONTRAST
    crossing = runs(thin.view(np.uint8), round(TWO_STEMS * unit), 1)
    level = _edges(small, MIN_LEVEL * unit, unit, crossing, letters)
    upright = _edges(cv2.transpose(small), MIN_UPRIGHT * unit, unit, cv2.transpose(level))
    across, down = _rules(level, origin, step), _rules(upright, origin[::-1], step)

    def is_closed(rule: Rule) -> bool:
        ys = [other.at for other in across if other.covers(rule.at)]
        return all(any(abs(y - end) < TOUCH * height for y in ys) for end in (rule.start, rule.end))

    down = [rule for rule in down if rule.end - rule.start > TWO_STEMS * height or is_closed(rule)]
    return Ruling(across, down, height, skew)


def cut_at_rules(lines: Sequence[Line], ruling: Ruling) -> list[Line]:
    """The lines, with those that run through an upright rule in parts: a grid's, or one between columns."""
    if not ruling.upright:
        return list(lines)
    deskewed = deskew(lines, ruling.skew)
    rules = [rule for grid in ruling.grids() for rule in grid.upright]
    rules += [rule for rule in ruling.upright if rule not in rules and _parts_columns(rule, deskewed)]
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


def _straightened(page: Pixels, step: int, skew: float) -> tuple[Pixels, tuple[float, float]]:
    """The page reduced and deskewed, and where its corner lies in deskewed coordinates, reduced alike."""
    small = shrunk(page, step)
    height, width = small.shape[:2]
    if abs(skew) * max(width, height) < 1:
        return small, (0, 0)
    turn = np.array([[np.cos(skew), np.sin(skew)], [-np.sin(skew), np.cos(skew)]])
    corners = np.array([(0, 0), (width, 0), (0, height), (width, height)]) @ turn.T
    origin, size = corners.min(axis=0), np.ptp(corners, axis=0).astype(int).tolist()
    matrix = np.column_stack([turn, -origin])
    return cv2.warpAffine(small, matrix, size, borderMode=cv2.BORDER_REPLICATE), (origin[0], origin[1])


def _edges(
    page: Pixels, length: float, unit: float, crossing: Pixels, letters: Pixels | None = None
) -> Pixels:
    """A mask of the level edges of that length. They go on under the `crossing` rules."""
    padded, found = cv2.copyMakeBorder(page, 1, 1, 0, 0, cv2.BORDER_REPLICATE), np.zeros_like(page)
    for a, b in ((padded[2:], padded[:-2]), (padded[:-2], padded[2:])):
        edge = (cv2.subtract(a, b) > MIN_CONTRAST).view(np.uint8) | crossing
        if letters is not None:
            found |= runs(edge, 1, round(LONG_WORD * unit))
            edge &= 1 - letters
        found |= runs(edge, 1, round(length))
    return _thin(found, length, unit)


def _thin(edges: Pixels, length: float, unit: float) -> Pixels:
    """Their strokes. In a thick one, such as two rules with bold text between, only longer edges count."""
    side = round(BREAK * unit) | 1
    strokes = np.asarray(cv2.morphologyEx(edges, cv2.MORPH_CLOSE, np.ones((side, side), np.uint8)))
    for x, y, width, height in _boxes(strokes):
        if height > MAX_THICKNESS * unit + MAX_SLOPE * width:
            window = np.s_[y : y + height, x : x + width]
            strokes[window] = _thin(runs(edges[window], 1, round(2 * length)), 2 * length, unit)
    return strokes


def _boxes(mask: Pixels) -> list[Sequence[int]]:
    contours, _ = cv2.findContours(mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    return sorted(map(cv2.boundingRect, contours), key=lambda box: -box[2])[:MAX_RULES]


def _rules(mask: Pixels, origin: tuple[float, float], step: int) -> list[Rule]:
    return [
        Rule((origin[1] + y + height / 2) * step, (origin[0] + x) * step, (origin[0] + x + width) * step)
        for x, y, width, height in sorted(_boxes(mask), key=lambda box: box[1])
    ]
