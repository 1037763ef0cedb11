"""Finds the long rules that run across the page. Each ends the columns above it."""

from collections.abc import Sequence
from statistics import median

import cv2
import numpy as np

from ocrfuse.layout.page_ink import PageInk
from ocrfuse.model import Line
from ocrfuse.model.deskew import deskew

MIN_LENGTH = 0.5  # of the text's width; shorter rules stay within a column
MAX_SLOPE = 0.1  # about six degrees of skew
# In line heights.
MIN_STROKE = 3  # a horizontal stroke this long is no letter's
MAX_THICKNESS = 2  # enough for a double rule; thicker shapes are pictures


def long_rules(ink: PageInk, lines: Sequence[Line]) -> list[Line]:
    """Each rule as a line without text, so that it can be ordered with the lines."""
    if not lines:
        return []
    deskewed = deskew(lines, 0)
    height = median(line.height for line in deskewed)
    span = max(line.right for line in deskewed) - min(line.left for line in deskewed)
    rest = ink.mask & (1 - ink.covered_by(lines))
    kernel = np.ones((1, round(MIN_STROKE * height / ink.step) | 1), np.uint8)
    # Thickened first, so that a skewed rule has horizontal runs.
    strokes = cv2.morphologyEx(cv2.dilate(rest, np.ones((3, 3), np.uint8)), cv2.MORPH_OPEN, kernel)
    contours, _ = cv2.findContours(cv2.dilate(strokes, kernel), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)
    rules = []
    for contour in contours:
        xs, ys = contour[:, 0].T * ink.step
        left, right = xs.min() + MIN_STROKE * height / 2, xs.max() - MIN_STROKE * height / 2
        length = right - left
        if length > MIN_LENGTH * span and np.ptp(ys) < MAX_THICKNESS * height + MAX_SLOPE * length:
            y_at = np.polynomial.Polynomial.fit(xs, ys, 1)
            corners = [(left, -1), (right, -1), (right, 1), (left, 1)]
            rules.append(Line(polygon=[(x, y_at(x) + side * height / 4) for x, side in corners]))
    return rules
