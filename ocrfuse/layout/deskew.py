"""Lines as level boxes, with the page's skew taken out, so that order and columns can be judged."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ocrfuse.model import Box, Line
from ocrfuse.model.geometry import corners


@dataclass(frozen=True, eq=False)
class DeskewedLine:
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


def area(x: NDArray[np.float64], y: NDArray[np.float64]) -> float:
    """Of the polygon with these corners."""
    return abs(float(x @ np.roll(y, 1) - y @ np.roll(x, 1))) / 2


def skew_of(lines: Sequence[Line]) -> float:
    """In radians, from the longer half of the baselines."""
    chords = [np.subtract(line.baseline[-1], line.baseline[0]) for line in lines if len(line.baseline) > 1]
    level = sorted((chord for chord in chords if abs(chord[1]) < chord[0]), key=lambda chord: -chord[0])
    return float(np.median([np.arctan2(dy, dx) for dx, dy in level[: len(level) // 2 + 1]] or [0]))


def deskew(lines: Sequence[Line], skew: float) -> list[DeskewedLine]:
    turn = np.array([[np.cos(skew), -np.sin(skew)], [np.sin(skew), np.cos(skew)]])
    result = []
    for line in lines:
        x, y = (outline(line) @ turn).T
        height = max(area(x, y) / max(float(np.ptp(x)), 1e-9), 1e-9)
        # Outlines leave a margin round the ink, which would close a narrow gutter.
        margin = min(0.3 * height, 0.3 * float(np.ptp(x)))
        result.append(
            DeskewedLine(line, x.min() + margin, x.max() - margin, float(y.min() + y.max()) / 2, height)
        )
    return result


def same_row(a: DeskewedLine, b: DeskewedLine) -> bool:
    return abs(a.middle - b.middle) < 0.5 * min(a.height, b.height)
