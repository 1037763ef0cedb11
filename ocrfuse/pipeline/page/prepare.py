"""Preprocesses the scan, and turns it upright.

The lines' direction tells sideways from horizontal; only reading tells up from down.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Any

import numpy as np

from ocrfuse.ink.page import PageInk
from ocrfuse.layout.base import Preprocessor
from ocrfuse.layout.leftovers.rows import find_rows
from ocrfuse.layout.transform import Transform
from ocrfuse.model import Glyph, Line, Page
from ocrfuse.model.errors import plugin_failure
from ocrfuse.model.pixels import Pixels
from ocrfuse.pipeline.page.engines import PageEngines, PageImage
from ocrfuse.pipeline.page.inputs import PageInput

SAMPLE = 4  # lines
SLENDER = 3  # a shorter line, for its height, shows no direction
WORD, FEW_LETTERS = 4, 40  # letters: of a row that shows its direction, and of a page not worth turning
SPARSE = 0.5  # of the page's width, that those lines together fill on a nearly empty page
WIDEST_PROBE = 900  # pixels of a line image: some forty letters
# Mean confidences: one that no upside-down text reaches, and the lead that settles the question.
READS_WELL, CLEAR_LEAD = 0.9, 0.08
FEW_WORDS_LEAD = 0.25  # the same for less text than one probe holds, which may read well either way


@dataclass(frozen=True)
class UprightPage:
    """Every later step works in this image's coordinates, until `finish` maps the result back."""

    image: PageImage
    transform: Transform
    dpi: float | None
    name: str
    number: int
    scan: Pixels  # as it was before the preprocessors
    colour: Pixels | None = None

    def turned(self, quarters: int) -> "UprightPage":
        """The page turned clockwise."""
        pixels, scan = (
            np.ascontiguousarray(np.rot90(self.image.pixels, -quarters)),
            np.rot90(self.scan, -quarters),
        )
        colour = None if self.colour is None else np.ascontiguousarray(np.rot90(self.colour, -quarters))
        transform = Transform(self.transform.quarters + quarters)
        return replace(self, image=PageImage(pixels), transform=transform, scan=scan, colour=colour)

    def empty_layout(self) -> Page:
        height, width = self.image.pixels.shape
        return Page(width=width, height=height, dpi=self.dpi, image=self.name, number=self.number)


def prepare(
    given: PageInput, preprocessors: Sequence[Preprocessor[Any]], engines: PageEngines
) -> UprightPage:
    """An upright page costs nothing more: what the engines find and read here is kept for the next steps."""
    scan, pixels = given.scan, given.scan.pixels
    for preprocessor in preprocessors:
        with plugin_failure(f"the preprocessor {preprocessor.name}"):
            pixels = preprocessor.process(pixels)
            if (pixels.shape, pixels.dtype) != (scan.pixels.shape, np.uint8):
                raise ValueError("it must give an image of the same size, in 8-bit grey")
    page = UprightPage(
        PageImage(pixels), Transform(), scan.dpi, given.name, given.number, scan.pixels, scan.colour
    )
    if given.layout:
        return page
    lines = engines.find_lines(page.image)
    width = sum(line.box.width for line in _sample(lines) if line.box)
    is_sparse = width < SPARSE * min(page.image.pixels.shape)
    if _is_sideways(lines) or (is_sparse and _ink_is_sideways(page.image)):
        page = page.turned(1)
        lines = engines.find_lines(page.image)
    elif is_sparse or _reads_well(_sample(lines), page.image, engines):
        return page  # a few words may read well either way up, so `recover` turns them one by one
    return page.turned(2) if _is_upside_down(_sample(lines), page.image, engines) else page


def _is_sideways(lines: Sequence[Line]) -> bool:
    boxes = [line.box for line in lines if line.box]
    tall = sum(box.height for box in boxes if box.height > SLENDER * box.width)
    return tall > 2 * sum(box.width for box in boxes if box.width > SLENDER * box.height)


def _ink_is_sideways(image: PageImage) -> bool:
    """The detector may see next to nothing on a sideways page."""
    rows = [row for row in find_rows(PageInk(image.pixels).components) if len(row.letters) >= WORD]
    vertical = sum(len(row.letters) for row in rows if row.is_vertical)
    return vertical > max(2 * sum(len(row.letters) for row in rows if not row.is_vertical), FEW_LETTERS)


def _sample(lines: Sequence[Line]) -> list[Line]:
    """The longest horizontal lines."""
    widths = [(box.width, line) for line in lines if (box := line.box) and box.width > SLENDER * box.height]
    return [line for _, line in sorted(widths, key=lambda pair: -pair[0])[:SAMPLE]]


def _reads_well(sample: Sequence[Line], image: PageImage, engines: PageEngines) -> bool:
    """By the cheapest engine that answers."""
    lines = [image.cut(line).pixels for line in sample]
    for engine in engines.pool.line_readers:
        if readings := engines.read_lines([engine], image, lines):
            return _mean_confidence(readings[engine.voter]) >= READS_WELL
    return False


def _is_upside_down(sample: Sequence[Line], image: PageImage, engines: PageEngines) -> bool:
    """The engines read the start of each line both ways up, in turn, until one way has a clear lead."""
    starts = [image.cut(line, erase_rules=False).pixels[:, :WIDEST_PROBE] for line in sample]
    crops = [np.ascontiguousarray(crop) for crop in [*starts, *(start[::-1, ::-1] for start in starts)]]
    lead = 0.0
    needed = CLEAR_LEAD if sum(start.shape[1] for start in starts) >= WIDEST_PROBE else FEW_WORDS_LEAD
    for engine in engines.pool.line_readers if sample else ():
        readings = engines.probe(engine, image, crops)
        lead += _mean_confidence(readings[len(starts) :]) - _mean_confidence(readings[: len(starts)])
        if abs(lead) >= needed:
            return lead > 0
    return False


def _mean_confidence(readings: Sequence[Sequence[Glyph]]) -> float:
    """An engine that gives no confidence raises no doubt."""
    glyphs = [glyph for reading in readings for glyph in reading if glyph.text.strip()]
    return fmean([1 if glyph.confidence is None else glyph.confidence for glyph in glyphs] or [0])
