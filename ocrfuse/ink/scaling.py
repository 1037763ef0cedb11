"""A smaller copy of a page, with its paper made white."""

import cv2
import numpy as np

from ocrfuse.model.pixels import Pixels

SIDE = 1400  # pixels; a page is reduced to the area of such a square, which keeps small type whole
# The paper's shade is estimated on a coarse grid, with the print removed.
PAPER_GRID = 48  # cells each way
STROKE_WIDTH = 5  # pixels; removes the letters
PICTURE_WIDTH = 7  # cells; removes large type and small pictures
PAPER_PERCENTILE = 75  # of the cells; most of a page is paper
DARKEST_SHADOW = 0.7  # of the paper's brightness; anything darker is a picture or the scan's border


def scale_of(page: Pixels) -> float:
    """The page's pixels to one of its reduced copy. A small page is not enlarged."""
    return float(max(min(page.size**0.5 / SIDE, *page.shape), 1))


def reduced(page: Pixels, scale: float) -> Pixels:
    """It is halved as often as it can be, which skips no thin stroke and is far quicker than one step."""
    size = max(round(page.shape[1] / scale), 1), max(round(page.shape[0] / scale), 1)
    while page.shape[1] >= 2 * size[0] and page.shape[0] >= 2 * size[1]:
        height, width = page.shape[0] // 2, page.shape[1] // 2
        page = cv2.resize(page[: 2 * height, : 2 * width], (width, height), interpolation=cv2.INTER_AREA)
    return np.asarray(cv2.resize(page, size))


def on_white_paper(page: Pixels) -> Pixels:
    """Evens out yellowing and shadows. What is far darker than the page's paper stays dark."""
    without_text = cv2.dilate(page, np.ones((STROKE_WIDTH, STROKE_WIDTH), np.uint8))[::4, ::4]
    coarse = cv2.resize(without_text, (PAPER_GRID, PAPER_GRID), interpolation=cv2.INTER_AREA)
    paper = cv2.morphologyEx(coarse, cv2.MORPH_CLOSE, np.ones((PICTURE_WIDTH, PICTURE_WIDTH), np.uint8))
    paper = np.maximum(paper, max(round(DARKEST_SHADOW * float(np.percentile(paper, PAPER_PERCENTILE))), 1))
    even: Pixels = cv2.divide(page, cv2.resize(paper, page.shape[::-1]), scale=255)
    return even
