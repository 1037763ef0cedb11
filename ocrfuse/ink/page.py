"""The ink of a page: one mask, its connected components and its rules, each made once and on demand."""

from collections.abc import Sequence
from functools import cached_property

import cv2
import numpy as np
from numpy.typing import NDArray

from ocrfuse.ink.components import Components, components
from ocrfuse.ink.ruling import Ruling, find_ruling
from ocrfuse.ink.scaling import on_white_paper, reduced, scale_of
from ocrfuse.ink.strokes import straight_strokes
from ocrfuse.model import Box, Line
from ocrfuse.model.deskew import outline
from ocrfuse.model.pixels import Pixels

# Grey levels under the paper.
MIN_CONTRAST = 50  # anything fainter is a stain, or shows through from the back
DARKEST_PERCENTILE, INK_AT = 10, 0.4  # ink starts at this share of the way to the page's darkest
# Unlike a shadow, print has a sharp edge: a step of this share of that way, or of so many levels.
SHARP, MAX_SHARP = 0.5, 80
# In pixels of the mask.
MIN_AREA = 4
LONG_RUN, THICK_RUN = 51, 9  # a straight run so long is no letter's, unless it is so thick too


class PageInk:
    def __init__(self, pixels: Pixels, lines: Sequence[Line] = (), scan: Pixels | None = None) -> None:
        """The horizontal `lines` give the rules their scale. `scan` is the page before its preprocessing."""
        self.pixels, self.lines, self.scan = pixels, lines, pixels if scan is None else scan
        self.scale, self.bounds = scale_of(pixels), Box(0, 0, *pixels.shape[::-1])
        self.in_frames: dict[object, PageInk] = {}  # the same page, turned or mirrored

    @cached_property
    def grey(self) -> Pixels:
        return on_white_paper(reduced(self.pixels, self.scale))

    @cached_property
    def mask(self) -> Pixels:
        return (self.grey < 255 - max(MIN_CONTRAST, INK_AT * self._depth)).view(np.uint8)

    @cached_property
    def strokes(self) -> Pixels:
        """The part of the mask that is long, straight and thin."""
        return self.mask & straight_strokes(self.mask, LONG_RUN, THICK_RUN)

    @cached_property
    def shapes(self) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """The labels and the measures of the whole mask's components, for what is larger than a letter."""
        return components(self.mask)

    @cached_property
    def components(self) -> Components:
        """Those of print, without the strokes, so that the letters that touch a rule stand alone."""
        mask = self.mask ^ self.strokes
        labels, stats = components(mask)
        rise = cv2.subtract(cv2.dilate(self.grey, np.ones((5, 5), np.uint8)), self.grey)
        is_sharp = (rise > min(SHARP * self._depth, MAX_SHARP)) & mask.view(bool)
        sharp = np.bincount(labels[is_sharp], minlength=len(stats))
        numbers = np.flatnonzero(
            (stats[:, cv2.CC_STAT_AREA] >= MIN_AREA) & (sharp >= stats[:, 2:4].max(axis=1))
        )
        x, y, width, height, area = stats[numbers].astype(np.float64).T
        boxes = (np.column_stack([x, y, x + width, y + height]) * self.scale).round()
        return Components(boxes, area * self.scale**2, numbers, labels, self.scale)

    @cached_property
    def ruling(self) -> Ruling:
        """It is found on the scan, where a dark band still has its edges."""
        return find_ruling(self.scan, self.lines)

    def box(self, x: float, y: float, width: float, height: float) -> Box:
        """The box on the page for a rectangle of the mask."""
        return Box(*(float(round(edge * self.scale)) for edge in (x, y, x + width, y + height)))

    def covered_by(self, lines: Sequence[Line]) -> Pixels:
        """A mask of the same size, with 1 inside the lines' outlines."""
        covered = np.zeros_like(self.mask)
        for line in lines:
            cv2.fillPoly(covered, [(outline(line) / self.scale).round().astype(np.int32)], 1)
        return covered

    @cached_property
    def _depth(self) -> int:
        """That of the page's darkest ink, in grey levels under the paper."""
        counts = np.cumsum(cv2.calcHist([self.grey], [0], None, [256], [0, 256])[: 255 - MIN_CONTRAST])
        return 255 - int(np.searchsorted(counts, counts[-1] * DARKEST_PERCENTILE / 100))
