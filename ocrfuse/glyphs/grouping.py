"""From a book's shapes to its classes: cluster, rejoin cut characters, merge."""

from collections.abc import Sequence
from itertools import count

import numpy as np

from ocrfuse.glyphs.clustering import Numbers, ShapeFeatures, cluster
from ocrfuse.glyphs.features import describe, measure
from ocrfuse.glyphs.neighbours import find_cuts, gaps_after, merge_by_neighbours
from ocrfuse.glyphs.shapes import Shape, joined


def group(lines: Sequence[Sequence[Shape]]) -> tuple[list[list[Shape]], Numbers]:
    """The lines with their cut characters joined, and the class of each of those shapes in turn."""
    if not (shapes := [shape for line in lines for shape in line]):
        return [[] for _ in lines], np.empty(0, np.intp)
    classes, means = _clustered(shapes)
    rejoined = _join_cuts(lines, cuts := find_cuts(shapes, gaps_after(lines), classes, means))
    if cuts:
        classes, means = _clustered([shape for line in rejoined for shape in line])
    return rejoined, merge_by_neighbours(gaps_after(rejoined), classes, means)


def _clustered(shapes: Sequence[Shape]) -> tuple[Numbers, ShapeFeatures]:
    features = ShapeFeatures(describe(shapes), measure(shapes))
    classes = cluster(features)
    return classes, features.means(classes)


def _join_cuts(lines: Sequence[Sequence[Shape]], cuts: set[int]) -> list[list[Shape]]:
    numbers = count()
    rejoined: list[list[Shape]] = [[] for _ in lines]
    for line, whole in zip(lines, rejoined, strict=True):
        for shape in line:
            whole.append(joined(whole.pop(), shape) if next(numbers) - 1 in cuts else shape)
    return rejoined
