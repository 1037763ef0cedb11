"""Text in a printed box, such as an advert, which comes whole after the text beside it."""

from collections.abc import Sequence

import cv2

from ocrfuse.layout.blocks import paragraphs
from ocrfuse.layout.order import columns_in_order, rows_of
from ocrfuse.layout.page_ink import PageInk
from ocrfuse.layout.rules import long_rules
from ocrfuse.layout.structure.body import Column, lines_of
from ocrfuse.layout.structure.type_size import MeasuredLine
from ocrfuse.model import Box, Line, Region
from ocrfuse.model.deskew import DeskewedLine, deskew
from ocrfuse.model.geometry import share_inside, x_overlap, y_overlap

MIN_LINES = 2  # in a box, and beside it
MIN_SIDE = 2.5  # line heights
RECTANGULAR = 0.9  # of the smallest rectangle round the box's inside
OPEN = 0.7  # of the frame's area that its inside takes up; a table's cell takes less
INSIDE = 0.9  # of a line's box


def without_boxes(
    body: list[Column], ink: PageInk, skew: float, *, right_to_left: bool
) -> tuple[list[Column], list[list[Column]]]:
    """The body as it would be read without its boxes, and the columns of each box."""
    lines, boxed, frames = lines_of(body), [], []
    for frame in _frames(ink, MIN_SIDE * min((line.height for line in lines), default=0)) if lines else ():
        inside = [line for line in lines if share_inside(line.line.box, frame) > INSIDE]
        beside = [line for line in lines if (box := line.line.box) and _is_beside(box, frame)]
        if min(len(inside), len(beside)) >= MIN_LINES:
            lines = [line for line in lines if line not in inside]
            boxed.append(_in_order(inside, [], right_to_left))
            frames.append(Line(box=_grown(frame, inside[0].height)))
    if not boxed:
        return body, []
    rules = deskew(long_rules(ink.without(frames), [line.line for line in lines]), skew)
    return _in_order(lines, rules, right_to_left), sorted(boxed, key=lambda box: box[0][0][0].middle)


def insert_box(regions: list[Region], box: list[Region]) -> None:
    """After the last text that stands beside it or above it."""
    bottom = max(region.box.bottom for region in box if region.box)
    at = max((n for n, region in enumerate(regions, 1) if region.box and region.box.top < bottom), default=0)
    regions[at:at] = box


def _frames(ink: PageInk, min_side: float) -> list[Box]:
    """The inside of each, smallest first. A frame may be double, but is no grid."""
    outlines, tree = cv2.findContours(ink.mask, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    frames = []
    for outline, (*_, parent) in zip(outlines, tree[0].tolist() if outlines else [], strict=True):
        if parent >= 0 and (area := cv2.contourArea(outline)) * ink.step**2 > min_side**2:
            width, height = cv2.minAreaRect(outline)[1]
            if area > max(RECTANGULAR * width * height, OPEN * cv2.contourArea(outlines[parent])):
                frames.append(ink.box(*cv2.boundingRect(outline)))
    return sorted(frames, key=lambda frame: frame.width * frame.height)


def _is_beside(line: Box, frame: Box) -> bool:
    return x_overlap(line, frame) < 0 and y_overlap(line, frame) > line.height / 2


def _grown(box: Box, by: float) -> Box:
    return Box(box.left - by, box.top - by, box.right + by, box.bottom + by)


def _in_order(lines: list[MeasuredLine], rules: Sequence[DeskewedLine], right_to_left: bool) -> list[Column]:
    columns = []
    for part in columns_in_order([*lines, *rules], right_to_left=right_to_left):
        if rows := rows_of([line for line in part if isinstance(line, MeasuredLine)]):
            columns.append(
                paragraphs([line for row in rows for line in (row[::-1] if right_to_left else row)])
            )
    return columns
