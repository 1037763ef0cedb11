"""How true a set of confidences is."""

import numpy as np
from numpy.typing import ArrayLike

BINS = 10


def calibration_error(confidences: ArrayLike, right: ArrayLike) -> float:
    """The mean gap between confidence and accuracy, over ten bins of equal width weighted by their words."""
    chances = np.asarray(confidences, dtype=float)
    bins = np.minimum((chances * BINS).astype(int), BINS - 1)
    return float(np.abs(np.bincount(bins, chances - np.asarray(right))).sum() / len(chances))


def auroc(confidences: ArrayLike, right: ArrayLike) -> float:
    """The chance that a right word has a higher confidence than a wrong one; ties count half."""
    chances, marks = np.asarray(confidences), np.asarray(right, dtype=bool)
    wrong = np.sort(chances[~marks])
    below = np.searchsorted(wrong, chances[marks], "left") + np.searchsorted(wrong, chances[marks], "right")
    return (
        float(below.sum() / (2 * len(wrong) * marks.sum())) if 0 < len(wrong) < len(marks) else float("nan")
    )
