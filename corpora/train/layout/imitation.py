"""What reading a generated page would give, made from its truth. It takes a tenth of the time."""

import json
import random
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from ocrfuse.formats.scans import load_scan
from ocrfuse.ink.page import PageInk
from ocrfuse.layout.blocks import arrange
from ocrfuse.layout.figures.pictures import find_pictures
from ocrfuse.layout.polarity import dark_on_light
from ocrfuse.layout.rotation import line_along
from ocrfuse.model import Box, Font, Glyph, Line, Page, Region, Word
from ocrfuse.model.deskew import deskew
from ocrfuse.model.geometry import corners, union

LOST = 0.03  # of the pieces of one or two characters
STYLE_FOUND = 0.85  # of the bold or italic words


def imitated(scan: Path) -> tuple[Page, PageInk]:
    """The rules and the pictures are found on the scan, and the lines are joined as detected ones are."""
    truth, rng = json.loads(scan.with_suffix(".json").read_bytes()), random.Random(scan.stem)
    margin = rng.uniform(0.08, 0.25)
    true_lines = (line for block in truth["blocks"] for line in block["lines"])
    lines = [piece for line in true_lines for piece in _detected(rng, line, margin)]
    pixels = load_scan(scan).pixels
    ink = PageInk(dark_on_light(pixels), lines, pixels)
    deskewed = deskew(lines, ink.ruling.skew)
    pictures = find_pictures(ink, lines, float(np.median([o.height for o in deskewed])), [])
    return Page([*arrange(lines, ink.ruling), Region(pictures)]), ink


def _detected(rng: random.Random, line: dict[str, Any], margin: float) -> Iterator[Line]:
    size, gap = line["size"] * rng.lognormvariate(0, 0.04), line["size"] * rng.uniform(0.9, 2.2)
    words = [_read(rng, word, size) for word in line["words"]]
    boxes = [word["box"] for word in line["words"]]
    cuts = [at for at, (a, b) in enumerate(pairwise(boxes), 1) if b[0] - a[2] > gap]
    for start, end in pairwise([0, *cuts, None]):
        own = words[start:end]
        if sum(len(word.text) for word in own) > 2 or rng.random() > LOST:
            points = np.array([point for word in own if word.box for point in corners(word.box)])
            above, below = (margin * rng.lognormvariate(0, 0.3) for _ in range(2))
            found = line_along(points, 0, (0.3, above, below))
            found.words, found.box = own, union(word.box for word in own)
            yield found


def _read(rng: random.Random, true: dict[str, Any], size: float) -> Word:
    """Its one glyph is there to give the size of the type."""
    bold, italic = (bool(true.get(style)) and rng.random() < STYLE_FOUND for style in ("bold", "italic"))
    glyph = Glyph("H", box=Box(0, 0, 1, 0.68 * size * rng.lognormvariate(0, 0.08)))
    font, confidence = Font(bold=bold, italic=italic), rng.betavariate(3, 0.2)
    return Word(true["text"], [glyph], box=Box(*true["box"]), font=font, confidence=confidence)
