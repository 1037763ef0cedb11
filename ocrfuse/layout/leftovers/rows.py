"""Groups connected components, the parts of a text, into rows, and gives each an outline to read."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ocrfuse.ink.components import Components, Floats
from ocrfuse.layout.rotation import line_along
from ocrfuse.model import Line

# In heights of the taller of two parts.
MAX_GAP = 1.6  # wider than a space between words
LETTER_GAP = 0.5  # within a word; the figures of a table's column are further apart
MIN_HEIGHT = 0.3  # a smaller part is a dot or a comma, which joins a row but does not link one
MIN_SHARED = 0.5  # of the height of the smaller, on the same level
# In heights of a row.
SIGN_GAP = 0.5  # a dot or a sign so near belongs to it
ACCENT_GAP = 0.3
MARGINS = 0.35, 0.25, 0.3  # round the ink: at each end, above and below, as a detector leaves them

SMALLEST_LETTER = 6  # pixels; nothing smaller can be read
MIN_VERTICAL = 3  # parts; fewer show no direction
MAX_PARTS = 3000  # only the largest are grouped; a page with more left over is mostly pictures


@dataclass(frozen=True, eq=False)
class Row:
    letters: Components  # from left to right, or from top to bottom
    parts: Components  # with their dots and signs
    is_vertical: bool

    @property
    def lettering(self) -> Components:
        """Its letters, as if the row were horizontal."""
        return self.letters.transposed() if self.is_vertical else self.letters

    @property
    def height(self) -> float:
        """That of its taller letters."""
        return float(np.percentile(self.lettering.heights, 90))

    def line(self, quarters: int) -> Line:
        """To be read at so many quarter turns counter-clockwise from horizontal."""
        points = self.parts.boxes[:, [0, 1, 2, 1, 2, 3, 0, 3]].reshape(-1, 2)
        return line_along(points, quarters, MARGINS)


def find_rows(parts: Components) -> list[Row]:
    """Each part is in one row at most. Where parts line up both ways, the closer spacing wins."""
    parts = parts[np.argsort(-parts.sizes, kind="stable")[:MAX_PARTS]]
    letters = np.flatnonzero(parts.sizes >= SMALLEST_LETTER)
    horizontal, horizontal_gaps = _chains(parts[letters])
    vertical, vertical_gaps = _chains(parts[letters].transposed())
    free, rows = np.ones(len(parts), bool), []
    chains = [
        (chain, True)
        for chain in vertical
        if len(chain) >= MIN_VERTICAL
        and np.median(vertical_gaps[chain]) < np.median(horizontal_gaps[chain])
        and np.median(vertical_gaps[chain]) < LETTER_GAP * np.median(parts.widths[letters[chain]])
    ]
    chains += [(chain, False) for chain in sorted(horizontal, key=lambda c: -parts.heights[letters[c]].sum())]
    for chain, is_vertical in chains:
        if len(own := letters[chain][free[letters[chain]]]):
            view = parts.transposed() if is_vertical else parts
            members = np.union1d(own, np.flatnonzero(free & _is_beside(view, view[own])))
            free[members] = False
            rows.append(Row(parts[own[np.argsort(view.boxes[own, 0])]], parts[members], is_vertical))
    return [row for row in rows if row.height >= SMALLEST_LETTER]


def _chains(parts: Components) -> tuple[list[NDArray[np.intp]], Floats]:
    """Runs of parts that stand side by side, and each part's gap to its nearest neighbour in its run."""
    left, top, right, bottom = parts.boxes.T
    heights, gaps = parts.heights, np.full(len(parts), np.inf)
    labels = np.arange(len(parts))
    for index in range(len(parts)):
        low, high = np.minimum(heights, heights[index]), np.maximum(heights, heights[index])
        gap = np.maximum(left, left[index]) - np.minimum(right, right[index])
        linked = np.minimum(bottom, bottom[index]) - np.maximum(top, top[index]) > MIN_SHARED * low
        linked &= (gap < MAX_GAP * high) & (low > MIN_HEIGHT * high)
        linked[index] = False
        if linked.any():
            gaps[index] = gap[linked].min()
            labels[np.isin(labels, labels[linked])] = labels[index]
    return [np.flatnonzero(labels == label) for label in np.unique(labels)], gaps


def _is_beside(parts: Components, letters: Components) -> NDArray[np.bool_]:
    box, height = letters.box, float(letters.heights.max())
    left, top, right, bottom = parts.boxes.T
    near: NDArray[np.bool_] = (right > box.left - SIGN_GAP * height) & (left < box.right + SIGN_GAP * height)
    near &= (top > box.top - 2 * ACCENT_GAP * height) & (bottom < box.bottom + ACCENT_GAP * height)
    return near & (parts.heights <= SIGN_GAP * height)
