"""Finds round stamps: a circle on clear paper, with lettering along its inside."""

import cv2
import numpy as np

from ocrfuse.ink.page import PageInk
from ocrfuse.ink.scaling import reduced
from ocrfuse.model import Box
from ocrfuse.model.pixels import Pixels

SIDE = 700  # pixels; the page is scaled to the area of such a square
RADII = 30, 90  # there; a smaller circle is a letter or part of an ornament
EDGE, PERFECT = 80, 0.8  # for the Hough transform: the least gradient, and how much of the circle must show
MIN_OTHER_INK = 0.012  # the share of the paper round a stamp that its ring and lettering cover
# In radii.
LETTERING, OUTSIDE = (0.7, 0.9), (1.1, 1.3)
INK_AT = 0.3  # of the way from the paper to the darkest ink there
MAX_INK_OUTSIDE = 0.18  # a stamp may lie over some text, but a curve within a woodcut has more around it
MIN_STROKES = 11  # that a turn through the lettering crosses
ANGLES, STEPS = 360, 40  # samples round the circle, and from its centre to the end of OUTSIDE


def find_stamps(ink: PageInk, other: Pixels) -> list[Box]:
    """`other` masks the ink that is no text. The search is slow among letters, so it keeps near that ink."""
    shrink, (least, most) = ink.grey.size**0.5 / SIDE, RADII
    if shrink < 0.5 or min(ink.grey.shape) / shrink < 2 * least:
        return []
    is_dense = cv2.blur(reduced(other * 255, shrink), (3 * least, 3 * least)) > 255 * MIN_OTHER_INK
    outlines, _ = cv2.findContours(is_dense.view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    if not outlines:
        return []
    small, circles = reduced(ink.grey, shrink), list[list[float]]()
    for x, y, width, height in map(cv2.boundingRect, outlines):
        left, top = max(x - least, 0), max(y - least, 0)
        smooth = cv2.GaussianBlur(small[top : y + height + least, left : x + width + least], (3, 3), 0)
        found = cv2.HoughCircles(smooth, cv2.HOUGH_GRADIENT_ALT, 1.5, least, None, EDGE, PERFECT, least, most)
        circles += [] if found is None else (found[0] + (left, top, 0)).tolist()
    stamps: list[tuple[float, float, float]] = []
    for x, y, radius in sorted(circles, key=lambda circle: -circle[2]):
        is_inner_ring = any(np.hypot(x - a, y - b) < r for a, b, r in stamps)
        if not is_inner_ring and _is_stamp(small, x, y, radius):
            stamps.append((x, y, radius))
    scale = shrink * ink.scale
    return [Box(*(float(round(scale * v)) for v in (x - r, y - r, x + r, y + r))) for x, y, r in stamps]


def _is_stamp(page: Pixels, x: float, y: float, radius: float) -> bool:
    flags = cv2.INTER_LINEAR | cv2.WARP_FILL_OUTLIERS
    rays = 255 - cv2.warpPolar(255 - page, (STEPS, ANGLES), (x, y), OUTSIDE[1] * radius, flags)
    darkest, paper = np.percentile(rays, [2, 85])
    ink = rays < paper - INK_AT * (paper - darkest)
    lettering, outside = (
        ink[:, round(STEPS * start / OUTSIDE[1]) : round(STEPS * end / OUTSIDE[1])]
        for start, end in (LETTERING, OUTSIDE)
    )
    strokes = np.median((lettering[1:] & ~lettering[:-1]).sum(axis=0))
    return bool(outside.mean() < MAX_INK_OUTSIDE and strokes >= MIN_STROKES)
