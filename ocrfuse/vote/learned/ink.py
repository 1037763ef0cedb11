"""What the lines' images show: the width of gaps, the height of letters, and their likeness to others."""

import math
import string
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from statistics import median

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ocrfuse.align.columns import Column
from ocrfuse.ink.line import LineInk
from ocrfuse.model.pixels import Pixels
from ocrfuse.vote.learned.network import Matrix
from ocrfuse.vote.learned.page_statistics import LineView

# In the pixels of a line's image, which is 64 high.
BAND = slice(20, 48)  # the rows of the small letters, clear of underlining and the neighbouring lines
USUAL_SPACE, USUAL_LETTER_GAP = 14, 4
GAP_NOISE = 2
SHORT, TALL = (
    frozenset("acemnorsuvwxz"),
    frozenset(string.ascii_uppercase + string.digits + "bdhkl") - {"J", "Q"},
)
X_HEIGHT = 0.72  # of a tall letter's, where the line does not show it
REACH = 5  # on either side of the engines' position for a letter
# Letters are compared at half that size: so wide, and shifted by up to so much across and down.
PATCH_WIDTH, SHIFT_X, SHIFT_Y = 12, 3, 2
EXAMPLES = 12  # of each letter, from the nearest lines, which are likeliest to be in the same type


def _centre(column: Column) -> float | None:
    boxes = [part.box for cell in column if cell and cell.key != " " for part in cell.characters if part.box]
    return median(box.left + box.right for box in boxes) / 2 if boxes else None


