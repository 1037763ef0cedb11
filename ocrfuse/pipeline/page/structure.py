"""The part of `finish` that looks at the scan: it accounts for all the ink, and works out the structure."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ocrfuse.layout.drop_capitals import DropCapital
from ocrfuse.layout.leftovers.signs import attach_signs
from ocrfuse.layout.leftovers.unread import drawn_strokes, unread_text
from ocrfuse.layout.page_ink import blank_ink
from ocrfuse.layout.rotation import turn_page
from ocrfuse.layout.ruling import find_ruling
from ocrfuse.layout.structure.analysis import analyse_structure
from ocrfuse.layout.structure.stamps import find_stamps
from ocrfuse.model import Area, Block, Line, Medium, Page, Region, Role
from ocrfuse.model.geometry import union
from ocrfuse.model.pixels import Pixels
from ocrfuse.pipeline.page.segment import Detection, Segmentation

MIN_MARK = 0.01  # of the page's height; a page with no larger mark has only dust
EDGE = 0.03  # of the page; marks that reach so near its edge are the scan's border


def give_structure(
    page: Page, segmentation: Segmentation, unread_capitals: Sequence[DropCapital], languages: Sequence[str]
) -> None:
    detection, capitals = segmentation.detection, [capital.ink for capital in segmentation.drop_capitals]
    assert detection
    marks = detection.marks[~detection.marks.covered_by([Line(box=box) for box in capitals])]
    _remove(page, drawn_strokes(page.lines, marks))
    turned = _take_turned_parts(page, detection.pixels, languages)
    other_lines = [line for region in turned for block in region.blocks for line in block.lines]
    # A line's outline may hold more than its words do: what the engines passed over at either end.
    lines = page.lines + other_lines
    is_read = marks.covered_by(lines) & marks.covered_by([Line(box=line.box) for line in lines])
    leftovers = attach_signs(page.lines, marks[~is_read])
    stamps = [Block(box=box, medium=Medium.GRAPHIC, role=Role.STAMP) for box in find_stamps(detection.pixels)]
    leftovers = leftovers[~leftovers.covered_by([Line(box=stamp.box) for stamp in stamps])]
    unread = stamps + unread_text(detection.pixels, leftovers, lines)
    ink = detection.ink.without([*other_lines, *(Line(box=block.box) for block in unread)])
    unread += [
        Block(box=capital.ink, medium=Medium.GRAPHIC, role=Role.DROP_CAPITAL) for capital in unread_capitals
    ]
    analyse_structure(page, ink, languages, capitals, unread, detection.ruling)
    heads = [region for region in turned if _heads_the_scan(region, page, segmentation.quarters)]
    page.regions = [*heads, *page.regions, *(region for region in turned if region not in heads)]
    if not page.regions:
        page.regions = _other_ink(page, detection)
    if any(region.area == Area.BODY for region in page.regions):
        page.role = None


def _take_turned_parts(page: Page, pixels: Pixels, languages: Sequence[str]) -> list[Region]:
    """The regions that are not level, each direction structured as a page of its own."""

    def direction(region: Region) -> int:
        return round((region.blocks[0].rotation or 0) / 90)

    regions = []
    for quarters in (1, 2, 3):
        part = replace(page, regions=[region for region in page.regions if direction(region) == quarters])
        if part.regions:
            turn_page(part, -quarters)
            ruling = find_ruling(np.rot90(pixels, -quarters), part.lines)
            analyse_structure(part, blank_ink(), languages, ruling=ruling)
            turn_page(part, quarters, mark=True)
            regions += [replace(region, area=Area.BODY) for region in part.regions]
    page.regions = [region for region in page.regions if not direction(region)]
    return regions


def _heads_the_scan(region: Region, page: Page, quarters: int) -> bool:
    """Whether it is upright on the scan and above the rest, as the running title over a sideways table."""
    rest = union(line.box for line in page.lines)
    if not (rest and region.box) or ((region.blocks[0].rotation or 0) / 90 + quarters) % 4:
        return False
    box = region.box
    return [box.left >= rest.right, box.top >= rest.bottom, box.right <= rest.left][quarters - 1]


def _remove(page: Page, lines: Sequence[Line]) -> None:
    for region in page.regions if lines else ():
        for block in region.blocks:
            block.lines = [line for line in block.lines if not any(line is other for other in lines)]
        region.blocks = [block for block in region.blocks if block.lines]
    page.regions = [region for region in page.regions if region.blocks]


def _other_ink(page: Page, detection: Detection) -> list[Region]:
    """One graphic round marks that are neither text nor a picture: a page that has them is not blank."""
    marks, width, height = detection.marks, page.width or 0, page.height or 0
    inside = (marks.boxes[:, :2] > [EDGE * width, EDGE * height]).all(axis=1)
    inside &= (marks.boxes[:, 2:] < [(1 - EDGE) * width, (1 - EDGE) * height]).all(axis=1)
    if not len(marks := marks[inside & (marks.sizes > MIN_MARK * height)]):
        return []
    return [Region([Block(box=marks.box, medium=Medium.GRAPHIC)], box=marks.box)]
