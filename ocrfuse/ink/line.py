"""The ink of a line's image: one mask and one table of connected components, each made on demand."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ocrfuse.ink.components import components
from ocrfuse.model.pixels import Pixels

HEIGHT = 64  # of a line's image
INK = 150  # darker pixels are ink, once the contrast is stretched. At mid-grey, hairlines would break
SPECK = 8  # pixels of ink, at most
# Every letter of the line reaches into these rows, and those of the neighbouring lines do not.
CORE = round(0.2 * HEIGHT), round(0.72 * HEIGHT)


class LineInk:
    def __init__(self, pixels: Pixels) -> None:
        self.pixels = pixels

    @cached_property
    def mask(self) -> NDArray[np.bool_]:
        return self.pixels < INK

    @cached_property
    def components(self) -> tuple[NDArray[np.uint16], NDArray[np.int32]]:
        """The label of each pixel, and each label's left, top, width, height and area."""
        labels, stats = components(self.mask.view(np.uint8))
        return labels.astype(np.uint16), stats  # a page keeps those of all its lines

    @cached_property
    def is_own(self) -> NDArray[np.bool_]:
        """For each label, whether it is ink of this line and more than a speck."""
        _, top, _, height, area = self.components[1].T
        is_foreign = ((top == 0) & (height <= CORE[0])) | ((top + height == HEIGHT) & (top >= CORE[1]))
        own: NDArray[np.bool_] = ~is_foreign & (area > SPECK)
        own[0] = False
        return own

    @cached_property
    def rows(self) -> tuple[list[int], list[int]]:
        """For each column, where the line's own ink starts and ends. Without any, they are HEIGHT and 0."""
        own = self.is_own.take(self.components[0])
        count = np.arange(1, len(own) + 1, dtype=np.uint8)[:, None]
        return (HEIGHT - (own * count[::-1]).max(axis=0)).tolist(), (own * count).max(axis=0).tolist()

    @cached_property
    def inked(self) -> NDArray[np.bool_]:
        """For each column, whether it holds ink of this line."""
        return np.array(self.rows[1], bool)

    @cached_property
    def _gaps(self) -> list[list[int]]:
        gaps: list[list[int]] = (
            np.flatnonzero(np.diff(self.inked, prepend=True, append=True)).reshape(-1, 2).tolist()
        )
        return gaps

    def widest_gap(self, left: float, right: float) -> int:
        """The middle of the blank run that takes up most of this stretch."""
        shared = [(max(a, left), min(b, right), b - a) for a, b in self._gaps if a < right and left < b]
        start, end, _ = max(shared, key=lambda gap: gap[1] - gap[0] + gap[2], default=(left, right, 0))
        return round((start + end) / 2)

    def tight(self, left: int, right: int) -> tuple[int, int, int, int]:
        """The box of the line's own ink between these columns."""
        tops, bottoms = self.rows
        if not (bottom := max(bottoms[left:right], default=0)):
            return left, CORE[0], right, CORE[1]
        while not bottoms[left]:
            left += 1
        while not bottoms[right - 1]:
            right -= 1
        return left, min(tops[left:right]), right, bottom
