"""Finds lines of print that a run left out, as it does when no engine can read their type."""

from collections import defaultdict
from collections.abc import Sequence

import cv2
import numpy as np

from ocrfuse.model import Line
from ocrfuse.model.geometry import corners
from ocrfuse.model.pixels import Pixels

_CONTRAST = 40  # grey levels under the paper around; show-through has less
_MIN_HEIGHT = 7  # pixels
_MIN_LETTERS = 8  # fewer in a row are as likely to be part of a picture
_MAX_LINE_HEIGHT = 3.5  # in heights of its letters


def unread_lines(page: Pixels, read: Sequence[Line]) -> list[Line]:
    """Roughly level rows of letter-sized marks that lie outside the lines that were read."""
    window = max(page.shape) // 30 * 2 + 3
    ink = cv2.adaptiveThreshold(page, 1, cv2.ADAPTIVE_THRESH_MEAN_C, cv2.THRESH_BINARY_INV, window, _CONTRAST)
    taken = np.zeros_like(page)
    for line in read:
        for outline in filter(None, [line.polygon, line.box and corners(line.box)]):
            cv2.fillPoly(taken, [np.array(outline, np.int32)], (1,))
    marks = [
        (left, top, width, height)
        for left, top, width, height, _ in cv2.connectedComponentsWithStats(ink)[2][1:].tolist()
        if _MIN_HEIGHT <= height <= window
        and width <= 4 * height
        and not taken[top + height // 2, left + width // 2]
    ]
    # The middles of a line's letters, drawn out sideways, run together and miss those of the next line.
    middles = np.zeros_like(page)
    for left, top, width, height in marks:
        middles[
            top + height // 3 : top + 2 * height // 3 + 1, max(left - height, 0) : left + width + height
        ] = 1
    labels = cv2.connectedComponents(middles)[1]
    rows = defaultdict(list)
    for left, top, width, height in marks:
        rows[labels[top + height // 2, left]].append((left, top, left + width, top + height))
    lines = []
    for row in (np.array(row, np.float32) for row in rows.values() if len(row) >= _MIN_LETTERS):
        letter = float(np.median(row[:, 3] - row[:, 1]))
        middle, (length, height), angle = cv2.minAreaRect(row[:, [0, 1, 2, 1, 2, 3, 0, 3]].reshape(-1, 2))
        if min(length, height) <= _MAX_LINE_HEIGHT * letter:
            # With room for accents.
            around = cv2.boxPoints((middle, (length + letter / 2, height + letter / 2), angle))
            lines.append(Line(polygon=[(x, y) for x, y in around.tolist()]))
    return lines
