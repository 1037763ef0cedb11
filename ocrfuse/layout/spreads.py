"""Tells a scan of two facing pages, so that each gets its own margins and notes."""

from collections.abc import Sequence
from statistics import median

from ocrfuse.model import Page
from ocrfuse.model.deskew import DeskewedLine

BINDING_ZONE = 0.4, 0.6  # of the scan's width
MIN_INNER_MARGINS = 2  # line heights, both together; columns stand closer
LONG_LINE = 6  # line heights; shorter lines may be notes or page numbers, and show no page's edge
MIN_LINES = 3  # long ones on each page


def binding_of(page: Page, lines: Sequence[DeskewedLine]) -> float | None:
    """The x between the pages: the middle of a wide gap down a landscape scan, that no line crosses."""
    width, height = page.width or 0, page.height or 0
    long = sorted((line for line in lines if line.width > LONG_LINE * line.height), key=lambda o: o.left)
    if width <= height or len(long) < 2 * MIN_LINES:
        return None
    gaps, right = [], max(line.right for line in long[:MIN_LINES])
    for line in long[MIN_LINES : len(long) - MIN_LINES + 1]:
        if right < BINDING_ZONE[1] * width and line.left > BINDING_ZONE[0] * width:
            gaps.append((line.left - right, (line.left + right) / 2))
        right = max(right, line.right)
    gap, middle = max(gaps, default=(0, 0))
    is_wide = gap > MIN_INNER_MARGINS * median(line.height for line in long)
    return middle if is_wide and not any(line.left < middle < line.right for line in lines) else None
