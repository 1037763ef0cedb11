"""The one detector of a page's rules: long straight edges, whether of a rule or of a shaded band."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from statistics import median

import cv2
import numpy as np

from ocrfuse.ink.scaling import reduced
from ocrfuse.ink.strokes import runs
from ocrfuse.model import Box, Line
from ocrfuse.model.deskew import DeskewedLine, deskew, line_pitch, skew_of
from ocrfuse.model.geometry import box_around
from ocrfuse.model.pixels import Pixels

LINE_PIXELS = 18  # the page is reduced until a line is so high
MIN_CONTRAST = 14  # grey levels across an edge; pale shading has little more
MAX_SLOPE = 0.02  # of a rule on the deskewed page
MAX_RULES = 500  # each way; the shortest beyond that are a picture's hatching
# In line heights.
CORE = -0.6, 0.05  # from the baseline: all of a line's letters but their tips
MIN_HORIZONTAL, MIN_VERTICAL = 1.7, 1.2  # longer than a dash, and taller than a bracket
TWO_STEMS = 2.2  # a shorter vertical edge may be two letters and a horizontal rule, unless it ends on rules
LONG_WORD = 5  # a longer edge is not that of letters which touch, even inside a line
BREAK = 0.3  # an edge goes on after so long a break, as where a rule crosses it
WORN = 0.6  # a longer break in a vertical rule may be a cell that spans it
MAX_THICKNESS = 0.8  # enough for a double rule
TOUCH = 0.4  # rules so close to each other meet
LOOSE = 0.8  # a rule may go on for so long from an end that meets none
MIN_BARRIER = 0.5  # of the text's width; a shorter rule stays within its column
UNDER_TEXT = 0.3  # of a rule's length; with more in the outlines of lines, it is underlining


@dataclass(frozen=True)
class Rule:
    """On the deskewed page. A horizontal rule is `at` a y and runs along x, a vertical one the other way."""

    at: float
    start: float
    end: float
    is_drawn: bool = True  # or else the edge of a band or a picture

    def covers(self, place: float) -> bool:
        return self.start <= place <= self.end


@dataclass(frozen=True)
class Ruling:
    horizontal: list[Rule] = field(default_factory=list)
    vertical: list[Rule] = field(default_factory=list)
    line_height: float = 1
    skew: float = 0  # that was taken out

    def as_lines(self, rules: Sequence[Rule]) -> list[DeskewedLine]:
        """Horizontal rules as lines without text, which can be ordered with the others."""
        return [DeskewedLine(Line(), r.start, r.end, r.at, self.line_height / 2) for r in rules]

    def box_of(self, rule: Rule) -> Box:
        """The box on the page round a horizontal rule."""
        cos, sin = np.cos(self.skew), np.sin(self.skew)
        corners = [(x, rule.at + side) for x in (rule.start, rule.end) for side in (-2, 2)]
        return box_around(
            (max(round(x * cos - y * sin), 0), max(round(x * sin + y * cos), 0)) for x, y in corners
        )

    def meets_another(self, rule: Rule) -> bool:
        """Whether a horizontal rule is part of a frame or a grid."""
        reach = TOUCH * self.line_height
        return any(o.covers(rule.at) and rule.start - reach < o.at < rule.end + reach for o in self.vertical)

    def separators(self, lines: Sequence[DeskewedLine]) -> list[Rule]:
        """The drawn horizontal rules that underline none of the lines, with their worn pieces joined."""
        left, right, middle, height = np.array(
            [(o.left, o.right, o.middle, o.height) for o in lines] or [(0, 0, 0, 0)]
        ).T

        def is_underlining(rule: Rule) -> bool:
            shared = (np.minimum(right, rule.end) - np.maximum(left, rule.start)).clip(0)
            return bool(
                shared[abs(middle - rule.at) < height / 2].sum() > UNDER_TEXT * (rule.end - rule.start)
            )

        rules = [rule for rule in self.horizontal if rule.is_drawn and not is_underlining(rule)]
        return _joined(rules, self.line_height, self.line_height)

    def barriers(self, lines: Sequence[DeskewedLine]) -> list[DeskewedLine]:
        """The rules that run across the page. Each ends the columns above it."""
        span = max((o.right for o in lines), default=0) - min((o.left for o in lines), default=0)
        return [rule for rule in self.as_lines(self.separators(lines)) if rule.width > MIN_BARRIER * span]

    def frames(self) -> list[Box]:
        """The rectangles that four rules close and no other rule divides, deskewed and smallest first."""

        def joins(rule: Rule, start: float, end: float) -> bool:
            return max(abs(rule.start - start), abs(rule.end - end)) < LOOSE * self.line_height

        frames = []
        for left, right in combinations(sorted(self.vertical, key=lambda rule: rule.at), 2):
            if joins(right, left.start, left.end):
                across = [r.at for r in self.horizontal if left.covers(r.at) and joins(r, left.at, right.at)]
                down = [
                    r for r in self.vertical if left.at < r.at < right.at and joins(r, left.start, left.end)
                ]
                if len(across) == 2 and joins(left, *sorted(across)) and not down:
                    frames.append(Box(left.at, left.start, right.at, left.end))
        return sorted(frames, key=lambda frame: frame.width * frame.height)

    def grids(self) -> list["Ruling"]:
        """Each set of horizontal and vertical rules that meet."""
        if not (self.horizontal and self.vertical):
            return []
        rules = self.horizontal + self.vertical
        at, start, end = np.array([(rule.at, rule.start, rule.end) for rule in rules]).T
        is_horizontal, reach = np.arange(len(rules)) < len(self.horizontal), TOUCH * self.line_height
        crosses = is_horizontal[:, None] != is_horizontal
        passes = (start - reach < at[:, None]) & (at[:, None] < end + reach) & crosses
        # An end that meets no rule is where a worn one breaks off, or stops short.
        is_closed = [(passes & (abs(x[:, None] - at) < reach)).any(axis=1) for x in (start, end)]
        before, after = np.where(is_closed, 0, LOOSE * self.line_height)
        start, end = start - before, end + after
        passes = (start - reach < at[:, None]) & (at[:, None] < end + reach)
        in_line = (abs(at[:, None] - at) < reach) & (start[:, None] < end) & (start < end[:, None])
        meets = np.where(crosses, passes & passes.T, in_line)
        grids, waiting = [], is_horizontal.copy()
        while waiting.any():
            members = meets[waiting.argmax()]
            while ((grown := meets[members].any(axis=0)) != members).any():
                members = grown
            waiting &= ~members
            horizontal, vertical = (
                [rules[n] for n in np.flatnonzero(members & way)] for way in (is_horizontal, ~is_horizontal)
            )
            grids += [replace(self, horizontal=horizontal, vertical=vertical)] if vertical else []
        return grids


def find_ruling(page: Pixels, lines: Sequence[Line]) -> Ruling:
    """`lines` are the page's horizontal lines, which give the skew and the scale."""
    if not lines:
        return Ruling()
    skew = skew_of(lines)
    deskewed = deskew(lines, skew)
    # In a dense table the outlines overlap, and reach past the rules between the rows.
    usual = median(line.height for line in deskewed)
    height = min(usual, line_pitch(deskewed))
    step = max(min(height / LINE_PIXELS, *page.shape), 1)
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
    edges = _edges(small, MIN_HORIZONTAL * unit, unit, crossing, letters)
    strokes = _thin(edges[0] | edges[1], MIN_HORIZONTAL * unit, unit)
    across = _rules(strokes, edges, origin, step)
    edges = _edges(cv2.transpose(small), MIN_VERTICAL * unit, unit, cv2.transpose(strokes))
    down = _rules(_thin(edges[0] | edges[1], MIN_VERTICAL * unit, unit), edges, origin[::-1], step)

    def is_closed(rule: Rule) -> bool:
        ys = [other.at for other in across if other.covers(rule.at)]
        return all(any(abs(y - end) < TOUCH * height for y in ys) for end in (rule.start, rule.end))

    down = [rule for rule in down if rule.end - rule.start > TWO_STEMS * height or is_closed(rule)]
    return Ruling(across, _joined(down, WORN * height, height), height, skew)


