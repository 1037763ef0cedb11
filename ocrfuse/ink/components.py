"""The connected components of a mask."""

import cv2
import numpy as np
from numpy.typing import NDArray

from ocrfuse.model.pixels import Pixels


def components(mask: Pixels, connectivity: int = 8) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """The labels, and each one's left, top, width, height and area. Label 0 is the background.

    OpenCV measures pixel by pixel. Going by runs takes a third of the time.
    """
    count, found = cv2.connectedComponents(mask, connectivity=connectivity)
    labels, (height, width) = np.asarray(found, np.int32), mask.shape
    padded = cv2.copyMakeBorder(mask, 0, 0, 1, 1, cv2.BORDER_CONSTANT).ravel() != 0
    edges = np.flatnonzero(padded[1:] != padded[:-1])
    rows, starts = np.divmod(edges[::2], width + 2)
    lengths, owners = edges[1::2] - edges[::2], labels[rows, starts]
    stats = np.zeros((5, count), np.intp)
    stats[:2] = mask.size
    for row, (keep, values) in enumerate(
        [(np.minimum, starts), (np.minimum, rows), (np.maximum, starts + lengths), (np.maximum, rows + 1)]
    ):
        keep.at(stats[row], owners, values)
    stats[2:4] -= stats[:2]
    stats[4] = np.bincount(owners, lengths, count)
    stats[:, 0] = 0, 0, width, height, mask.size - lengths.sum()
    return labels, stats.T.astype(np.int32)
