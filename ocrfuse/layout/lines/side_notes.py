"""Cuts off the marginal notes that the detector has run a line of the body into.

Justified text ends at a straight edge. A line that passes it, with a space just there, ends in a note.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import median

import cv2
import numpy as np
from numpy.typing import NDArray

from ocrfuse.layout.lines.cutting import between
from ocrfuse.model import Line
from ocrfuse.model.deskew import OUTLINE_MARGIN, DeskewedLine, deskew
from ocrfuse.model.geometry import share_inside
from ocrfuse.model.pixels import Pixels

LEFT, RIGHT = -1, 1  # the direction of x that leads out of the text

# In line heights.
JUSTIFIED_LINE = 7  # shorter lines do not show an edge
ON_EDGE = 0.3  # an outline's end is so near to the edge
NOTE_REACH = 4  # from a line of a note that was found apart, to the others
MIN_NOTE = {LEFT: 1.8, RIGHT: 0.8}  # past the edge; on the left, less is a bullet or an item's number
NEAR_MISS = 2.5  # short of the edge; a typist's lines end within this, and a paragraph's last seldom
WINDOW = 1.0  # each way from the edge, in which the ink is looked at
LETTERS = 0.5  # above the baseline
SPACE_START = -0.4, 0.25  # from where the ink of the flush lines ends
MIN_SPACE = 0.1

MIN_FLUSH = 6  # lines
MAX_EDGES = 3  # on each side: the columns', and those of the notes themselves
MAX_NOTE = 0.4  # of the column's width; a longer overhang is another column
MIN_BODY = 0.7  # of the column's width; a shorter line belongs to something else
JUSTIFIED = 0.6  # of a column's long lines reach the edge, and the right one
RAGGED = 0.3  # near misses for each flush line; with more, the flush ones line up by chance
SPACED = 0.6  # of the lines that pass the edge have a space there; by chance, a quarter do
COVERED = 0.5  # of a note's box; with more in another line, the detector has found it too
SLANTS = np.linspace(-0.1, 0.1, 41)  # of an edge, in x for each y
MAX_TAPER = 0.03  # between the slants of a column's edges, as a camera's perspective gives
SAMPLES = 32  # to a line height


@dataclass(frozen=True)
class _Edge:
    side: int
    x: float  # at the page's top
    slant: float
    flush: list[DeskewedLine]

    def at(self, line: DeskewedLine) -> float:
        return self.x + self.slant * _end(line, self.side)[1]

    def overhang(self, line: DeskewedLine) -> float:
        return self.side * (_end(line, self.side)[0] - self.at(line))


def cut_off_notes(lines: Sequence[Line], page: Pixels) -> list[Line]:
    """The lines, with those that run into a note in two parts."""
    result = list(lines)
    for side in (RIGHT, LEFT):
        every = deskew(result, 0)
        level = [line for line in every if len(line.line.baseline) > 1]
        edges = _edges([line for line in level if _is_long(line)], side)
        cuts = {line: x for edge in edges for line, x in _cuts(edge, level, page)}
        result = [part for line in every for part in _parts(line.line, cuts.get(line), side, result)]
    return result


def _is_long(line: DeskewedLine) -> bool:
    return line.width > JUSTIFIED_LINE * line.height


def _parts(line: Line, x: float | None, side: int, lines: Sequence[Line]) -> list[Line]:
    if x is None:
        return [line]
    body, note = [between(line, -np.inf, x), between(line, x, np.inf)][::side]
    is_known = any(other is not line and share_inside(note.box, other.box) > COVERED for other in lines)
    return [body] if is_known else [body, note]


def _end(line: DeskewedLine, side: int) -> tuple[float, float]:
    return (line.right, line.line.baseline[-1][1]) if side == RIGHT else (line.left, line.line.baseline[0][1])


def _edges(lines: list[DeskewedLine], side: int) -> Iterator[_Edge]:
    """The straight lines that most of these end on."""
    for _ in range(MAX_EDGES):
        if len(lines) < MIN_FLUSH:
            return
        xs, ys = np.array([_end(line, side) for line in lines]).T
        reach = ON_EDGE * median(line.height for line in lines)
        tops = ((xs - SLANTS[:, None] * ys) / reach).astype(np.float32)
        nearness = tops[:, :, None] - tops[:, None, :]  # large on a newspaper, so worked on in place
        np.subtract(1, np.square(nearness, out=nearness), out=nearness).clip(0, out=nearness)
        is_flush = nearness.reshape(-1, len(lines))[nearness.sum(axis=2).argmax()] > 0
        if is_flush.sum() < MIN_FLUSH or not np.ptp(ys[is_flush]):
            return
        x, slant = np.polynomial.polynomial.polyfit(ys[is_flush], xs[is_flush], 1)
        yield _Edge(side, x, slant, [line for line, flush in zip(lines, is_flush, strict=True) if flush])
        lines = [line for line, flush in zip(lines, is_flush, strict=True) if not flush]


def _cuts(edge: _Edge, lines: list[DeskewedLine], page: Pixels) -> list[tuple[DeskewedLine, float]]:
    """Each line that runs into a note at this edge, and the x of the space before the note."""
    height, width = median(o.height for o in edge.flush), median(o.width for o in edge.flush)
    near = [line for line in lines if -width / 2 < edge.overhang(line) < MAX_NOTE * width]
    column = [o for o in near if _is_long(o) and o.width - edge.overhang(o) > MIN_BODY * width]
    passing = [line for line in column if edge.overhang(line) > MIN_NOTE[edge.side] * height]
    notes = [o for o in near if edge.overhang(o) - o.width > -ON_EDGE * height and o.width > height]
    if passing and not _is_justified(edge, column, height):
        # A ragged edge proves nothing, and nor does a flush left one, unless the note has other lines.
        passing = [o for o in passing if any(abs(o.middle - n.middle) < NOTE_REACH * height for n in notes)]
        passing = passing if edge.side == LEFT else []
    if not passing:
        return []
    ink = _ink_across(edge, edge.flush + passing, height, page)
    ends = [np.flatnonzero(row)[-1] + 1 for row in ink[: len(edge.flush)] if row.any()]
    spaces = [_space(row, median(ends or [0])) for row in ink[len(edge.flush) :]]
    cuts = [
        (line, edge.at(line) + edge.side * (space / SAMPLES - WINDOW) * height)
        for line, space in zip(passing, spaces, strict=True)
        if space is not None
    ]
    return cuts if len(cuts) >= SPACED * len(passing) else []


def _is_justified(edge: _Edge, column: list[DeskewedLine], height: float) -> bool:
    reaching = [line for line in column if edge.overhang(line) > -ON_EDGE * height]
    right = (
        reaching if edge.side == RIGHT else max((o.flush for o in _edges(column, RIGHT)), key=len, default=[])
    )
    misses = sum(ON_EDGE * height < -edge.overhang(line) < NEAR_MISS * height for line in column)
    misses += sum(ON_EDGE * height < edge.overhang(line) < MIN_NOTE[RIGHT] * height for line in column)
    if edge.side == RIGHT and (misses > RAGGED * len(edge.flush) or not _is_parallel(edge, column)):
        return False
    return min(len(reaching), len(right)) >= JUSTIFIED * len(column)


def _is_parallel(edge: _Edge, column: list[DeskewedLine]) -> bool:
    """To the left edge. Among ragged ends, some lie on a slanting line by chance."""
    left = next(_edges(column, LEFT), edge)
    return abs(left.slant - edge.slant) < MAX_TAPER


def _ink_across(edge: _Edge, lines: list[DeskewedLine], height: float, page: Pixels) -> NDArray[np.bool_]:
    """For each line, where it has ink in a window round the edge, from the inside outwards."""
    along = edge.side * height * np.arange(-WINDOW, WINDOW, 1 / SAMPLES)
    up = height * np.arange(0, LETTERS, 1 / SAMPLES)[:, None]
    patches = []
    for line in lines:
        xs = edge.at(line) + along
        ys = np.interp(xs, *np.array(sorted(line.line.baseline)).T) - up
        rows, columns = ys.round().clip(0, page.shape[0] - 1), xs.round().clip(0, page.shape[1] - 1)
        patches.append(page[rows.astype(int), columns.astype(int)])
    threshold, _ = cv2.threshold(np.vstack(patches), 0, 1, cv2.THRESH_OTSU)
    return np.asarray((np.array(patches) <= threshold).sum(axis=1) > 1)


def _space(ink: NDArray[np.bool_], edge: float) -> float | None:
    """The middle of the widest blank that starts at the edge, in samples."""
    steps = np.flatnonzero(np.diff(ink, prepend=True, append=True)).reshape(-1, 2).tolist()
    low, high = (edge + SAMPLES * reach for reach in SPACE_START)
    blanks = [(end - start, start) for start, end in steps if start <= high and end >= edge and low <= start]
    length, start = max(blanks, default=(0, 0))
    return start + min(length / 2, OUTLINE_MARGIN * SAMPLES) if length >= MIN_SPACE * SAMPLES else None
