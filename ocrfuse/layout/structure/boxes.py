"""Text in a printed box, such as an advert, which comes whole after the text beside it."""

from dataclasses import replace

from ocrfuse.ink.ruling import Ruling
from ocrfuse.layout.structure.body import Column, lines_of
from ocrfuse.layout.structure.rows import in_order
from ocrfuse.model import Region

MIN_LINES = 2  # in a box, and beside it


def without_boxes(body: list[Column], ruling: Ruling) -> tuple[list[Column], list[list[Column]]]:
    """The body as it would be read without its boxes, and the columns of each box."""
    lines, boxed, reach = lines_of(body), [], ruling.line_height
    for frame in ruling.frames():
        level = [line for line in lines if frame.top < line.middle < frame.bottom]
        inside = [
            line for line in level if frame.left - reach < line.left and line.right < frame.right + reach
        ]
        beside = [line for line in level if line.right < frame.left or frame.right < line.left]
        if min(len(inside := [line for line in inside if line not in beside]), len(beside)) >= MIN_LINES:
            lines = [line for line in lines if line not in inside]
            boxed.append(in_order(inside, [], []))
            others = [
                rule for rule in ruling.horizontal if not frame.top - reach < rule.at < frame.bottom + reach
            ]
            ruling = replace(ruling, horizontal=others)
    if not boxed:
        return body, []
    return in_order(lines, [], ruling.barriers(lines)), sorted(boxed, key=lambda box: box[0][0][0].middle)


def insert_box(regions: list[Region], box: list[Region]) -> None:
    """After the last text that stands beside it or above it."""
    bottom = max(region.box.bottom for region in box if region.box)
    at = max((n for n, region in enumerate(regions, 1) if region.box and region.box.top < bottom), default=0)
    regions[at:at] = box
