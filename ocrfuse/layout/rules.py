"""Rules across the page. One ends the columns above it, as over a newspaper's feuilleton."""

from collections.abc import Sequence
from statistics import median

import cv2
import numpy as np

from ocrfuse.layout.deskew import deskew, outline
from ocrfuse.layout.page_ink import PageInk
from ocrfuse.model import Line

SHORTEST = 0.5  # of the text's width
PIECE = 3  # line heights: a level stroke this long is no letter's


def long_rules(ink: PageInk, lines: Sequence[Line]) -> list[Line]:
    """Each as a line without text."""
    if not lines:
        return []
    placed = deskew(lines, 0)
    height = median(line.height for line in placed)
    span = max(line.right for line in placed) - min(line.left for line in placed)
    rest = ink.mask.copy()
    for line in lines:
        cv2.fillPoly(rest, [(outline(line) / ink.step).round().astype(np.int32)], 0)
    piece = np.ones((1, round(PIECE * height / ink.step) | 1), np.uint8)
    # Thickened first, so that a skewed rule has level runs.
    strokes = cv2.morphologyEx(cv2.dilate(rest, np.ones((3, 3), np.uint8)), cv2.MORPH_OPEN, piece)
    contours, _ = cv2.findContours(cv2.dilate(strokes, piece), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)
    rules = []
    for contour in contours:
        xs, ys = contour[:, 0].T * ink.step
        left, right = xs.min() + PIECE * height / 2, xs.max() - PIECE * height / 2
        if right - left > SHORTEST * span and np.ptp(ys) < 2 * height + 0.1 * (right - left):
            course = np.polynomial.Polynomial.fit(xs, ys, 1)
            corners = [(left, -1), (right, -1), (right, 1), (left, 1)]
            rules.append(Line(polygon=[(x, course(x) + side * height / 4) for x, side in corners]))
    return rules
