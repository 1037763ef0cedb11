"""Groups marks into rows, which may be lines of text, and gives each an outline for the engines to read."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ocrfuse.layout.leftovers.marks import Floats, Marks
from ocrfuse.layout.rotation import line_along
from ocrfuse.model import Line

# In heights of the taller of two marks.
MAX_GAP = 1.6  # wider than a space between words
LETTER_GAP = 0.5  # within a word; the figures of a table's column are further apart
MIN_HEIGHT = 0.3  # a smaller mark is a dot or a comma, which joins a row but does not link one
MIN_SHARED = 0.5  # of the height of the smaller, on the same level
# In heights of a row.
SIGN_GAP = 0.5  # a dot or a sign so near belongs to it
ACCENT_GAP = 0.3
MARGINS = 0.35, 0.25, 0.3  # round the ink: at each end, above and below, as a detector leaves them

SMALLEST_LETTER = 6  # pixels; nothing smaller can be read
MIN_UPRIGHT = 3  # marks; fewer show no direction
MAX_MARKS = 3000  # only the largest are grouped; a page with more left over is mostly pictures


@dataclass(frozen=True, eq=False)
class Row:
    letters: Marks  # from left to right, or from top to bottom
    marks: Marks  # with their dots and signs
    is_upright: bool

    @property
    def level_letters(self) -> Marks:
        """As if the row were level."""
        return self.letters.transposed() if self.is_upright else self.letters

    @property
    def height(self) -> float:
        """That of its taller letters."""
        return float(np.percentile(self.level_letters.heights, 90))

    def line(self, quarters: int) -> Line:
        """To be read at so many quarter turns counter-clockwise from level."""
        points = self.marks.boxes[:, [0, 1, 2, 1, 2, 3, 0, 3]].reshape(-1, 2)
        return line_along(points, quarters, MARGINS)


def find_rows(marks: Marks) -> list[Row]:
    """Each mark is in one row at most. Where marks line up both ways, the closer spacing wins."""
    marks = marks[np.argsort(-marks.sizes, kind="stable")[:MAX_MARKS]]
    letters = np.flatnonzero(marks.sizes >= SMALLEST_LETTER)
    level, level_gaps = _chains(marks[letters])
    upright, upright_gaps = _chains(marks[letters].transposed())
    free, rows = np.ones(len(marks), bool), []
    chains = [
        (chain, True)
        for chain in upright
        if len(chain) >= MIN_UPRIGHT
        and np.median(upright_gaps[chain]) < np.median(level_gaps[chain])
        and np.median(upright_gaps[chain]) < LETTER_GAP * np.median(marks.widths[letters[chain]])
    ]
    chains += [(chain, False) for chain in sorted(level, key=lambda c: -marks.heights[letters[c]].sum())]
    for chain, is_upright in chains:
        if len(own := letters[chain][free[letters[chain]]]):
            view = marks.transposed() if is_upright else marks
            members = np.union1d(own, np.flatnonzero(free & _is_beside(view, view[own])))
            free[members] = False
            rows.append(Row(marks[own[np.argsort(view.boxes[own, 0])]], marks[members], is_upright))
    return [row for row in rows if row.height >= SMALLEST_LETTER]


def _chains(marks: Marks) -> tuple[list[NDArray[np.intp]], Floats]:
    """Runs of marks that stand side by side, and each mark's gap to its nearest neighbour in its run."""
    left, top, right, bottom = marks.boxes.T
    heights, gaps = marks.heights, np.full(len(marks), np.inf)
    labels = np.arange(len(marks))
    for index in range(len(marks)):
        low, high = np.minimum(heights, heights[index]), np.maximum(heights, heights[index])
        gap = np.maximum(left, left[index]) - np.minimum(right, right[index])
        linked = np.minimum(bottom, bottom[index]) - np.maximum(top, top[index]) > MIN_SHARED * low
        linked &= (gap < MAX_GAP * high) & (low > MIN_HEIGHT * high)
        linked[index] = False
        if linked.any():
            gaps[index] = gap[linked].min()
            labels[np.isin(labels, labels[linked])] = labels[index]
    return [np.flatnonzero(labels == label) for label in np.unique(labels)], gaps


def _is_beside(marks: Marks, letters: Marks) -> NDArray[np.bool_]:
    box, height = letters.box, float(letters.heights.max())
    left, top, right, bottom = marks.boxes.T
    near: NDArray[np.bool_] = (right > box.left - SIGN_GAP * height) & (left < box.right + SIGN_GAP * height)
    near &= (top > box.top - 2 * ACCENT_GAP * height) & (bottom < box.bottom + ACCENT_GAP * height)
    return near & (marks.heights <= SIGN_GAP * height)
