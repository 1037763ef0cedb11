"""A small black-and-white copy of the page, for finding what is not a line of text."""

from dataclasses import dataclass

import cv2
import numpy as np

from ocrfuse.model import Box
from ocrfuse.model.pixels import Pixels

SIDE = 900  # about, for a square of the same area
PALEST_INK = 200  # where the paper is 255; paler marks are stains, or show through from the back


@dataclass(frozen=True)
class PageInk:
    mask: Pixels  # 1 for ink
    step: int  # pixels of the page to one of the mask

    def box(self, x: float, y: float, width: float, height: float) -> Box:
        """On the page, from the mask's pixels."""
        return Box(*(float(edge * self.step) for edge in (x, y, x + width, y + height)))


def page_ink(page: Pixels) -> PageInk:
    step = max(min(round(page.size**0.5 / SIDE), *page.shape), 1)
    height, width = page.shape[0] // step, page.shape[1] // step
    small = cv2.resize(page[: height * step, : width * step], (width, height), interpolation=cv2.INTER_AREA)
    even = on_white_paper(small)
    threshold, _ = cv2.threshold(np.maximum(even[::2, ::2], 90), 0, 1, cv2.THRESH_OTSU)
    return PageInk((even <= min(threshold, PALEST_INK)).astype(np.uint8), step)


def on_white_paper(page: Pixels) -> Pixels:
    """Evens out yellowing and shadows. What is far darker than the page's paper stays dark."""
    coarse = cv2.resize(cv2.dilate(page, np.ones((5, 5), np.uint8)), (48, 48), interpolation=cv2.INTER_AREA)
    paper = cv2.morphologyEx(coarse, cv2.MORPH_CLOSE, np.ones((7, 7), np.uint8))
    paper = np.maximum(paper, max(round(0.7 * float(np.percentile(paper, 75))), 1))
    even: Pixels = cv2.divide(page, cv2.resize(paper, page.shape[::-1]), scale=255)
    return even