def _joined(pieces: Sequence[Rule], gap: float, line_height: float) -> list[Rule]:
    """One rule for the pieces that are in line and less than `gap` apart."""
    rules: list[Rule] = []
    for piece in sorted(pieces, key=lambda rule: rule.start):
        for at, rule in enumerate(rules):
            if abs(rule.at - piece.at) < TOUCH * line_height and piece.start - rule.end < gap:
                rules[at] = replace(rule, end=max(rule.end, piece.end))
                break
        else:
            rules.append(piece)
    return rules


def _straightened(page: Pixels, step: float, skew: float) -> tuple[Pixels, tuple[float, float]]:
    """The page reduced and deskewed, and where its corner lies in deskewed coordinates, reduced alike."""
    small = reduced(page, step)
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
) -> list[Pixels]:
    """Masks of the lower and the upper edges of that length. They go on under the `crossing` rules."""
    padded, found = cv2.copyMakeBorder(page, 1, 1, 0, 0, cv2.BORDER_REPLICATE), []
    for a, b in ((padded[2:], padded[:-2]), (padded[:-2], padded[2:])):
        edge = runs((cv2.subtract(a, b) > MIN_CONTRAST).view(np.uint8) | crossing, 1, round(length))
        if letters is not None:
            edge = runs(edge, 1, round(LONG_WORD * unit)) | runs(edge & ~letters, 1, round(length))
        found.append(edge)
    return found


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


def _rules(strokes: Pixels, edges: Sequence[Pixels], origin: tuple[float, float], step: float) -> list[Rule]:
    rules = []
    for x, y, width, height in sorted(_boxes(strokes), key=lambda box: box[1]):
        is_drawn = all(edge[y : y + height, x : x + width].any(axis=0).mean() > 0.5 for edge in edges)
        at, start = origin[1] + y + height / 2, origin[0] + x
        rules.append(Rule(at * step, start * step, (start + width) * step, is_drawn))
    return rules
