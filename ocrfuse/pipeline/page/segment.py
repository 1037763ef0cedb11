"""Finds the lines that every engine will read, and puts them in reading order."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ocrfuse.layout.blocks import arrange
from ocrfuse.layout.drop_capitals import DropCapital, add_drop_capitals, separate_drop_capitals
from ocrfuse.layout.leftovers.likeness import is_part_of_a_letter
from ocrfuse.layout.leftovers.marks import Marks, find_marks
from ocrfuse.layout.matching.registration import register
from ocrfuse.layout.merged_columns import cut_at_gutters
from ocrfuse.layout.page_ink import PageInk, page_ink
from ocrfuse.layout.rotation import direction_of, is_tall, turn_page
from ocrfuse.layout.rules import long_rules
from ocrfuse.layout.ruling import Ruling, cut_at_rules, find_ruling
from ocrfuse.layout.side_notes import cut_off_notes
from ocrfuse.model import Block, Box, Line, Page, Region
from ocrfuse.model.languages import is_written_right_to_left
from ocrfuse.model.pixels import Pixels
from ocrfuse.pipeline.page.engines import PageEngines
from ocrfuse.pipeline.page.orient import UprightPage


@dataclass(frozen=True)
class Detection:
    """What was seen on the scan, before any reading."""

    tall: list[Line]  # lines that run up or down the page, and only reading can tell which
    pixels: Pixels
    ink: PageInk
    marks: Marks
    ruling: Ruling


@dataclass(frozen=True)
class Segmentation:
    layout: Page  # the common lines; a block that is not level has its `rotation`
    quarters: int = 0  # by which the scan is turned from the layout, counter-clockwise
    detection: Detection | None = None  # only where ocrfuse found the lines itself
    drop_capitals: list[DropCapital] = field(default_factory=list)
    is_fixed: bool = False  # the lines are the user's: none is added or dropped


def segment(
    upright: UprightPage, given: Page | None, engines: PageEngines, languages: Sequence[str]
) -> Segmentation:
    if given:
        register(given, upright.empty_layout())
        return Segmentation(replace(given, image=upright.name, number=upright.number), is_fixed=True)
    found, pixels = engines.find_lines(upright.image), upright.image.pixels
    marks, page = find_marks(pixels), Box(0, 0, *pixels.shape[::-1])
    lines = [line for line in found if line.box and not is_part_of_a_letter(line.box, marks, page)]
    level, tall = [line for line in lines if not is_tall(line)], [line for line in lines if is_tall(line)]
    scan = pixels if upright.scan is None else np.rot90(upright.scan, -upright.quarters)
    detection = Detection(tall, pixels, page_ink(pixels), marks, find_ruling(scan, level))
    return lay_out(upright, level, detection, languages)


def lay_out(
    upright: UprightPage, lines: Sequence[Line], detection: Detection, languages: Sequence[str]
) -> Segmentation:
    """The level lines in reading order, then those of each other direction in theirs."""
    layout, right_to_left = upright.empty_layout(), is_written_right_to_left(languages[0])
    # Copies, since recognition gives the layout's lines a first text.
    by_direction = [
        [replace(line, words=[]) for line in lines if direction_of(line) == way] for way in range(4)
    ]
    level, capitals = separate_drop_capitals(by_direction[0], detection.ink)
    level = cut_off_notes(cut_at_gutters(cut_at_rules(level, detection.ruling)), detection.pixels)
    layout.regions = arrange(level, long_rules(detection.ink, level), right_to_left=right_to_left)
    capitals = add_drop_capitals(layout, capitals)
    for quarters in (1, 2, 3):
        part = replace(upright.empty_layout(), regions=[Region([Block(by_direction[quarters])])])
        if part.lines:
            turn_page(part, -quarters)
            part.regions = arrange(part.lines, right_to_left=right_to_left)
            turn_page(part, quarters, mark=True)
            layout.regions += part.regions
    return Segmentation(layout, upright.quarters, detection, capitals)
