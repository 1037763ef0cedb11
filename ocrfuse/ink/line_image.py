"""Cuts a line out of the page along its baseline, so that every engine reads it straight."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from ocrfuse.ink.line import HEIGHT, LineInk
from ocrfuse.ink.line_rules import without_rules
from ocrfuse.model import Box, Line, Point
from ocrfuse.model.geometry import corners
from ocrfuse.model.pixels import Pixels

MIN_WIDTH = 8
MAX_WIDTH = 200 * HEIGHT  # a sliver that is wrongly taken for a line must not exhaust the memory
MIN_CONTRAST = 48  # stretching less than this would turn the paper's grain into ink
INK_AT, PAPER_AT = 0.01, 0.75  # the quantiles of a line's grey levels that are its ink and its paper
SLENDER = 3  # an outline that is shorter, for its height, shows no slant
_FAR = 1e4  # pixels past a line's ends


class LineBox(Box):
    """A box in the pixels of a line's image. Every plain `Box` in ocrfuse is on the page."""

    __slots__ = ()


@dataclass(frozen=True)
class LineImage:
    """A straightened line, and the way back from its pixels to the page's."""

    ink: LineInk
    top_edge: NDArray[np.float64]  # the page position of each column's top
    down: NDArray[np.float64]  # the page vector from a column's top to its bottom
    page_size: tuple[int, int]
    contrast: int  # between its paper and its ink on the scan, in grey levels

    @property
    def pixels(self) -> Pixels:
        return self.ink.pixels

    def to_page(self, boxes: Sequence[tuple[int, int, int, int]]) -> list[Box]:
        """The upright boxes on the page around these (left, top, right, bottom) of this image."""
        edges = np.array(boxes)
        points = self.top_edge[edges[:, [0, 2, 0, 2]]] + edges[:, [1, 1, 3, 3], None] * self.down / HEIGHT
        around = np.hstack([points.min(axis=1), points.max(axis=1)]).round().clip(0, self.page_size * 2)
        return [Box(*box) for box in around.tolist()]

    def from_page(self, box: Box) -> LineBox:
        along = np.array([self.down[1], -self.down[0]])
        stations, reach = self.top_edge[[0, -1]] @ along, np.array(corners(box)) @ along
        left, right = np.interp([reach.min(), reach.max()], stations, [0, self.pixels.shape[1]]).tolist()
        return LineBox(left, 0, right, HEIGHT)


def cut_line_image(page: Pixels, line: Line, *, erase_rules: bool = False) -> LineImage:
    """The line needs a polygon or a box. Without a baseline it is taken to be straight.

    `erase_rules` is for polygons with a margin, as detectors give. In a tight box a `T` looks like rules.
    """
    outline = np.array(line.polygon or corners(line.box or Box(0, 0, 1, 1)), dtype=np.float64)
    path = np.array(line.baseline if len(set(line.baseline)) > 1 else _long_axis(outline), dtype=np.float64)
    chord = path[-1] - path[0]
    along = chord / np.hypot(*chord) if chord.any() else np.array([1.0, 0.0])
    across = np.array([-along[1], along[0]])
    path = path[np.argsort(path @ along, kind="stable")]
    u = outline @ along
    offsets = outline @ across - np.interp(u, path @ along, path @ across)
    height = max(float(np.ptp(offsets)), 2.0)
    width = min(max(round(np.ptp(u) * HEIGHT / height), MIN_WIDTH), MAX_WIDTH)
    stations = np.linspace(u.min(), u.max(), width + 1)
    tops = np.interp(stations, path @ along, path @ across) + offsets.min()
    top_edge, down = np.outer(stations, along) + np.outer(tops, across), across * height
    sampled = _sample(page, top_edge, down)
    ink, paper = _ink_and_paper(sampled)
    pixels = _stretched(sampled, ink, paper)
    if erase_rules and line.polygon:
        pixels = without_rules(pixels)
    return LineImage(LineInk(pixels), top_edge, down, (page.shape[1], page.shape[0]), paper - ink)


def _ink_and_paper(pixels: Pixels) -> list[int]:
    share = np.cumsum(cv2.calcHist([pixels], [0], None, [256], [0, 256])) / pixels.size
    levels: list[int] = np.searchsorted(share, [INK_AT, PAPER_AT]).tolist()
    return levels


def stretch_contrast(pixels: Pixels) -> Pixels:
    """Make the paper white and the ink black."""
    return _stretched(pixels, *_ink_and_paper(pixels))


def _stretched(pixels: Pixels, ink: int, paper: int) -> Pixels:
    levels = 255 + (np.arange(256) - paper) * 255 / max(paper - ink, MIN_CONTRAST)
    stretched: Pixels = cv2.LUT(pixels, levels.clip(0, 255).astype(np.uint8))
    return stretched


def _long_axis(outline: NDArray[np.float64]) -> list[Point]:
    """Left to right along a slanted outline; level if it is too short to show its slant."""
    a, b, c, _ = cv2.boxPoints(cv2.minAreaRect(outline.astype(np.float32)))
    short, long = sorted([b - a, c - b], key=lambda side: float(np.hypot(*side)))
    if np.hypot(*long) < SLENDER * np.hypot(*short) or abs(long[1]) > abs(long[0]):
        return [(0, 0), (1, 0)]
    slope = float(long[1] / long[0]) if long[0] else 0.0
    return [(x, slope * x) for x in (outline[:, 0].min() - _FAR, outline[:, 0].max() + _FAR)]


def _sample(page: Pixels, top_edge: NDArray[np.float64], down: NDArray[np.float64]) -> Pixels:
    reach = np.vstack([top_edge, top_edge + down])
    limit = np.array(page.shape[::-1])
    low = np.clip(np.floor(reach.min(axis=0)) - 2, 0, limit - 1).astype(int)
    high = np.clip(np.ceil(reach.max(axis=0)) + 2, low + 1, limit).astype(int)
    patch = page[low[1] : high[1], low[0] : high[0]]
    # Shrink first: sampling a large scan directly would skip its thin strokes.
    size = np.maximum(np.round((high - low) * min(HEIGHT / np.hypot(*down), 1)), 1).astype(int)
    patch = cv2.resize(patch, size.tolist(), interpolation=cv2.INTER_AREA)
    columns = (top_edge[:-1] + top_edge[1:]) / 2 - low
    rows = np.outer((np.arange(HEIGHT) + 0.5) / HEIGHT, down)
    zoom = size / (high - low)
    rows, columns = (rows * zoom).astype(np.float32), (columns * zoom - 0.5).astype(np.float32)
    x, y = (np.add.outer(rows[:, axis], columns[:, axis].copy()) for axis in (0, 1))
    sampled: Pixels = cv2.remap(patch, x, y, cv2.INTER_CUBIC, borderMode=cv2.BORDER_REPLICATE)
    return sampled
