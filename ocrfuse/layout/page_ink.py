"""A small black-and-white copy of the page, for finding what is not a line of text."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from ocrfuse.model import Box, Line
from ocrfuse.model.deskew import outline
from ocrfuse.model.pixels import Pixels

SIDE = 900  # pixels; the mask has about the area of such a square
# Grey levels, where the paper is 255.
PALEST_INK = 200  # paler marks are stains, or show through from the back
DARKEST_INK = 90  # darker pixels count as this, so that a black border does not pull the threshold down
# The paper's shade is estimated on a coarse grid, with the print removed.
PAPER_GRID = 48  # cells each way
STROKE_WIDTH = 5  # pixels; removes the letters
PICTURE_WIDTH = 7  # cells; removes large type and small pictures
PAPER_PERCENTILE = 75  # of the cells; most of a page is paper
DARKEST_SHADOW = 0.7  # of the paper's brightness; anything darker is a picture or the scan's border


@dataclass(frozen=True)
class PageInk:
    mask: Pixels  # 1 for ink
    step: int  # pixels of the page to one of the mask

    def box(self, x: float, y: float, width: float, height: float) -> Box:
        """The box on the page for a rectangle of the mask."""
        return Box(*(float(edge * self.step) for edge in (x, y, x + width, y + height)))

    def covered_by(self, lines: Sequence[Line]) -> Pixels:
        """A mask of the same size, with 1 inside the lines' outlines."""
        covered = np.zeros_like(self.mask)
        for line in lines:
            cv2.fillPoly(covered, [(outline(line) / self.step).round().astype(np.int32)], 1)
        return covered

    def without(self, lines: Sequence[Line]) -> "PageInk":
        return PageInk(self.mask & (1 - self.covered_by(lines)), self.step) if lines else self


def blank_ink() -> PageInk:
    return PageInk(np.zeros((2, 2), np.uint8), 1)


def reduced(page: Pixels, side: int) -> tuple[Pixels, int]:
    """The page at about the area of a square of that side, and the whole factor by which it shrank."""
    step = max(min(round(page.size**0.5 / side), *page.shape), 1)
    return shrunk(page, step), step


def shrunk(page: Pixels, step: int) -> Pixels:
    height, width = page.shape[0] // step, page.shape[1] // step
    return cv2.resize(page[: height * step, : width * step], (width, height), interpolation=cv2.INTER_AREA)


def page_ink(page: Pixels) -> PageInk:
    small, step = reduced(page, SIDE)
    even = on_white_paper(small)
    threshold, _ = cv2.threshold(np.maximum(even[::2, ::2], DARKEST_INK), 0, 1, cv2.THRESH_OTSU)
    return PageInk((even <= min(threshold, PALEST_INK)).astype(np.uint8), step)


def on_white_paper(page: Pixels) -> Pixels:
    """Evens out yellowing and shadows. What is far darker than the page's paper stays dark."""
    without_text = cv2.dilate(page, np.ones((STROKE_WIDTH, STROKE_WIDTH), np.uint8))
    coarse = cv2.resize(without_text, (PAPER_GRID, PAPER_GRID), interpolation=cv2.INTER_AREA)
    paper = cv2.morphologyEx(coarse, cv2.MORPH_CLOSE, np.ones((PICTURE_WIDTH, PICTURE_WIDTH), np.uint8))
    paper = np.maximum(paper, max(round(DARKEST_SHADOW * float(np.percentile(paper, PAPER_PERCENTILE))), 1))
    even: Pixels = cv2.divide(page, cv2.resize(paper, page.shape[::-1]), scale=255)
    return even
