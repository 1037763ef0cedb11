"""A smooth, invertible map between a bent page and its flat image, for points, pixels and layouts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np
from numpy.typing import NDArray

from ocrfuse.model import Box, Page, Point
from ocrfuse.model.geometry import corners
from ocrfuse.model.pixels import Pixels
from ocrfuse.model.tree import Node

Points = NDArray[np.float64]  # n by (x, y)

CELL = 8  # pixels of the flat image, over which the map is taken to be linear
PIECES = 8  # into which a straight edge is cut, so that it can bend


@dataclass(frozen=True, eq=False)
class Curves:
    """Curves that run from left to right and never cross. Beyond them, their displacement stays the same."""

    xs: NDArray[np.float64]  # evenly spaced
    levels: NDArray[np.float64]  # evenly spaced: each curve's y once it is straight
    ys: NDArray[np.float64]  # by x, then by curve

    def bend(self, points: Points) -> Points:
        (i, s), (j, t) = _locate(points[:, 0], self.xs), _locate(points[:, 1], self.levels)
        shifts = self.ys - self.levels
        above, below = ((1 - s) * shifts[i, k] + s * shifts[i + 1, k] for k in (j, j + 1))
        return np.column_stack([points[:, 0], points[:, 1] + (1 - t) * above + t * below])

    def straighten(self, points: Points) -> Points:
        (x, y), (i, s) = points.T, _locate(points[:, 0], self.xs)
        ys = (1 - s[:, None]) * self.ys[i] + s[:, None] * self.ys[i + 1]
        inside = y.clip(ys[:, 0], ys[:, -1])
        j = (ys[:, 1:-1] < inside[:, None]).sum(axis=1)
        above, below = (ys[np.arange(len(y)), k] for k in (j, j + 1))
        level = self.levels[j] + (inside - above) / (below - above) * (self.levels[1] - self.levels[0])
        return np.column_stack([x, level + y - inside])


def _locate(values: NDArray[np.float64], knots: NDArray[np.float64]) -> tuple[NDArray[np.intp], Points]:
    """For each value, the knot before it and the share of the way to the next."""
    places = ((values - knots[0]) / (knots[1] - knots[0])).clip(0, len(knots) - 1)
    before = np.minimum(places.astype(np.intp), len(knots) - 2)
    return before, places - before


@dataclass(frozen=True, eq=False)
class Warp:
    """Takes out the skew, straightens the lines, then the margins. Each of these steps has an inverse."""

    turn: NDArray[np.float64]
    horizontals: Curves
    verticals: Curves  # with x and y exchanged
    bent_size: tuple[int, int]  # width and height
    zoom: float = 1
    origin: Point = (0, 0)
    flat_size: tuple[int, int] = (0, 0)

    def framed(self, text: Points) -> "Warp":
        """With a flat image that holds all of the bent one, and is nowhere smaller at these points."""
        flat = self.to_flat(text)
        zoom = self.zoom * max(
            float(np.hypot(*(self.to_bent(flat + step) - text).T).max()) for step in np.eye(2)
        )
        edge = _subdivided(np.array(corners(Box(0, 0, *self.bent_size)))[[0, 1, 2, 3, 0]], 64)
        edge = replace(self, zoom=zoom, origin=(0, 0)).to_flat(edge)
        (left, top), (width, height) = edge.min(axis=0), np.ceil(np.ptp(edge, axis=0))
        return replace(self, zoom=zoom, origin=(left, top), flat_size=(int(width), int(height)))

    def to_flat(self, points: Points) -> Points:
        points = self.horizontals.straighten(points @ self.turn)
        return self.verticals.straighten(points[:, ::-1])[:, ::-1] * self.zoom - self.origin

    def to_bent(self, points: Points) -> Points:
        points = self.verticals.bend((points + self.origin)[:, ::-1] / self.zoom)[:, ::-1]
        return self.horizontals.bend(points) @ self.turn.T

    def flat_image(self, image: Pixels) -> Pixels:
        """What lies beyond the image gets the usual colour of its edge."""
        width, height = self.flat_size
        centres = (np.arange(-CELL / 2, extent + 2 * CELL, CELL) for extent in self.flat_size)
        grid = np.stack(np.meshgrid(*centres), axis=-1)
        coarse = (self.to_bent(grid.reshape(-1, 2)) - 0.5).reshape(grid.shape).astype(np.float32)
        sources = cv2.resize(coarse, None, fx=CELL, fy=CELL)[CELL : CELL + height, CELL : CELL + width]
        fill = np.median(np.concatenate([image[0], image[-1], image[:, 0], image[:, -1]]), axis=0)
        x, y = sources[..., 0], sources[..., 1]
        return cv2.remap(image, x, y, cv2.INTER_CUBIC, borderValue=np.atleast_1d(fill).tolist())

    def flatten_page(self, page: Page) -> None:
        _move(page, self.to_flat, self.flat_size)

    def bend_page(self, page: Page) -> None:
        _move(page, self.to_bent, self.bent_size)


def _subdivided(paths: Points, pieces: int) -> Points:
    """One path, or several of the same length."""
    shares = np.arange(pieces)[:, None] / pieces
    inner = paths[..., :-1, None, :] + shares * np.diff(paths, axis=-2)[..., None, :]
    return np.concatenate([inner.reshape(*paths.shape[:-2], -1, 2), paths[..., -1:, :]], axis=-2)


def _move(page: Page, move: Callable[[Points], Points], size: tuple[int, int]) -> None:
    def moved(path: list[Point], *, is_closed: bool) -> list[Point]:
        if len(path) < 2:
            return []
        points = _subdivided(np.array(path + path[:is_closed]), -(-PIECES // len(path)))
        return [(x, y) for x, y in move(points[: -1 if is_closed else None]).clip(0, size).round(1).tolist()]

    def move_boxes(nodes: Sequence[Node]) -> None:
        if boxed := [(node, corners(node.box)) for node in nodes if node.box]:
            edges = _subdivided(np.array([[*path, path[0]] for _, path in boxed]), PIECES)
            edges = move(edges.reshape(-1, 2)).reshape(edges.shape).clip(0, size).round()
            for (node, _), box in zip(boxed, np.hstack([edges.min(1), edges.max(1)]).tolist(), strict=True):
                node.box = Box(*box)

    blocks, lines, words = page.blocks, page.lines, page.words
    move_boxes([*page.regions, *blocks, *lines, *words, *(glyph for word in words for glyph in word.glyphs)])
    for line in lines:
        line.polygon, line.baseline = (
            moved(line.polygon, is_closed=True),
            moved(line.baseline, is_closed=False),
        )
    for block in blocks:
        block.polygon = moved(block.polygon, is_closed=True)
    page.width, page.height = size
