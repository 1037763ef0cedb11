"""Whether a row of parts looks like text, judged by its shapes alone."""

import cv2
import numpy as np

from ocrfuse.ink.components import Components
from ocrfuse.layout.leftovers.rows import Row
from ocrfuse.model import Box
from ocrfuse.model.pixels import Pixels

# In heights of the row.
CLEARANCE = 0.25  # round a row; the strokes of a picture come closer
SURROUNDINGS = 2.5  # round a row of one or two parts, which has nothing else to show for itself
OFF_BASELINE = 0.12
MAX_PART_WIDTH = 8  # of its usual part, which may be a word whose letters touch
MAX_STRAY = 0.25  # other ink there, as a share of the row's own
MIN_ON_BASELINE = 0.6  # of its letters; the rest have descenders
MIN_FILL, MAX_FILL = 0.17, 0.8  # of a letter's box; less is a pen stroke, more a blot or a bar
MIN_ASPECT = 0.35  # of its usual letter; narrower ones are pieces of a rule or a crease
LONG_ROW = 3  # letters
EDGE = 0.015  # of the page; parts so near its edge are the scan's border or the facing page

# A row of ornaments is one shape, repeated.
MIN_REPEATS = 4
PERIODIC = 0.6  # the correlation of a line's image with itself, one shape along
_PERIODIC_HEIGHT = 24  # pixels, at which that is measured


def may_be_text(row: Row, leftovers: Components, page: Box) -> bool:
    """Whether it is worth reading: it stands clear of other unexplained ink, and of the scan's edge."""
    letters = row.lettering
    if len(letters) < LONG_ROW and inset(row.parts.box, page) < EDGE:
        return False
    return (
        stray_ink(row.parts, leftovers, CLEARANCE * row.height) < MAX_STRAY
        and float(np.median(letters.widths)) < MAX_PART_WIDTH * row.height
    )


def looks_like_text(row: Row, leftovers: Components, page: Box) -> bool:
    """Whether a reader would take it for text, even if no engine can read it."""
    letters = row.lettering
    fill = np.median(letters.areas / letters.widths / letters.heights)
    is_lettered = MIN_FILL < fill < MAX_FILL and np.median(letters.widths / letters.heights) > MIN_ASPECT
    if not (is_lettered and may_be_text(row, leftovers, page)):
        return False
    return shares_an_edge(letters, row.height) if len(letters) >= LONG_ROW else stands_alone(row, leftovers)


def inset(box: Box, page: Box) -> float:
    """Its distance from the nearest edge, as a share of the page."""
    across = min(box.left, page.width - box.right) / page.width
    return min(across, min(box.top, page.height - box.bottom) / page.height)


def stands_alone(row: Row, leftovers: Components) -> bool:
    return stray_ink(row.parts, leftovers, SURROUNDINGS * row.height) < MAX_STRAY


def stray_ink(own: Components, leftovers: Components, reach: float) -> float:
    """The unexplained ink within `reach` of some parts, over their own."""
    return leftovers.ink_in(own.box, reach) / float(own.areas.sum()) - 1


def shares_an_edge(letters: Components, height: float) -> bool:
    """The feet of most letters are in line, or their heads if the row is upside down. It may slope."""
    x = letters.centres[:, 0]
    half = len(x) // 2
    for y in (letters.boxes[:, 3], letters.boxes[:, 1]):
        slopes = [0, np.median((y[half:][:half] - y[:half]) / np.maximum(x[half:][:half] - x[:half], 1))]
        for slope in slopes[: 1 + (half > LONG_ROW)]:
            level = y - slope * x
            if (abs(level - np.median(level)) <= OFF_BASELINE * height).mean() >= MIN_ON_BASELINE:
                return True
    return False


def is_repeated_shape(line: Pixels) -> bool:
    """Of a line's image."""
    width = max(round(line.shape[1] * _PERIODIC_HEIGHT / line.shape[0]), 1)
    ink = cv2.resize(line, (width, _PERIODIC_HEIGHT), interpolation=cv2.INTER_AREA).astype(np.float32)
    ink -= ink.mean(axis=1, keepdims=True)
    power = abs(np.fft.rfft(ink, 2 * width)) ** 2
    correlation = np.fft.irfft(power.sum(axis=0))[: width // MIN_REPEATS + 1]
    correlation *= width / (width - np.arange(len(correlation)))
    if not (dips := np.flatnonzero(correlation < 0)).size:
        return False
    return bool(correlation[dips[0] :].max() > PERIODIC * correlation[0])
