"""Cuts a page's lines wherever they may pass from one block to another. The model joins them again."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import cv2
import numpy as np
from numpy.typing import NDArray

from ocrfuse.ink.components import Floats
from ocrfuse.ink.page import PageInk
from ocrfuse.layout.lines.cutting import joined, with_only
from ocrfuse.layout.type_size import MeasuredLine, measure, tight
from ocrfuse.model import Block, Box, Line
from ocrfuse.model.deskew import deskew, extent

# In line heights: a space is cut if it is wide, unlike the line's others, or ends where lines nearby start.
WIDE, UNUSUAL, NARROWEST = 0.9, 0.5, 0.25
ALIGNED, NEARBY = 0.3, 6
SURROUNDINGS = 1.5, 5  # in which the ink that is no text is measured
UNUSUAL_RATIO = 2  # to the line's median space
MIN_ALIGNED = 2  # lines
INK_MEASURES = "darkness", "stroke", "shade", "ink near", "ink around"


@dataclass(frozen=True, eq=False)
class Piece(MeasuredLine):
    """Some words of a line or, with none, the place of a block that has no lines."""

    source: Line | Block
    ink: tuple[float, ...] = ()  # the INK_MEASURES


def pieces_of(lines: Sequence[Line], figures: Sequence[Block], ink: PageInk) -> list[Piece]:
    """Those of the lines in their order, then one for each figure."""
    skew, pieces = ink.ruling.skew, []
    whole = [tight(line, skew) for line in measure(lines, skew)]
    starts = np.array([(line.left, line.middle) for line in whole])
    for line in whole:
        runs = list(pairwise([0, *_cuts(line, starts, ink), None]))
        parts = [with_only(line.line, line.line.words[start:end]) for start, end in runs] if runs[1:] else []
        for own in [tight(part, skew) for part in measure(parts, skew)] or [line]:
            pieces.append(Piece(own.line, own.left, own.right, own.middle, line.height, own.size, line.line))
    for figure, place in zip(figures, measure([Line(box=o.box) for o in figures], skew), strict=True):
        pieces.append(Piece(place.line, *extent(figure.box, skew), place.middle, place.height, 1, figure))
    measures = _measure_ink(pieces, lines, ink).tolist()
    return [replace(piece, ink=tuple(own)) for piece, own in zip(pieces, measures, strict=True)]


def rejoined(pieces: Sequence[Piece], skew: float) -> Line:
    """One line from pieces that run from the left. Those of one source keep its order of words."""
    parts = []
    for _, run in groupby(pieces, lambda piece: id(piece.source)):
        first, *rest = run
        source = first.source if isinstance(first.source, Line) else first.line
        own = {id(word) for piece in (first, *rest) for word in piece.line.words}
        words = [word for word in source.words if id(word) in own]
        parts.append(source if len(words) == len(source.words) else with_only(source, words))
    return joined(deskew(parts, skew))


def source_numbers(pieces: Sequence[Piece]) -> NDArray[np.intp]:
    """The same for the pieces of one line."""
    return np.cumsum([a.source is not b.source for a, b in pairwise([pieces[0], *pieces])], dtype=np.intp)


def _cuts(line: MeasuredLine, starts: Floats, ink: PageInk) -> Iterator[int]:
    """The numbers of the words that begin a piece."""
    words, height = line.line.words, line.height
    if len(words) < 2 or not all(word.box for word in words):
        return
    spans = np.array([extent(word.box, ink.ruling.skew) for word in words])
    lefts, rights = np.minimum(spans[:-1, 1], spans[1:, 1]), np.maximum(spans[:-1, 0], spans[1:, 0])
    widths = rights - lefts
    near = starts[abs(starts[:, 1] - line.middle) < NEARBY * height, 0]
    is_aligned = (abs(rights[:, None] - near) < ALIGNED * height).sum(axis=1) >= MIN_ALIGNED
    is_cut = widths > min(WIDE * height, max(UNUSUAL * height, UNUSUAL_RATIO * np.median(widths)))
    is_cut |= is_aligned & (widths > NARROWEST * height)
    for rule in (rule for rule in ink.ruling.vertical if rule.covers(line.middle)):
        is_cut |= (lefts - ALIGNED * height < rule.at) & (rule.at < rights + ALIGNED * height)
    yield from (np.flatnonzero(is_cut) + 1).tolist()


def _measure_ink(pieces: Sequence[Piece], lines: Sequence[Line], ink: PageInk) -> Floats:
    boxes = [piece.line.box or Box(0, 0, 0, 0) for piece in pieces]
    edges = np.array([(box.left, box.top, box.right, box.bottom) for box in boxes]) / ink.scale
    height = np.median([piece.height for piece in pieces if piece.line.words] or [1]) / ink.scale

    def sums(table: Floats, margin: float = 0) -> tuple[Floats, Floats]:
        """The sum in each box with this margin, and the box's area."""
        limits = [table.shape[1] - 1, table.shape[0] - 1] * 2
        left, top, right, bottom = (edges + margin * np.array([-1, -1, 1, 1])).clip(0, limits).astype(int).T
        inside = table[bottom, right] - table[top, right] - table[bottom, left] + table[top, left]
        return inside, ((right - left) * (bottom - top)).clip(1)

    # The mask has about two million pixels, so the sums fit the tables' 32 bits.
    dark = (255 - ink.grey) * cv2.dilate(ink.mask, np.ones((3, 3), np.uint8))
    darkness = sums(cv2.integral(dark))[0]
    slopes = sums(cv2.integral(cv2.absdiff(dark, np.roll(dark, 1, axis=1))))[0]
    other = cv2.integral(ink.mask & ~ink.covered_by(lines))
    around = [np.divide(*sums(other, reach * height)) for reach in SURROUNDINGS]
    paper = np.percentile(ink.scan[::16, ::16], 75)
    windows = (ink.scan[int(b.top) : int(b.bottom) : 3, int(b.left) : int(b.right) : 5] for b in boxes)
    shades = [np.sort(w, axis=None)[w.size * 2 // 3] / max(paper, 1) if w.size else 1 for w in windows]
    widths = (edges[:, 2] - edges[:, 0]).clip(1)
    return np.column_stack([darkness / 255 / widths, darkness / slopes.clip(1), shades, *around])
