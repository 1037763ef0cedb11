"""Lines as horizontal boxes, with the page's skew taken out, so that order and columns can be judged."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ocrfuse.model import Box, Line
from ocrfuse.model.geometry import centre, corners

# In line heights.
OUTLINE_MARGIN = 0.3  # that outlines leave round the ink, and that would close a narrow gutter
SAME_ROW = 0.5  # lines whose middles are closer than this stand side by side

PITCH_SAMPLE = 200  # lines
EPSILON = 1e-9  # stands in for a length of 0 that is divided by


@dataclass(frozen=True, eq=False)
class DeskewedLine:
    """A line and its place once the page is straightened, in pixels."""

    line: Line
    left: float
    right: float
    middle: float  # y
    height: float  # across the line, whatever its slope

    @property
    def width(self) -> float:
        return self.right - self.left


def outline(line: Line) -> NDArray[np.float64]:
    return np.array(line.polygon or corners(line.box or Box(0, 0, 0, 0)), dtype=np.float64)


def polygon_area(x: NDArray[np.float64], y: NDArray[np.float64]) -> float:
    return abs(float(x[1:] @ y[:-1] - y[1:] @ x[:-1] + x[0] * y[-1] - y[0] * x[-1])) / 2


def skew_of(lines: Sequence[Line]) -> float:
    """The page's skew in radians, from the longer half of the baselines."""
    chords = [np.subtract(line.baseline[-1], line.baseline[0]) for line in lines if len(line.baseline) > 1]
    flat = sorted((chord for chord in chords if abs(chord[1]) < chord[0]), key=lambda chord: -chord[0])
    return float(np.median([np.arctan2(dy, dx) for dx, dy in flat[: len(flat) // 2 + 1]] or [0]))


def deskew(lines: Sequence[Line], skew: float) -> list[DeskewedLine]:
    turn = np.array([[np.cos(skew), -np.sin(skew)], [np.sin(skew), np.cos(skew)]])
    result = []
    for line in lines:
        x, y = (outline(line) @ turn).T
        xs, ys = x.tolist(), y.tolist()
        left, right = min(xs), max(xs)
        height = max(polygon_area(x, y) / max(right - left, EPSILON), EPSILON)
        margin = OUTLINE_MARGIN * min(height, right - left)
        result.append(DeskewedLine(line, left + margin, right - margin, (min(ys) + max(ys)) / 2, height))
    return result


def extent(box: Box | None, skew: float) -> tuple[float, float]:
    """The left and the right of a word's box once the page is straightened."""
    box = box or Box(0, 0, 0, 0)
    x, y = centre(box)
    middle = x * math.cos(skew) + y * math.sin(skew)
    return middle - box.width / 2, middle + box.width / 2


def line_pitch(lines: Sequence[DeskewedLine]) -> float:
    """The usual distance from a line to the one under it, which is infinite if most have none."""
    left, right, middle, height = np.array([(o.left, o.right, o.middle, o.height) for o in lines]).T
    some = np.s_[:: len(lines) // PITCH_SAMPLE + 1, None]
    steps = middle - middle[some]
    is_under = (steps > SAME_ROW * height[some]) & (left < right[some]) & (left[some] < right)
    return float(np.median(np.where(is_under, steps, np.inf).min(axis=1)))


def same_row(a: DeskewedLine, b: DeskewedLine) -> bool:
    return abs(a.middle - b.middle) < SAME_ROW * min(a.height, b.height)
