"""The connected components of a mask."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace

import cv2
import numpy as np
from numpy.typing import NDArray

from ocrfuse.model import Box, Line
from ocrfuse.model.deskew import outline
from ocrfuse.model.pixels import Pixels

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
COVER_SIDE = 700  # pixels, at which outlines are drawn to see what they cover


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


@dataclass(frozen=True)
class Components:
    """Some of the connected components of a page, of which most are letters."""

    boxes: Floats  # for each: left, top, right and bottom on the page
    areas: Floats  # of their ink
    numbers: NDArray[np.intp]
    labels: NDArray[np.int32]  # the reduced page, with each component's number in its pixels
    scale: float  # pixels of the page to one of those

    def __len__(self) -> int:
        return len(self.areas)

    def __getitem__(self, chosen: Flags | NDArray[np.intp]) -> "Components":
        return replace(self, boxes=self.boxes[chosen], areas=self.areas[chosen], numbers=self.numbers[chosen])

    @property
    def widths(self) -> Floats:
        return self.boxes[:, 2] - self.boxes[:, 0]

    @property
    def heights(self) -> Floats:
        return self.boxes[:, 3] - self.boxes[:, 1]

    @property
    def sizes(self) -> Floats:
        return np.maximum(self.widths, self.heights)

    @property
    def centres(self) -> Floats:
        return (self.boxes[:, :2] + self.boxes[:, 2:]) / 2

    @property
    def box(self) -> Box:
        return Box(*self.boxes[:, :2].min(axis=0).tolist(), *self.boxes[:, 2:].max(axis=0).tolist())

    @property
    def mask(self) -> Pixels:
        """Their ink within their box, in the pixels of `labels`."""
        left, top, right, bottom = (round(edge / self.scale) for edge in astuple(self.box))
        return np.isin(self.labels[top:bottom, left:right], self.numbers).view(np.uint8)

    def within(self, box: Box) -> Flags:
        """Those whose centre is inside the box."""
        x, y = self.centres.T
        return (abs(x - (box.left + box.right) / 2) <= box.width / 2) & (
            abs(y - (box.top + box.bottom) / 2) <= box.height / 2
        )

    def touching(self, box: Box, margin: float = 0) -> Flags:
        left, top, right, bottom = self.boxes.T
        near: Flags = (left < box.right + margin) & (right > box.left - margin)
        return near & (top < box.bottom + margin) & (bottom > box.top - margin)

    def covered_by(self, lines: Sequence[Line]) -> Flags:
        """Those whose centre is inside the outline of one of the lines."""
        if not len(self):
            return np.zeros(0, bool)
        zoom = COVER_SIDE / float(self.boxes.max())
        x, y = (self.centres * zoom).round().astype(int).T
        covered = np.zeros((y.max() + 1, x.max() + 1), np.uint8)
        for line in lines:
            cv2.fillPoly(covered, [(outline(line) * zoom).round().astype(np.int32)], 1)
        return np.asarray(covered[y, x] > 0)

    def ink_in(self, box: Box, margin: float = 0) -> float:
        """The area of their ink there. A frame or the scan's border has none in most of its box."""
        edges = box.left - margin, box.top - margin, box.right + margin, box.bottom + margin
        left, top, right, bottom = (max(round(edge / self.scale), 0) for edge in edges)
        window = self.labels[top:bottom, left:right]
        return float(
            np.isin(window[window > 0], self.numbers[self.touching(box, margin)]).sum() * self.scale**2
        )

    def shared_with(self, others: "Components") -> "Components":
        return self[np.isin(self.numbers, others.numbers)]

    def transposed(self) -> "Components":
        return replace(self, boxes=self.boxes[:, [1, 0, 3, 2]], labels=self.labels.T)
