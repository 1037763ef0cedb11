"""Finds underlined words. It looks at the page, since rules are erased from the lines' images."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

import cv2
import numpy as np

from ocrfuse.ink.components import components
from ocrfuse.ink.line import HEIGHT
from ocrfuse.ink.strokes import runs
from ocrfuse.layout.styles.word_ink import WordInk
from ocrfuse.model.pixels import Pixels

# In ems.
SEARCHED = 0.03, 0.4  # below the baseline
MIN_DEPTH = 0.08  # of a rule's lower edge; serifs that run together end above it
MAX_DEPTH = 0.17  # of its upper edge, under a whole line; a table's rule is further off
MIN_LENGTH = 0.9
OVERHANG = 0.35  # past its words. A table's rule or a form's writing line goes further
SHORTFALL = 0.6  # at either end, for punctuation is often left out
MAX_SPACE = 1.6  # between words that share a rule; a wider one parts a table's cells
ROW, COLUMN = 0.025, 0.06  # the size of a sample
DARK = 0.35  # of the line's contrast


def underlined(line: Sequence[WordInk], page: Pixels) -> Iterator[WordInk]:
    """The words over a rule that starts and ends with them."""
    em = line[0].em
    for left, right, depth in _rules(line, page):
        over = [ink for ink in line if left < (ink.left + ink.right) / 2 < right]
        if not any(character.isalnum() for ink in over for character in ink.word.text):
            continue
        if depth > MAX_DEPTH and len(over) == len(line):
            continue
        over.sort(key=lambda ink: ink.left)
        beyond = over[0].left - left, right - over[-1].right
        if all(-SHORTFALL < length / em < OVERHANG for length in beyond) and all(
            after.left - before.right < MAX_SPACE * em for before, after in pairwise(over)
        ):
            yield from (ink for ink in over if "__" not in ink.word.text)


def _rules(line: Sequence[WordInk], page: Pixels) -> list[tuple[float, float, float]]:
    """The level strokes just below the baseline: their ends, as columns of the line's image, and depth."""
    image, em = line[0].image, line[0].em
    width, start = image.pixels.shape[1], -MIN_LENGTH * em
    along, down = (image.top_edge[-1] - image.top_edge[0]) / width, image.down / HEIGHT
    corner = (
        image.top_edge[0] + along * start + down * (median(ink.baseline for ink in line) + SEARCHED[0] * em)
    )
    to_page = np.column_stack([along * COLUMN * em, down * ROW * em, corner - 0.5])
    size = round((width - 2 * start) / (COLUMN * em)), round((SEARCHED[1] - SEARCHED[0]) / ROW)
    strip = cv2.warpAffine(
        page, to_page, size, flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP, borderValue=255
    )
    paper = float(np.median(strip[::3, ::4]))
    dark = (strip < paper - DARK * image.contrast).view(np.uint8)
    # Thickened upwards, so that a rule which slopes has straight runs.
    thick = cv2.dilate(dark, np.ones((2, 1), np.uint8), anchor=(0, 0))
    strokes = runs(thick, 1, round(MIN_LENGTH / COLUMN))
    if not strokes.any():
        return []
    _, stats = components(strokes)
    return [
        (start + left * COLUMN * em, start + (left + length) * COLUMN * em, SEARCHED[0] + top * ROW)
        for left, top, length, height, _ in stats[1:].tolist()
        if (MIN_DEPTH - SEARCHED[0]) / ROW < top + height < len(strip)
    ]
