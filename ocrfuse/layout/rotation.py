"""Turns and mirrors a whole layout, and gives the direction in which one line is read."""

import math
from collections.abc import Callable

import cv2
import numpy as np
from numpy.typing import NDArray

from ocrfuse.model import Line, Page, Point
from ocrfuse.model.geometry import BASELINE_AT, box_around

TALL = 2.5  # a line that is so much higher than it is wide runs up or down the page
SLOPED = 4  # a line that is shorter, for its height, shows no slope


def turn_page(page: Page, quarters: int, *, mark: bool = False) -> None:
    """Counter-clockwise, as `numpy.rot90` turns its pixels. `mark` adds the turn to each `rotation`."""
    if quarters % 4 == 0:
        return
    _move(page, _mover(quarters, page.width or 0, page.height or 0))
    for block in page.blocks if mark else ():
        block.rotation = ((block.rotation or 0) + 90 * quarters) % 360 or None
    if quarters % 2:
        page.width, page.height = page.height, page.width


def mirror_page(page: Page) -> None:
    """Left and right change places. Baselines still run from left to right."""
    _move(page, lambda point: (round((page.width or 0) - point[0], 1), point[1]))
    for line in page.lines:
        line.baseline.reverse()


def _move(page: Page, move: Callable[[Point], Point]) -> None:
    blocks, lines, words = page.blocks, page.lines, page.words
    for node in (*page.regions, *blocks, *lines, *words, *(glyph for word in words for glyph in word.glyphs)):
        if box := node.box:
            node.box = box_around([move((box.left, box.top)), move((box.right, box.bottom))])
    for block in blocks:
        block.polygon = list(map(move, block.polygon))
    for line in lines:
        line.polygon, line.baseline = list(map(move, line.polygon)), list(map(move, line.baseline))


def _mover(quarters: int, width: float, height: float) -> Callable[[Point], Point]:
    def move(point: Point) -> Point:
        x, y = point
        x, y = [(x, y), (y, width - x), (width - x, height - y), (height - y, x)][quarters % 4]
        return round(x, 1), round(y, 1)

    return move


def line_along(
    points: NDArray[np.float64], quarters: int, margins: tuple[float, float, float] = (0, 0, 0)
) -> Line:
    """A straight line round these points, read at so many quarter turns counter-clockwise from horizontal.

    The `margins` are at its ends, above it and below it, in its own height.
    """
    along = np.array([(1.0, 0.0), (0.0, -1.0), (-1.0, 0.0), (0.0, 1.0)][quarters % 4])
    a, b, c, _ = cv2.boxPoints(cv2.minAreaRect(points.astype(np.float32))).astype(np.float64)
    short, long = sorted([b - a, c - b], key=lambda side: float(np.hypot(*side)))
    if abs(long @ along) > max(SLOPED * np.hypot(*short), abs(short @ along) + 1):
        along = long / np.hypot(*long) * np.sign(long @ along)
    down = np.array([-along[1], along[0]])
    u, v = points @ along, points @ down
    end, above, below = (margin * float(np.ptp(v)) for margin in margins)
    first, last = v.min() - above, v.max() + below
    top, baseline, bottom = (
        [tuple((x * along + y * down).round(1).tolist()) for x in (u.min() - end, u.max() + end)]
        for y in (first, first + BASELINE_AT * (last - first), last)
    )
    polygon = top + bottom[::-1]
    return Line(polygon=polygon, baseline=baseline, box=box_around(polygon))


def is_tall(line: Line) -> bool:
    return direction_of(line) % 2 == 1 or (line.box is not None and line.box.height > TALL * line.box.width)


def direction_of(line: Line) -> int:
    """In quarter turns counter-clockwise from horizontal."""
    if len(line.baseline) < 2:
        return 0
    (x0, y0), (x1, y1) = line.baseline[0], line.baseline[-1]
    return round(math.atan2(y0 - y1, x1 - x0) / (math.pi / 2)) % 4
