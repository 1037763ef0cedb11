"""A page's marks: the connected shapes of its ink, of which most are letters."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np
from numpy.typing import NDArray

from ocrfuse.ink.components import components
from ocrfuse.layout.page_ink import on_white_paper, reduced
from ocrfuse.model import Box, Line
from ocrfuse.model.deskew import outline
from ocrfuse.model.pixels import Pixels

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

SIDE = 1400  # pixels; the page is reduced to about the area of such a square, which keeps small type whole
# Grey levels under the paper.
MIN_CONTRAST = 50  # fainter marks are stains, or show through from the back
DARKEST_PERCENTILE, INK_AT = 10, 0.4  # ink starts at this share of the way to the page's darkest
# Unlike a shadow, print has a sharp edge: a step of this share of that way, or of so many levels.
SHARP, MAX_SHARP = 0.5, 80
# In pixels of the reduced page.
MIN_AREA = 4
LONG_RUN, THICK_RUN = 51, 9  # a straight run so long is a rule, unless it is so thick too


@dataclass(frozen=True)
class Marks:
    boxes: Floats  # for each: left, top, right and bottom on the page
    areas: Floats  # of their ink
    numbers: NDArray[np.intp]
    labels: NDArray[np.int32]  # the reduced page, with each mark's number in its pixels
    step: int  # pixels of the page to one of those

    def __len__(self) -> int:
        return len(self.areas)

    def __getitem__(self, chosen: Flags | NDArray[np.intp]) -> "Marks":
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

    def within(self, box: Box) -> Flags:
        """By their centres."""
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
        zoom = SIDE / 2 / float(self.boxes.max())
        x, y = (self.centres * zoom).round().astype(int).T
        covered = np.zeros((y.max() + 1, x.max() + 1), np.uint8)
        for line in lines:
            cv2.fillPoly(covered, [(outline(line) * zoom).round().astype(np.int32)], 1)
        return np.asarray(covered[y, x] > 0)

    def ink_in(self, box: Box, margin: float = 0) -> float:
        """The area of their ink there. A frame or the scan's border has none in most of its box."""
        edges = box.left - margin, box.top - margin, box.right + margin, box.bottom + margin
        left, top, right, bottom = (max(round(edge / self.step), 0) for edge in edges)
        window = self.labels[top:bottom, left:right]
        return float(
            np.isin(window[window > 0], self.numbers[self.touching(box, margin)]).sum() * self.step**2
        )

    def transposed(self) -> "Marks":
        return replace(self, boxes=self.boxes[:, [1, 0, 3, 2]], labels=self.labels.T)


def find_marks(page: Pixels) -> Marks:
    """Rules are taken out first, so that the letters that touch them stand alone."""
    small, step = reduced(page, SIDE)
    even = on_white_paper(small)
    depth = _depth_of_ink(even)
    mask = _without_rules((even < 255 - max(MIN_CONTRAST, INK_AT * depth)).view(np.uint8))
    labels, stats = components(mask)
    rise = cv2.subtract(cv2.dilate(even, np.ones((5, 5), np.uint8)), even)
    sharp = np.bincount(
        labels[(rise > min(SHARP * depth, MAX_SHARP)) & mask.view(bool)], minlength=len(stats)
    )
    is_mark = (stats[:, cv2.CC_STAT_AREA] >= MIN_AREA) & (sharp >= stats[:, 2:4].max(axis=1))
    numbers = np.flatnonzero(is_mark)
    x, y, w, h, area = stats[numbers].astype(np.float64).T
    boxes = np.column_stack([x, y, x + w, y + h]) * step
    return Marks(boxes, area * step * step, numbers, np.asarray(labels, np.int32), step)


def _depth_of_ink(page: Pixels) -> int:
    """In grey levels under the paper."""
    counts = np.cumsum(cv2.calcHist([page], [0], None, [256], [0, 256])[: 255 - MIN_CONTRAST])
    return 255 - int(np.searchsorted(counts, counts[-1] * DARKEST_PERCENTILE / 100))


def _without_rules(mask: Pixels) -> Pixels:
    def opened(image: Pixels, height: int, width: int) -> Pixels:
        return np.asarray(cv2.morphologyEx(image, cv2.MORPH_OPEN, np.ones((height, width), np.uint8)))

    # Thickened first, so that a skewed rule has straight runs.
    level = opened(cv2.dilate(mask, np.ones((3, 1), np.uint8)), 1, LONG_RUN)
    upright = opened(cv2.dilate(mask, np.ones((1, 3), np.uint8)), LONG_RUN, 1)
    rules = (level ^ opened(level, THICK_RUN, 1)) | (upright ^ opened(upright, 1, THICK_RUN))
    return mask & ~rules