class AlignedInk:
    def __init__(self, line: LineView, ink: LineInk) -> None:
        self._line, self._ink = line, ink
        self.centres = [_centre(column) for column in line.columns]
        # The columns in which most voters saw a character: the gaps lie between these.
        self._marks = [at for at, key in enumerate(line.keys) if key.strip() and self.centres[at] is not None]
        blank = ~ink.mask[BAND].any(axis=0)
        edges = np.flatnonzero(np.diff(blank, prepend=False, append=False))
        self._middles, self._widths = (edges[1::2] + edges[::2]) / 2, (edges[1::2] - edges[::2]).tolist()
        self.gaps = self._gaps(len(line.keys))
        disputed = set(line.disputed)
        spaces = [self.gaps[at] for at, key in enumerate(line.keys) if key == " " and at not in disputed]
        inner = [self.gaps[at] for at in self._marks[1:] if line.keys[at - 1].strip()]
        self.space = median([*spaces, USUAL_SPACE])
        self.letter_gap = sorted([*inner, USUAL_LETTER_GAP])[len(inner) * 4 // 5]

    @cached_property
    def _small(self) -> Pixels:
        small = cv2.resize(~self._ink.pixels, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
        return cv2.copyMakeBorder(small, 0, 0, PATCH_WIDTH, PATCH_WIDTH, cv2.BORDER_CONSTANT)

    def _gaps(self, size: int) -> list[float]:
        """For each column, the widest blank between the last character before it and the first from it on."""
        gaps = [0.0] * size
        places = np.searchsorted(self._middles, [self.centres[at] or 0 for at in self._marks]).tolist()
        for before, at, *ends in zip(self._marks, self._marks[1:], places, places[1:], strict=False):
            gaps[before + 1 : at + 1] = [max(self._widths[min(ends) : max(ends)], default=0)] * (at - before)
        return gaps

    def compared_gap(self, gap: float) -> list[float]:
        """With the line's spaces, and with the gaps inside its words."""
        ratios = ((gap + GAP_NOISE) / (usual + GAP_NOISE) for usual in (self.space, self.letter_gap))
        return [min(max(math.log(ratio), -2), 2) for ratio in ratios]

    @cached_property
    def heights(self) -> list[float | None]:
        """Of each column's ink, from that of the line's short letters (-1) to that of its tall ones (1)."""
        labels, boxes = self._ink.components
        sizes: list[int] = []
        for centre in self.centres:
            near = labels[BAND, max(round(centre or 0) - REACH, 0) : round(centre or 0) + REACH]
            found = near[near > 0] if centre else ()
            sizes.append(int(boxes[np.bincount(found).argmax(), cv2.CC_STAT_HEIGHT]) if len(found) else 0)
        agreed = [
            (key, size)
            for at, (key, size) in enumerate(zip(self._line.keys, sizes, strict=True))
            if size and at not in self._line.disputed
        ]
        short, tall = (median([size for key, size in agreed if key in kind] or [0]) for kind in (SHORT, TALL))
        short, tall = short or tall * X_HEIGHT, tall or short / X_HEIGHT
        if tall <= short:
            return [None] * len(sizes)
        return [
            min(max((2 * size - short - tall) / (tall - short), -1.5), 1.5) if size else None
            for size in sizes
        ]

    def patch(self, position: int, margin_x: int = 0, margin_y: int = 0) -> Pixels:
        middle = min(
            max(round((self.centres[position] or 0) / 2), 0) + PATCH_WIDTH, self._small.shape[1] - PATCH_WIDTH
        )
        reach, cut = PATCH_WIDTH // 2 + margin_x, 2 * SHIFT_Y - margin_y
        return self._small[cut:-cut, middle - reach : middle + reach]


def _normalised(patches: Pixels) -> Matrix:
    rows = patches.reshape(-1, patches.shape[-2] * patches.shape[-1]).astype(np.float32)
    rows -= rows.mean(axis=1, keepdims=True)
    unit: Matrix = rows / (np.sqrt((rows * rows).sum(axis=1, keepdims=True)) + 1)
    return unit


class Ink:
    """A line without an image, as when files are fused, gives zeros."""

    def __init__(self, lines: Sequence[LineView], images: Sequence[LineInk | None]) -> None:
        self._lines: dict[int, AlignedInk] = {}
        self._agreed: dict[str, list[tuple[int, int]]] = defaultdict(list)  # where each character stands
        for number, (line, image) in enumerate(zip(lines, images, strict=False)):
            if image and any((ink := AlignedInk(line, image)).centres):
                self._lines[number], disputed = ink, set(line.disputed)
                for position, (key, centre) in enumerate(zip(line.keys, ink.centres, strict=True)):
                    if centre is not None and position not in disputed:
                        self._agreed[key].append((number, position))

    def gap_features(self, number: int, position: int, candidates: Sequence[str]) -> list[list[float]]:
        if " " not in candidates or not (ink := self._lines.get(number)):
            return [[0.0] * 3] * len(candidates)
        values = [1, *ink.compared_gap(ink.gaps[position])]
        return [[value if key == " " else -value for value in values] for key in candidates]

    def height(self, number: int, position: int) -> float | None:
        ink = self._lines.get(number)
        return ink.heights[position] if ink else None

    def likeness_features(self, number: int, position: int, candidates: Sequence[str]) -> list[list[float]]:
        """By the correlation with the most similar undisputed example of each candidate."""
        ink = self._lines.get(number)
        known = [key for key in candidates if key in self._agreed]
        if not (ink and known) or ink.centres[position] is None:
            return [[0.0] * 4] * len(candidates)
        shape = ink.patch(position).shape
        shifted = _normalised(sliding_window_view(ink.patch(position, SHIFT_X, SHIFT_Y), shape))
        likeness = {}
        for key in known:
            nearest = sorted(self._agreed[key], key=lambda place: abs(place[0] - number))[:EXAMPLES]
            examples = _normalised(np.array([self._lines[line].patch(at) for line, at in nearest]))
            likeness[key] = 4 * (float((shifted @ examples.T).max()) - 0.8)
        rows = []
        for key in candidates:
            rival = max((value for other, value in likeness.items() if other != key), default=None)
            own = likeness.get(key)
            lead = 0 if own is None or rival is None else own - rival
            rows.append(
                [
                    math.log1p(min(len(self._agreed.get(key, ())), EXAMPLES)) / 2,
                    own or 0,
                    rival or 0,
                    2 * lead,
                ]
            )
        return rows

    def word_features(self, number: int, start: int, end: int) -> list[float]:
        """A wide gap inside a word may be a lost space, and a narrow one beside it a false space."""
        if not (ink := self._lines.get(number)):
            return [0.0] * 5
        beside = [ink.gaps[at] for at in (start - 1, end) if 0 <= at < len(ink.gaps)]
        inside = max(ink.gaps[start + 1 : end], default=0)
        return [1, *ink.compared_gap(inside), *ink.compared_gap(min(beside, default=ink.space))]
