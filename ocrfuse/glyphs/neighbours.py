"""What a class's neighbours say of it, after Hocquet and Ramel.

They found that neighbours alone mistake `qu` for a cut letter and merge `p` with `l`. So a change
that the neighbours suggest is made only if the shapes also look alike.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ocrfuse.glyphs.clustering import Numbers, ShapeFeatures, by_size, nearest
from ocrfuse.glyphs.features import describe, measure
from ocrfuse.glyphs.shapes import Shape, joined

SPACE = 0.45  # in x-heights
CUT_GAP = 0.2
CUT_SHARE = 0.15  # of the rarer piece's class
MIN_CUTS = 3
MIN_WHOLE_LIKENESS = 0.94  # lower than for clustering, since the hairline is missing
MIN_MERGED_SIZE = 10
MIN_MERGED_LIKENESS = 0.97
MAX_DIVERGENCE = 0.1
_CONTEXT_CLASSES = 30


def gaps_after(lines: Sequence[Sequence[Shape]]) -> NDArray[np.float64]:
    """From each shape to the next; infinite at a line's end."""
    gaps: list[float] = []
    for line in filter(None, lines):
        gaps += [*(b.extent.left - a.extent.right for a, b in pairwise(line)), np.inf]
    return np.array(gaps)


def find_cuts(
    shapes: Sequence[Shape], gaps: NDArray[np.float64], classes: Numbers, means: ShapeFeatures
) -> set[int]:
    """The shapes that make one character with the next.

    Their two classes are often adjacent, and together look like a class that is commoner than the pair.
    """
    counts = np.bincount(classes)
    meetings = defaultdict(list)
    for index in np.flatnonzero(gaps < CUT_GAP).tolist():
        meetings[classes[index], classes[index + 1]].append(index)
    cuts: set[int] = set()
    for pair, places in meetings.items():
        if len(places) >= max(MIN_CUTS, CUT_SHARE * counts[list(pair)].min()):
            wholes = [joined(shapes[index], shapes[index + 1]) for index in places]
            mean = ShapeFeatures(describe(wholes), measure(wholes)).means(np.zeros(len(wholes), np.intp))
            # Whole letters such as r and n are commoner than the m that they resemble.
            commoner = np.flatnonzero(counts > max(2 * len(places), counts[list(pair)].min()))
            if nearest(mean, means[commoner])[1][0] >= MIN_WHOLE_LIKENESS:
                cuts.update(places)
    return {index for index in cuts if index - 1 not in cuts}


def merge_by_neighbours(gaps: NDArray[np.float64], classes: Numbers, means: ShapeFeatures) -> Numbers:
    """Each class joins a larger one that looks much like it and has the same neighbours."""
    large = np.flatnonzero(np.bincount(classes) >= MIN_MERGED_SIZE)
    likeness = means[large].likeness(means[large])
    contexts = _contexts(gaps, classes)
    merged_into = np.arange(len(means.sizes))
    for small in large:
        for other in np.argsort(-likeness[small]):
            if likeness[small, other] < MIN_MERGED_LIKENESS:
                break
            # Only into a class that was not itself merged, or a chain of merges could lead from c to o.
            stayed = other < small and merged_into[other] == other
            if stayed and _divergence(contexts[small], contexts[other]) <= MAX_DIVERGENCE:
                merged_into[small] = other
                break
    return by_size(merged_into[classes])


def _contexts(gaps: NDArray[np.float64], classes: Numbers) -> NDArray[np.float64]:
    """By class and side, how often the neighbour is each of the largest classes, any other, or a space."""
    space = _CONTEXT_CLASSES + 1
    kinds, apart = classes.clip(max=_CONTEXT_CLASSES), gaps > SPACE
    counts = np.zeros((classes.max() + 1, 2, space + 1))
    np.add.at(counts[:, 0], (classes, np.roll(np.where(apart, space, kinds), 1)), 1)
    np.add.at(counts[:, 1], (classes, np.where(apart, space, np.roll(kinds, -1))), 1)
    return counts


def _divergence(a: NDArray[np.float64], b: NDArray[np.float64]) -> float:
    """The distance between two classes' neighbours, from 0 to 1, less what chance gives samples so small."""
    size_a, size_b = a[0].sum(), b[0].sum()
    shares = (a + b) / (size_a + size_b)
    chance = np.sqrt(2 / np.pi * shares * (1 - shares) * (1 / size_a + 1 / size_b))
    return float((abs(a / size_a - b / size_b) - chance).sum() / 4)
