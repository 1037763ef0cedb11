"""The size of a line's type, from the height of its letters."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median

from ocrfuse.layout.rotation import direction_of
from ocrfuse.model import Block, Line
from ocrfuse.model.deskew import DeskewedLine, deskew, extent

X_HEIGHT, CAP_HEIGHT = 0.45, 0.68  # of the type size, in usual book faces
_LETTER_HEIGHTS = dict.fromkeys("acemnoruvwxzаеимнопстαεικνοστ", X_HEIGHT) | dict.fromkeys(
    "ABCDEFGHIKLMNOPRSTUVWXYZbdhkl0123456789", CAP_HEIGHT
)
POINTS_PER_INCH = 72
ASSUMED_POINTS = 10  # the body's size where the resolution is unknown
# Scans often carry a screen's resolution, or keep the original's after they were shrunk.
MIN_BODY_POINTS, MAX_BODY_POINTS = 5, 20
# Of the body's size. Smaller differences are noise, and would give every paragraph a style of its own.
SIZE_TOLERANCE = 0.08


@dataclass(frozen=True, eq=False)
class MeasuredLine(DeskewedLine):
    size: float  # of its type, in pixels


def measure(lines: Sequence[Line], skew: float) -> list[MeasuredLine]:
    return [MeasuredLine(**vars(line), size=_size_of(line.line)) for line in deskew(lines, skew)]


def tight(line: MeasuredLine, skew: float) -> MeasuredLine:
    """From the left of its words to their right, whatever its outline."""
    ends = [x for word in line.line.words if word.box for x in extent(word.box, skew)]
    return replace(line, left=min(ends), right=max(ends)) if ends else line


def sizes_in_points(blocks: Sequence[Block], dpi: float | None) -> list[int]:
    """The font size to record for each of a page's blocks."""
    measured = [[(line, _size_of(line)) for line in block.lines] for block in blocks]
    body = _median_by_word([pair for pairs in measured for pair in pairs])
    sizes = (
        body if abs(size / body - 1) < SIZE_TOLERANCE else size for size in map(_median_by_word, measured)
    )
    return [max(round(_points_per_pixel(body, dpi) * size), 1) for size in sizes]


def _size_of(line: Line) -> float:
    """In pixels. A letter's box may include part of a taller neighbour, so a low quantile is taken."""
    is_turned = direction_of(line) % 2
    sizes = sorted(
        (glyph.box.width if is_turned else glyph.box.height) / _LETTER_HEIGHTS[glyph.text]
        for word in line.words
        for glyph in word.glyphs
        if glyph.box and glyph.text in _LETTER_HEIGHTS
    )
    if sizes:
        return max(sizes[len(sizes) // 3], 1)
    return max(median([word.box.height for word in line.words if word.box] or [1]), 1)


def _median_by_word(sizes: list[tuple[Line, float]]) -> float:
    return median([size for line, size in sizes for _ in line.words] or [1])


def _points_per_pixel(body_size: float, dpi: float | None) -> float:
    if dpi and MIN_BODY_POINTS <= body_size * POINTS_PER_INCH / dpi <= MAX_BODY_POINTS:
        return POINTS_PER_INCH / dpi
    return ASSUMED_POINTS / body_size
