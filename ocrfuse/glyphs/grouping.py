"""From a book's shapes to its classes: cluster, mend cut characters, merge."""

from collections.abc import Sequence
from itertools import count

import numpy as np

from ocrfuse.glyphs.clustering import Looks, Numbers, cluster
from ocrfuse.glyphs.features import describe, measure
from ocrfuse.glyphs.neighbours import find_cuts, gaps_after, merge_by_neighbours
from ocrfuse.glyphs.shapes import Shape, joined


def group(lines: Sequence[Sequence[Shape]]) -> tuple[list[list[Shape]], Numbers]:
    """The lines with their cut characters joined, and the class of each of those shapes in turn."""
    if not (shapes := [shape for line in lines for shape in line]):
        return [[] for _ in lines], np.empty(0, np.intp)
    classes, means = _clustered(shapes)
    mended = _mend(lines, cuts := find_cuts(shapes, gaps_after(lines), classes, means))
    if cuts:
        classes, means = _clustered([shape for line in mended for shape in line])
    return mended, merge_by_neighbours(gaps_after(mended), classes, means)


def _clustered(shapes: Sequence[Shape]) -> tuple[Numbers, Looks]:
    looks = Looks(describe(shapes), measure(shapes))
    classes = cluster(looks)
    return classes, looks.means(classes)


def _mend(lines: Sequence[Sequence[Shape]], cuts: set[int]) -> list[list[Shape]]:
    numbers = count()
    mended: list[list[Shape]] = [[] for _ in lines]
    for line, whole in zip(lines, mended, strict=True):
        for shape in line:
            whole.append(joined(whole.pop(), shape) if next(numbers) - 1 in cuts else shape)
    return mended
