"""Finds the lines that every engine will read, and puts them in a first order."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ocrfuse.ink.page import PageInk
from ocrfuse.layout.blocks import arrange
from ocrfuse.layout.frame import Frame
from ocrfuse.layout.lines.drop_capitals import DropCapital, add_drop_capitals, separate_drop_capitals
from ocrfuse.layout.lines.merged_columns import cut_at_gutters
from ocrfuse.layout.lines.ruled_columns import cut_at_rules
from ocrfuse.layout.lines.side_notes import cut_off_notes
from ocrfuse.layout.matching.registration import register
from ocrfuse.layout.rotation import direction_of, is_tall
from ocrfuse.layout.transform import Transform
from ocrfuse.model import Block, Line, Page, Region
from ocrfuse.model.copies import copy_page
from ocrfuse.model.writing import WritingSystem
from ocrfuse.pipeline.page.engines import PageEngines
from ocrfuse.pipeline.page.is_text import is_part_of_a_letter
from ocrfuse.pipeline.page.prepare import UprightPage


@dataclass(frozen=True)
class Segmentation:
    layout: Page  # the common lines; a block that is not horizontal has its `rotation`
    transform: Transform = field(default_factory=Transform)  # between the scan and the layout
    ink: PageInk | None = None  # only where ocrfuse found the lines itself
    tall: Sequence[Line] = ()  # lines that run up or down the page, and only reading can tell which
    drop_capitals: list[DropCapital] = field(default_factory=list)
    is_fixed: bool = False  # the lines are the user's: none is added or dropped

    def copy(self) -> "Segmentation":
        layout = copy_page(self.layout)
        copies = dict(zip(map(id, self.layout.lines), layout.lines, strict=True))
        capitals = [DropCapital(c.ink, copies[id(c.letter)], copies[id(c.line)]) for c in self.drop_capitals]
        return replace(self, layout=layout, drop_capitals=capitals)


def find_lines(
    upright: UprightPage, given: Page | None, engines: PageEngines, writing: WritingSystem
) -> Segmentation:
    if given:
        register(given := copy_page(given, glyphs=True), upright.empty_layout())
        return Segmentation(replace(given, image=upright.name, number=upright.number), is_fixed=True)
    ink = PageInk(upright.image.pixels, scan=upright.scan)
    lines = [line for line in engines.find_lines(upright.image) if not is_part_of_a_letter(line, ink)]
    ink.lines = [line for line in lines if not is_tall(line)]
    return replace(lay_out(upright, ink.lines, ink, writing), tall=list(filter(is_tall, lines)))


def lay_out(
    upright: UprightPage, lines: Sequence[Line], ink: PageInk, writing: WritingSystem
) -> Segmentation:
    """The horizontal lines in reading order, then those of each other direction in theirs."""
    layout, capitals = upright.empty_layout(), list[DropCapital]()
    for quarters in range(4):
        if not (own := [replace(line, words=[]) for line in lines if direction_of(line) == quarters]):
            continue
        frame = Frame.of(writing, quarters)
        part = frame.into(replace(layout, regions=[Region([Block(own)])]))
        if quarters:
            part.regions = arrange(part.lines)
        else:
            framed = frame.ink(ink, part.lines)
            own, capitals = (
                separate_drop_capitals(part.lines, framed) if writing.has_case else (part.lines, [])
            )
            own = cut_off_notes(cut_at_gutters(cut_at_rules(own, framed.ruling)), framed.pixels)
            part.regions = arrange(own, framed.ruling)
            capitals = add_drop_capitals(part, capitals)
        layout.regions += frame.back(part).regions
    return Segmentation(layout, upright.transform, ink, drop_capitals=capitals)
