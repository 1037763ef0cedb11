"""Finds the lines that every engine will read, and puts them in reading order."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ocrfuse.layout.blocks import arrange
from ocrfuse.layout.drop_capitals import DropCapital, add_drop_capitals, separate_drop_capitals
from ocrfuse.layout.matching.registration import register
from ocrfuse.layout.page_ink import PageInk, page_ink
from ocrfuse.layout.rules import long_rules
from ocrfuse.layout.side_notes import cut_off_notes
from ocrfuse.model import Page
from ocrfuse.model.languages import is_written_right_to_left
from ocrfuse.pipeline.page.engines import PageEngines
from ocrfuse.pipeline.page.orient import UprightPage


@dataclass(frozen=True)
class Segmentation:
    layout: Page  # the common lines
    quarters: int = 0  # by which the scan is turned from the layout, counter-clockwise
    ink: PageInk | None = None  # only where ocrfuse found the lines itself
    drop_capitals: list[DropCapital] = field(default_factory=list)
    is_fixed: bool = False  # the lines are the user's: none is added or dropped


def segment(
    upright: UprightPage, given: Page | None, engines: PageEngines, languages: Sequence[str]
) -> Segmentation:
    layout = upright.empty_layout()
    if given:
        register(given, layout)
        return Segmentation(replace(given, image=layout.image, number=layout.number), is_fixed=True)
    found = engines.find_lines(upright.image)
    ink = page_ink(upright.image.pixels)
    lines, capitals = separate_drop_capitals(found, ink)
    lines = cut_off_notes(lines, upright.image.pixels)
    right_to_left = is_written_right_to_left(languages[0])
    layout.regions = arrange(lines, long_rules(ink, lines), right_to_left=right_to_left)
    return Segmentation(layout, upright.quarters, ink, add_drop_capitals(layout, capitals))
