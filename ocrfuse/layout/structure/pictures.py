"""Pictures, ornaments and rules: the ink that is left once the text that was read is wiped out."""

from collections.abc import Sequence

import cv2
import numpy as np

from ocrfuse.layout.deskew import outline
from ocrfuse.layout.page_ink import PageInk
from ocrfuse.model import Block, Box, Line, Medium
from ocrfuse.model.geometry import union, x_overlap, y_overlap
from ocrfuse.model.pixels import Pixels

# In line heights.
SHORTEST_RULE, THICKEST_RULE = 2.0, 0.3
SMALLEST_PICTURE, THINNEST_BAND = 2.0, 0.6
TALLEST_BAND = 7.0
# Shares of the page.
EDGE = 0.02
SMALLEST_ILLUSTRATION = 0.04
MOST = 200  # pictures on a page; the smallest beyond that are specks


def find_pictures(ink: PageInk, text: Sequence[Line], line_height: float) -> list[Block]:
    unit = max(line_height / ink.step, 4)
    written = np.zeros_like(ink.mask)
    for line in text:
        cv2.fillPoly(written, [(outline(line) / ink.step).round().astype(np.int32)], 1)
    rest, rules = _loose_ink(ink.mask, written, unit)
    blocks = [
        Block(box=ink.box(*rule), medium=Medium.GRAPHIC, role="rule") for rule in _merged(rules[:MOST], unit)
    ]
    for x, y, width, height in _clumps(rest, unit):
        window = np.s_[y : y + height, x : x + width]
        small, large = sorted([width, height])
        is_band = width > 5 * height and height > THINNEST_BAND * unit and width > 6 * unit
        inked = rest[window].mean()
        if (
            (small < SMALLEST_PICTURE * unit and not (is_band and inked > 0.15))
            or inked < (0.03 if small > 6 * unit else 0.1)
            or written[window].mean() > 0.3  # a frame or a table
            or (height > 4 * width and not 0.15 < (x + width / 2) / rest.shape[1] < 0.85)  # the book's edge
        ):
            continue
        is_ornament = width * height < SMALLEST_ILLUSTRATION * rest.size or (
            large > 2.5 * small and small < TALLEST_BAND * unit
        )
        medium, role = (Medium.GRAPHIC, "ornament") if is_ornament else (Medium.IMAGE, None)
        blocks.append(Block(box=ink.box(x, y, width, height), medium=medium, role=role))
    blocks = [block for block in blocks if block.box and not _is_page_edge(block.box, text, ink)]
    pictures = [block.box for block in blocks if block.box and block.role != "rule"]
    return [b for b in blocks if b.role != "rule" or not any(share_inside(b.box, box) for box in pictures)]


def _is_page_edge(box: Box, text: Sequence[Line], ink: PageInk) -> bool:
    """A long shadow near the top or the bottom of the scan, with no text beyond it."""
    rows, written = ink.mask.shape[0] * ink.step, union(line.box for line in text)
    above = box.top < 0.06 * rows and not (written and written.top < box.top)
    below = box.bottom > 0.94 * rows and not (written and written.bottom > box.bottom)
    return (above or below) and box.height < 0.03 * rows


def share_inside(box: Box | None, frame: Box | None) -> float:
    if not (box and frame):
        return 0
    return max(x_overlap(box, frame), 0) * max(y_overlap(box, frame), 0) / max(box.width * box.height, 1)


def _loose_ink(mask: Pixels, written: Pixels, unit: float) -> tuple[Pixels, list[list[int]]]:
    """What is no letter, rule or border of the scan; and the level rules. Libraries want no upright ones."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats(mask)
    x, y, width, height, area = stats.T
    rows, columns = mask.shape
    clearance = np.minimum(
        np.minimum(x, columns - x - width) / columns, np.minimum(y, rows - y - height) / rows
    )
    at_edge = clearance < np.where((width > 0.7 * columns) | (height > 0.7 * rows), EDGE, EDGE / 4)
    thin = area < THICKEST_RULE * unit * np.maximum(width, height)
    level = thin & (width > SHORTEST_RULE * unit) & (height < THICKEST_RULE * unit + 0.04 * width)
    upright = (height > SHORTEST_RULE * unit) & (width < THICKEST_RULE * unit + 0.05 * height)
    # A frame, or a corner of the leaf's outline.
    frame = (np.maximum(width, height) > 12 * unit) & (area < 0.2 * width * height) & ~level
    frame &= area < THICKEST_RULE * unit * 2 * (width + height)
    letter = np.bincount(labels[(mask & written) > 0], minlength=len(area)) > 0.3 * area
    kept = ~(at_edge | level | upright | frame | letter) & (area > 2)
    kept[0] = level[0] = False
    return kept.astype(np.uint8).take(labels) & (1 - written), stats[level & ~at_edge & ~letter, :4].tolist()


def _clumps(mask: Pixels, unit: float) -> list[tuple[int, int, int, int]]:
    """Boxes around marks that lie close together."""
    reach = np.ones((round(0.3 * unit) | 1, round(0.6 * unit) | 1), np.uint8)
    closed = cv2.morphologyEx(mask, cv2.MORPH_CLOSE, reach)
    _, _, stats, _ = cv2.connectedComponentsWithStats(closed)
    large = [row for row in stats[1:].tolist() if row[4] > 0.7 * unit * unit]
    return _merged(sorted(large, key=lambda row: -row[4])[:MOST], 0)


def _merged(shapes: list[list[int]], gap: float) -> list[tuple[int, int, int, int]]:
    """Boxes that overlap, or stand side by side within the gap, are made one."""
    boxes: list[Box] = []
    for x, y, width, height, *_ in shapes:
        box = Box(x, y, x + width, y + height)
        touched = [other for other in boxes if x_overlap(box, other) > -gap and y_overlap(box, other) >= 0]
        boxes = [*(other for other in boxes if other not in touched), union([box, *touched]) or box]
    return [(int(box.left), int(box.top), int(box.width), int(box.height)) for box in boxes]
