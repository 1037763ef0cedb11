"""How a page is bent. Its baselines give the horizontals, and the aligned ends of its lines the verticals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

import numpy as np

from ocrfuse.layout.rotation import direction_of
from ocrfuse.layout.slope_field import MAX_SLOPE, SlopeField, Slopes, Values
from ocrfuse.layout.warp import Curves, Points, Warp
from ocrfuse.model import Line
from ocrfuse.model.deskew import SAME_ROW, outline, polygon_area, skew_of

FLAT_LINES, FLAT_MARGINS = 0.018, 0.04  # the usual slopes, apart from its skew, that a flat scan stays under
MAX_STRETCH = 2.5  # a fit that needs more has gone wrong
MIN_LINES = 4  # that show a slope
MAX_SAMPLE = 120  # lines; more add time and little precision
# In line heights.
SHOWS_SLOPE = 3.2  # the detector gives a shorter line the slope of the page
BASELINE_ERROR, END_ERROR = 0.05, 0.15
ON_MARGIN = 0.25  # how far from a margin its lines may end
# In lines. Short margins follow a bend better, but ragged text has some by chance.
SHORT_MARGIN, LONG_MARGIN = 9, 17
ALIGNED = 0.6  # the share of those lines that must end on it


@dataclass(frozen=True)
class Bend:
    turn: Values  # takes out the skew, which none of the following has
    ends: Points  # by line: its start and its end
    height: float  # of the usual line
    baselines: Slopes

    @classmethod
    def of(cls, lines: Sequence[Line]) -> "Bend | None":
        """None if too few lines show a slope."""
        lines = [line for line in lines if len(line.baseline) > 1 and direction_of(line) == 0]
        if len(lines) < MIN_LINES:
            return None
        skew = skew_of(_sample(lines))
        turn = np.array([[np.cos(skew), -np.sin(skew)], [np.sin(skew), np.cos(skew)]])
        height = max(median(map(_height, _sample(lines)[::2])), 1)
        long = _sample([line for line in lines if _length(line) > SHOWS_SLOPE * height])
        paths = [line.baseline for line in long if _length(line) > SHOWS_SLOPE * _height(line)]
        if len(paths) < MIN_LINES:
            return None
        ends = np.array([(line.baseline[0], line.baseline[-1]) for line in lines])
        starts, stops = (np.array([p for path in paths for p in path[part]]) for part in np.s_[:-1, 1:])
        return cls(turn, ends @ turn, height, _slopes(starts @ turn, stops @ turn, height))

    def severity(self) -> float:
        """Under 1 for a flat scan, however skewed."""
        horizontals = SlopeField.fit(self.ends.reshape(-1, 2), [self.baselines])
        verticals = self._verticals(self.ends.reshape(-1, 2), LONG_MARGIN)
        return max(horizontals.usual_slope / FLAT_LINES, verticals.usual_slope / FLAT_MARGINS)

    def warp(self, size: tuple[int, int]) -> Warp | None:
        """For an image of this width and height. None if no sheet of paper bends so."""
        text = self.ends.reshape(-1, 2)
        horizontals = SlopeField.fit(text, [self.baselines]).curves()
        if not _is_plausible(horizontals):
            return None
        horizontals = SlopeField.fit(text, [self.baselines, self._rows(horizontals)]).curves()
        if not _is_plausible(horizontals):
            return None
        verticals = self._verticals(horizontals.straighten(text), SHORT_MARGIN).curves()
        if not _is_plausible(verticals):
            return None
        return Warp(self.turn, horizontals, verticals, size).framed(self.ends.mean(axis=1) @ self.turn.T)

    def _rows(self, horizontals: Curves) -> Slopes:
        """A table's cells are too short to show a slope, so each is joined to its neighbours in the row."""
        is_short = np.ptp(self.ends[..., 0], axis=1) < SHOWS_SLOPE * self.height
        starts, stops = (horizontals.straighten(self.ends[:, side]) / self.height for side in (0, 1))
        dx, dy = (starts[:, axis] - stops[:, axis, None] for axis in (0, 1))
        gaps = np.where((dx > 0) & (np.abs(dy) < SAME_ROW), dx, np.inf)
        left, right = np.nonzero(np.isfinite(gaps) & (gaps == gaps.min(axis=1, keepdims=True)))
        # A long line may curve, so only its near end counts.
        middles = self.ends.mean(axis=1, keepdims=True)
        points, are_cells = (
            np.where(is_short[:, None, None], middles, self.ends),
            is_short[left] | is_short[right],
        )
        return _slopes(points[left[are_cells], 1], points[right[are_cells], 0], self.height)

    def _verticals(self, ends: Points, length: int) -> SlopeField:
        """With x and y exchanged. The starts and the ends of the lines alternate."""
        ends = ends[:, ::-1]
        margins = [_margins(ends[side::2], self.height, length) for side in (0, 1)]
        return SlopeField.fit(ends, margins, repeats=length)


def _sample(lines: Sequence[Line]) -> Sequence[Line]:
    return lines[:: len(lines) // MAX_SAMPLE + 1]


def _length(line: Line) -> float:
    return math.dist(line.baseline[0], line.baseline[-1])


def _height(line: Line) -> float:
    return polygon_area(*outline(line).T) / max(_length(line), 1)


def _is_plausible(curves: Curves) -> bool:
    spacing = np.diff(curves.ys) / np.diff(curves.levels)
    return bool(spacing.min() > 1 / MAX_STRETCH and spacing.max() < MAX_STRETCH)


def _slopes(starts: Points, stops: Points, height: float) -> Slopes:
    run, rise = (stops - starts).T
    return (starts + stops) / 2, rise / run.clip(1), BASELINE_ERROR * height / run.clip(1)


def _margins(ends: Points, height: float, length: int) -> Slopes:
    """The straight lines on which most of an end's neighbours lie. Here x runs down the page."""
    some, tolerance = ends[:: len(ends) // MAX_SAMPLE + 1], ON_MARGIN * height
    dx, dy = (ends[:, axis] - some[:, axis, None] for axis in (0, 1))
    distances = np.where(np.abs(dy) <= MAX_SLOPE * np.abs(dx) + tolerance, dx**2 + (3 * dy) ** 2, np.inf)
    nearest = np.argpartition(distances, min(length, len(ends)) - 1)[:, :length]
    dx, dy = (np.take_along_axis(offsets, nearest, axis=1) for offsets in (dx, dy))
    # Each neighbour proposes a slope. The one that misses least picks the ends for a least-squares line.
    proposed = (dy / np.where(np.abs(dx) < 1, 1, dx)).clip(-MAX_SLOPE, MAX_SLOPE)
    misses = np.abs(dy[:, None] - proposed[..., None] * dx[:, None]).clip(0, tolerance)
    is_on = misses[np.arange(len(some)), misses.sum(axis=2).argmin(axis=1)] < tolerance
    centres = np.column_stack([np.average(offsets, axis=1, weights=is_on) for offsets in (dx, dy)])
    dx = (dx - centres[:, :1]) * is_on
    spread = (dx**2).sum(axis=1)
    kept = (is_on.sum(axis=1) >= ALIGNED * length) & (spread > height**2)
    slopes = (dx * dy).sum(axis=1)[kept] / spread[kept]
    return (some + centres)[kept], slopes, END_ERROR * height / np.sqrt(spread[kept])
