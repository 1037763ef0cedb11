"""The size of a line's type, from the height of its letters."""

from collections.abc import Sequence
from statistics import median

from ocrfuse.model import Line

# Letters by their usual height, as a share of the type's body.
_SHARES = dict.fromkeys("acemnoruvwxzаеимнопстαεικνοστ", 0.45) | dict.fromkeys(
    "ABCDEFGHIKLMNOPRSTUVWXYZbdhkl0123456789", 0.68
)
ASSUMED_POINTS = 10
# Scans often carry a screen's resolution, or keep the original's after they were shrunk.
BELIEVABLE_POINTS = (5, 20)


def size_of(line: Line) -> float:
    """In pixels. A letter's box may take in some of a taller neighbour, so the lower sizes are the truer."""
    sizes = sorted(
        glyph.box.height / _SHARES[glyph.text]
        for word in line.words
        for glyph in word.glyphs
        if glyph.box and glyph.text in _SHARES
    )
    if sizes:
        return max(sizes[len(sizes) // 3], 1)
    return max(median([word.box.height for word in line.words if word.box] or [1]), 1)


def usual_size(lines: Sequence[Line], sizes: dict[int, float]) -> float:
    """The median over their words. `sizes` are by the line's id()."""
    return median([sizes[id(line)] for line in lines for _ in line.words] or [1])


def points_per_pixel(usual: float, dpi: float | None) -> float:
    """Without a believable resolution, the page's usual type is taken to be of the usual size."""
    if dpi and BELIEVABLE_POINTS[0] <= usual * 72 / dpi <= BELIEVABLE_POINTS[1]:
        return 72 / dpi
    return ASSUMED_POINTS / usual
