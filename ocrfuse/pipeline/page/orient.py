"""Which way up a page is. The lines' direction tells sideways from level; only reading tells up from down."""

from collections.abc import Iterable, Sequence
from statistics import fmean

import numpy as np

from ocrfuse.layout.line_images import cut_line_image
from ocrfuse.model import Glyph, Line
from ocrfuse.model.pixels import Pixels

SAMPLE = 4  # lines
SLENDER = 3  # a shorter line, for its height, shows no direction
WIDEST_PROBE = 900  # pixels of a strip: some forty letters
# Mean confidences: one that no upside-down text reaches, and the lead that settles the question.
READS_WELL, CLEAR_LEAD = 0.9, 0.08

Readings = Sequence[Sequence[Glyph]]


def is_sideways(lines: Sequence[Line]) -> bool:
    boxes = [line.box for line in lines if line.box]
    tall = sum(box.height for box in boxes if box.height > SLENDER * box.width)
    return tall > 2 * sum(box.width for box in boxes if box.width > SLENDER * box.height)


def sample_of(lines: Sequence[Line]) -> list[Line]:
    """The longest level lines."""
    widths = [(box.width, line) for line in lines if (box := line.box) and box.width > SLENDER * box.height]
    return [line for _, line in sorted(widths, key=lambda pair: -pair[0])[:SAMPLE]]


def probes(pixels: Pixels, lines: Sequence[Line]) -> list[Pixels]:
    """The start of each line as it stands, then of each upside down."""
    strips = [cut_line_image(pixels, line).pixels[:, :WIDEST_PROBE] for line in lines]
    return [np.ascontiguousarray(strip) for strip in [*strips, *(strip[::-1, ::-1] for strip in strips)]]


def reads_well(readings: Readings) -> bool:
    return _sureness(readings) >= READS_WELL


def is_upside_down(answers: Iterable[Readings]) -> bool:
    """From each engine's readings of the probes. No more engines are drawn on once one is clear."""
    lead = 0.0
    for readings in answers:
        half = len(readings) // 2
        lead += _sureness(readings[half:]) - _sureness(readings[:half])
        if abs(lead) >= CLEAR_LEAD:
            return lead > 0
    return False


def _sureness(readings: Readings) -> float:
    """An engine that gives no confidence raises no doubt."""
    glyphs = [glyph for reading in readings for glyph in reading if glyph.text.strip()]
    return fmean([1 if glyph.confidence is None else glyph.confidence for glyph in glyphs] or [0])
