"""From a DBNet text map, in which each line is a thin ridge, to lines that follow the ridges' curves."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from ocrfuse.ink.components import components
from ocrfuse.model import Line
from ocrfuse.model.geometry import BASELINE_AT, box_around

Mask = NDArray[np.bool_]

ON_RIDGE = 0.3
MIN_SCORE = 0.5
# The network learnt outlines shrunk in proportion to area / perimeter; this undoes it.
GROWTH = 1.7


@dataclass(frozen=True)
class Ridge:
    points: NDArray[np.float64]  # the pixels' centres, n by (x, y)
    score: float
    angle: float
    length: float

    @property
    def thickness(self) -> float:
        return len(self.points) / self.length


def find_ridges(text_map: NDArray[np.float32]) -> list[Ridge]:
    ridges = []
    for left, top, whole in _components(text_map > ON_RIDGE):
        for x, y, mask in _components(_without_bridges(whole)) if _is_forked(whole) else [(0, 0, whole)]:
            rows, columns = np.nonzero(mask)
            rows, columns = rows + top + y, columns + left + x
            score = float(text_map[rows, columns].mean())
            if score >= MIN_SCORE:
                points = np.column_stack([columns + 0.5, rows + 0.5])
                (xx, xy), (_, yy) = np.cov(points.T)
                angle = 0.5 * float(np.arctan2(2 * xy, xx - yy))
                length = float(np.ptp(points @ [np.cos(angle), np.sin(angle)])) + 1
                ridges.append(Ridge(points, score, angle, length))
    return ridges


def _components(mask: Mask) -> Iterator[tuple[int, int, Mask]]:
    labels, stats = components(mask.astype(np.uint8), connectivity=4)
    for label, (x, y, width, height, area) in enumerate(stats[1:], start=1):
        if area >= 8 and min(width, height) >= 2:
            yield x, y, labels[y : y + height, x : x + width] == label


def _is_forked(mask: Mask) -> bool:
    """Two lines that a drop capital or a blot joins: many columns cross the ridge twice."""
    crossings = (np.diff(mask.astype(np.int8), axis=0, prepend=0) == 1).sum(axis=0)
    return bool((crossings > 1).sum() > max(0.2 * mask.shape[1], 12))


def _without_bridges(mask: Mask) -> Mask:
    """Erase every vertical run that is too tall for one line."""
    edges = np.diff(mask.T.astype(np.int8), axis=1, prepend=0, append=0)
    (columns, tops), (_, bottoms) = np.nonzero(edges == 1), np.nonzero(edges == -1)
    usual = round(float(np.median(bottoms - tops)))
    cut = mask.copy()
    for column, top, bottom in zip(columns, tops, bottoms, strict=True):
        if bottom - top > 1.4 * usual:
            cut[top:bottom, column] = False
    # What is left of each line is joined again along its length, across the columns just emptied.
    closed = cv2.morphologyEx(cut.astype(np.uint8), cv2.MORPH_CLOSE, np.ones((1, 8 * usual + 1), np.uint8))
    level = cv2.morphologyEx(closed * mask, cv2.MORPH_OPEN, np.ones((max(usual // 2, 1), 1), np.uint8))
    result: Mask = level > 0
    return result


def trace_lines(ridges: list[Ridge], x_scale: float, y_scale: float) -> list[Line]:
    """The scales lead from the map's pixels to the page's."""
    long_angles = [ridge.angle for ridge in ridges if ridge.length > 10 * ridge.thickness]
    skew = float(np.median([angle for angle in long_angles if abs(angle) < np.pi / 4] or [0]))
    lines = []
    for ridge in ridges:
        # A short word's own axis says more about its letters than about the line.
        top, baseline, bottom = _edges(ridge, ridge.angle if ridge.length > 6 * ridge.thickness else skew)
        polygon, base = (
            [(round(x * x_scale, 1), round(y * y_scale, 1)) for x, y in path.tolist()]
            for path in (np.vstack([top, bottom[::-1]]), baseline)
        )
        lines.append(Line(polygon=polygon, baseline=base, box=box_around(polygon), confidence=ridge.score))
    return lines


def _edges(ridge: Ridge, angle: float) -> list[NDArray[np.float64]]:
    """The top edge, the baseline and the bottom edge of the ridge's line."""
    along, across = np.array([np.cos(angle), np.sin(angle)]), np.array([-np.sin(angle), np.cos(angle)])
    u, v = ridge.points @ along, ridge.points @ across
    start, end = u.min() - 0.5, u.max() + 0.5
    length = end - start
    slenderness = length * length / len(u)
    degree = 3 if slenderness > 40 else 2 if slenderness > 20 else 0

    def powers(places: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.polynomial.polynomial.polyvander((2 * places - start - end) / length, degree)

    # Least squares by the normal equations: few unknowns, and thousands of points.
    terms = powers(u)
    curve = np.linalg.lstsq(terms.T @ terms, terms.T @ v, rcond=None)[0]
    # A band of thickness t has a standard deviation of t / sqrt(12); the detector expects one pixel more.
    thickness = float(np.std(v - terms @ curve)) * 12**0.5 + 1
    margin = GROWTH * length * thickness / (2 * (length + thickness))
    stations = np.linspace(start - margin, end + margin, 2 * degree + 2)
    centre = powers(stations.clip(start, end)) @ curve
    height = thickness + 2 * margin
    return [
        np.outer(stations, along) + np.outer(centre + (share - 0.5) * height, across)
        for share in (0, BASELINE_AT, 1)
    ]
