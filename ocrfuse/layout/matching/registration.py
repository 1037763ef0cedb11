"""Brings two layouts of one page into the same coordinates, whatever their units, resolutions and margins."""

from collections import Counter
from collections.abc import Callable
from functools import lru_cache
from statistics import median

import numpy as np
from numpy.typing import NDArray

from ocrfuse.model import Box, Page, Point
from ocrfuse.model.conventions import compared
from ocrfuse.model.geometry import centre

SHINGLE = 10  # characters in each of the substrings by which texts are compared
SAME_PAGE = 0.06  # of the shingles; two pages of one book share about 1%, two poor readings of one page 20%
MIN_SHINGLES = 60  # shorter texts cannot be told apart

# An anchor is a word that occurs once in each layout.
MIN_ANCHORS = 6  # twice what an affine map needs, as some are wrong
MIN_ANCHOR_LENGTH = 4  # characters; shorter words match by misreading
MAX_MISS_X, MAX_MISS_Y = 3, 0.5  # word heights; loose in x, where word boxes may be estimates
GOOD_FIT = 0.85  # of the anchors; if so many land on their partners, no better map is sought


def is_same_page(a: str, b: str) -> bool:
    ours, theirs = _shingles(a), _shingles(b)
    fewer = min(len(ours), len(theirs))
    return fewer < MIN_SHINGLES or len(ours & theirs) >= SAME_PAGE * fewer


@lru_cache(maxsize=4)  # each source is compared with several others
def _shingles(text: str) -> set[str]:
    letters = "".join(compared(word) for word in text.split()).lower()
    return {letters[start : start + SHINGLE] for start in range(len(letters) - SHINGLE + 1)}


def has_geometry(page: Page) -> bool:
    lines = [line for line in page.lines if line.words]
    return bool(lines) and all(line.box and line.box.width > 0 and line.box.height > 0 for line in lines)


def is_transcript(page: Page) -> bool:
    """Whether it is text alone. A blank page of OCR still has a size."""
    return not any(line.box for line in page.lines) and bool(page.words or not page.width)


def register(page: Page, onto: Page) -> None:
    """Move `page` into the coordinates of `onto`, by their anchors or else by the two pages' sizes."""
    matrix = np.eye(2, 3)
    if page.width and page.height and onto.width and onto.height:
        matrix = np.diag([onto.width / page.width, onto.height / page.height, 1])[:2]
    ours, theirs = _anchors(page), _anchors(onto)
    if len(shared := sorted(ours.keys() & theirs.keys())) >= MIN_ANCHORS:
        height = median(theirs[text].height for text in shared)
        source, target = (np.array([centre(boxes[text]) for text in shared]) for boxes in (ours, theirs))
        matrix = _refined(matrix, source, target, height)
    if not np.allclose(matrix, np.eye(2, 3)):
        (a, b, c), (d, e, f) = matrix.tolist()
        _move(page, lambda x, y: (a * x + b * y + c, d * x + e * y + f))
    page.width, page.height, page.unit, page.dpi = onto.width, onto.height, onto.unit, onto.dpi


def _anchors(page: Page) -> dict[str, Box]:
    words = [word for word in page.words if len(word.text) >= MIN_ANCHOR_LENGTH]
    counts = Counter(word.text for word in words)
    return {word.text: word.box for word in words if word.box and counts[word.text] == 1}


def _refined(
    guess: NDArray[np.float64], source: NDArray[np.float64], target: NDArray[np.float64], height: float
) -> NDArray[np.float64]:
    def hits(matrix: NDArray[np.float64]) -> float:
        miss = np.abs(source @ matrix[:, :2].T + matrix[:, 2] - target)
        return float(((miss[:, 0] < MAX_MISS_X * height) & (miss[:, 1] < MAX_MISS_Y * height)).mean())

    if hits(guess) > GOOD_FIT:
        return guess
    import cv2

    # A similarity transform is tried too, as anchors on one line determine no affine map.
    fits = [
        estimate(source, target, ransacReprojThreshold=height)[0]
        for estimate in (cv2.estimateAffinePartial2D, cv2.estimateAffine2D)
    ]
    return max([guess, *(fit for fit in fits if fit is not None)], key=lambda matrix: round(hits(matrix), 1))


def _move(page: Page, mapping: Callable[[float, float], Point]) -> None:
    glyphs = [glyph for word in page.words for glyph in word.glyphs]
    for node in (*page.regions, *page.blocks, *page.lines, *page.words, *glyphs):
        if box := node.box:
            (x0, y0), (x1, y1) = mapping(box.left, box.top), mapping(box.right, box.bottom)
            node.box = Box(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))
    for block in page.blocks:
        block.polygon = [mapping(*point) for point in block.polygon]
    for line in page.lines:
        line.polygon, line.baseline = (
            [mapping(*point) for point in path] for path in (line.polygon, line.baseline)
        )
