"""Each picture joins the class whose mean is most like it, or starts a new one."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

MIN_COSINE = 0.93


def cluster(pictures: Sequence[NDArray[np.float32]]) -> list[list[int]]:
    """The indices of each class's pictures, largest class first. Pictures are vectors of length 1."""
    classes: list[list[int]] = []
    sums = np.zeros_like(np.array(pictures))
    means = np.zeros_like(sums)
    for index, picture in enumerate(pictures):
        # The row after the last class is blank, so there is always one to compare with.
        likeness = means[: len(classes) + 1] @ picture
        best = int(likeness.argmax())
        if likeness[best] < MIN_COSINE:
            best = len(classes)
            classes.append([])
        classes[best].append(index)
        sums[best] += picture
        means[best] = sums[best] / max(float(np.linalg.norm(sums[best])), 1e-6)
    return sorted(classes, key=len, reverse=True)
