"""Groups shapes that look alike. A shape is compared only with the classes of about its size."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ocrfuse.glyphs.features import Vectors, normalised

Numbers = NDArray[np.intp]

MIN_LIKENESS = 0.96  # of a shape to its class
MIN_MEAN_LIKENESS = 0.99  # of two classes that are one; means have lost the noise of single shapes
SIZE_TOLERANCE = 0.25  # in x-heights
_ESTABLISHED = 3  # members
_BATCH = 512


@dataclass(frozen=True)
class ShapeFeatures:
    """Of shapes or of classes, one to a row: see `features.describe` and `features.measure`."""

    vectors: Vectors
    sizes: Vectors

    def __getitem__(self, rows: Numbers) -> "ShapeFeatures":
        return ShapeFeatures(self.vectors[rows], self.sizes[rows])

    def means(self, classes: Numbers) -> "ShapeFeatures":
        groups = members_of(classes)
        vectors = np.array([self.vectors[rows].sum(axis=0) for rows in groups])
        sizes = np.array([self.sizes[rows].sum(axis=0) / len(rows) for rows in groups], np.float32)
        return ShapeFeatures(normalised(vectors), sizes)

    def likeness(self, others: "ShapeFeatures") -> Vectors:
        """Of each row to each of the others; 0 where their sizes differ."""
        table = self.vectors @ others.vectors.T
        for mine, theirs in zip(self.sizes.T, others.sizes.T, strict=True):
            table *= abs(mine[:, None] - theirs) <= SIZE_TOLERANCE
        return table


def cluster(shapes: ShapeFeatures) -> Numbers:
    """Each shape's class. Classes are numbered from the largest."""
    classes = by_size(_follow_leaders(shapes, MIN_LIKENESS))
    for _ in range(2 if len(classes) else 0):
        classes = by_size(_follow_leaders(shapes.means(classes), MIN_MEAN_LIKENESS)[classes])
        # A leader is an arbitrary member, so each shape is reassigned to the nearest class mean.
        established = np.flatnonzero(np.bincount(classes) >= _ESTABLISHED)
        best, likeness = nearest(shapes, shapes.means(classes)[established])
        classes = by_size(np.where(likeness >= MIN_LIKENESS, best, classes + len(classes)))
    return classes


def nearest(shapes: ShapeFeatures, classes: ShapeFeatures) -> tuple[Numbers, Vectors]:
    """The class that is most like each shape, and how like."""
    best, likeness = np.zeros(len(shapes.sizes), np.intp), np.zeros(len(shapes.sizes), np.float32)
    for rows in _batches(shapes.sizes):
        if len(near := _in_reach(classes.sizes, shapes.sizes[rows])):
            table = shapes[rows].likeness(classes[near])
            best[rows], likeness[rows] = near[table.argmax(axis=1)], table.max(axis=1)
    return best, likeness


def by_size(classes: Numbers) -> Numbers:
    """The same classes, numbered without gaps from the largest."""
    _, dense, counts = np.unique(classes, return_inverse=True, return_counts=True)
    return np.argsort(np.argsort(-counts, kind="stable"))[dense]


def members_of(classes: Numbers) -> list[Numbers]:
    return np.split(np.argsort(classes, kind="stable"), np.cumsum(np.bincount(classes)))[:-1]


def _follow_leaders(features: ShapeFeatures, threshold: float) -> Numbers:
    """Leader clustering: for each row, the most similar leader or, if none is similar enough, itself."""
    followed = np.full(len(features.sizes), -1, np.intp)
    leaders = np.empty(0, np.intp)
    for rows in _batches(features.sizes):
        if len(near := leaders[_in_reach(features.sizes[leaders], features.sizes[rows])]):
            table = features[rows].likeness(features[near])
            followed[rows] = np.where(table.max(axis=1) >= threshold, near[table.argmax(axis=1)], -1)
        rest = rows[followed[rows] < 0]
        alike = (features[rest].likeness(features[rest]) >= threshold) | np.eye(len(rest), dtype=bool)
        # The most typical lead first.
        for row in np.argsort(-alike.sum(axis=1), kind="stable"):
            if followed[rest[row]] < 0:
                followed[rest[alike[row] & (followed[rest] < 0)]] = rest[row]
        leaders = np.append(leaders, rest[followed[rest] == rest])
    return followed


def _batches(sizes: Vectors) -> Iterator[Numbers]:
    """Rows of about one width and height."""
    cells = (sizes[:, :2] / SIZE_TOLERANCE).astype(np.intp)
    for rows in members_of(by_size(cells[:, 0] * 2**20 + cells[:, 1])):
        yield from np.split(rows, range(_BATCH, len(rows), _BATCH))


def _in_reach(sizes: Vectors, batch: Vectors) -> Numbers:
    low, high = batch.min(axis=0) - SIZE_TOLERANCE, batch.max(axis=0) + SIZE_TOLERANCE
    return np.flatnonzero(((low <= sizes) & (sizes <= high)).all(axis=1))
