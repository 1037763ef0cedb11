"""What the lines' images show: the width of gaps, the height of letters, and their likeness to others."""

import math
import string
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import islice, pairwise
from statistics import median

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ocrfuse.align.columns import Column
from ocrfuse.ink.line import LineInk
from ocrfuse.model.pixels import Pixels
from ocrfuse.vote.learned.disputes import Dispute
from ocrfuse.vote.learned.features import Matrix, Row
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
    """The median of the voters' positions."""
    cells = [part for cell in column if cell and cell.key != " " for part in cell.parts or (cell,)]
    doubled = sorted([cell.box.left + cell.box.right for cell in cells if cell.box])
    return (doubled[len(doubled) // 2] + doubled[(len(doubled) - 1) // 2]) / 4 if doubled else None


class AlignedInk:
    def __init__(self, line: LineView, ink: LineInk) -> None:
        self._ink, self.centres = ink, list(map(_centre, line.columns))
        self.agreed: dict[str, list[int]] = defaultdict(list)  # where each undisputed character stands
        for at, (key, centre) in enumerate(zip(line.keys, self.centres, strict=True)):
            if centre is not None and at not in line.disputed:
                self.agreed[key].append(at)
        # The columns in which most voters saw a character: the gaps lie between these.
        inked = [at for at, key in enumerate(line.keys) if key.strip() and self.centres[at] is not None]
        self.gaps = self._gaps(inked)
        spaces = [self.gaps[at] for at, key in enumerate(line.keys) if key == " " and at not in line.disputed]
        inner = [self.gaps[at] for at in inked[1:] if line.keys[at - 1].strip()]
        self.space = median([*spaces, USUAL_SPACE])
        self.letter_gap = sorted([*inner, USUAL_LETTER_GAP])[len(inner) * 4 // 5]

    @cached_property
    def _small(self) -> Pixels:
        small = cv2.resize(~self._ink.pixels, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
        return cv2.copyMakeBorder(small, 0, 0, PATCH_WIDTH, PATCH_WIDTH, cv2.BORDER_CONSTANT)

    def _gaps(self, inked: Sequence[int]) -> list[float]:
        """For each column, the widest blank between the last character before it and the first from it on."""
        edges = np.flatnonzero(np.diff(~self._ink.mask[BAND].any(axis=0), prepend=False, append=False))
        middles, widths = (edges[1::2] + edges[::2]) / 2, (edges[1::2] - edges[::2]).tolist()
        gaps = [0.0] * len(self.centres)
        places = middles.searchsorted([self.centres[at] or 0 for at in inked])
        for (before, at), (a, b) in zip(pairwise(inked), pairwise(places.tolist()), strict=True):
            gaps[before + 1 : at + 1] = [max(widths[a:b] or widths[b:a] or [0])] * (at - before)
        return gaps

    def compared_gap(self, name: str, gap: float) -> Row:
        """With the line's spaces, and with the gaps inside its words."""
        return {
            f"{name}.{kind}": min(max(math.log((gap + GAP_NOISE) / (usual + GAP_NOISE)), -2), 2)
            for kind, usual in (("to_spaces", self.space), ("to_letters", self.letter_gap))
        }

    def word_features(self, start: int, end: int) -> Row:
        """A wide gap inside a word may be a lost space, and a narrow one beside it a false space."""
        beside = [self.gaps[at] for at in (start - 1, end) if 0 <= at < len(self.gaps)]
        inside = self.compared_gap("gaps.inside", max(self.gaps[start + 1 : end], default=0))
        return {"gaps.seen": 1} | inside | self.compared_gap("gaps.beside", min(beside, default=self.space))

    def height(self, position: int) -> float:
        """Of a column's ink, from that of the line's short letters (-1) to that of its tall ones (1)."""
        short, tall = (
            median(
                [size for key in kind for size in map(self._size, self.agreed.get(key, ())) if size] or [0]
            )
            for kind in (SHORT, TALL)
        )
        short, tall, size = short or tall * X_HEIGHT, tall or short / X_HEIGHT, self._size(position)
        return (2 * size - short - tall) / (tall - short) if size and tall > short else 0

    def _size(self, position: int) -> int:
        (labels, boxes), centre = self._ink.components, self.centres[position] or 0
        near = labels[BAND, max(round(centre) - REACH, 0) : round(centre) + REACH]
        found = near[near > 0] if centre else ()
        return int(boxes[np.bincount(found).argmax(), cv2.CC_STAT_HEIGHT]) if len(found) else 0

    def patch(self, position: int, margin_x: int = 0, margin_y: int = 0) -> Pixels:
        middle = min(
            max(round((self.centres[position] or 0) / 2), 0) + PATCH_WIDTH, self._small.shape[1] - PATCH_WIDTH
        )
        reach, cut = PATCH_WIDTH // 2 + margin_x, 2 * SHIFT_Y - margin_y
        return self._small[cut:-cut, middle - reach : middle + reach]


def _normalised(patches: Pixels) -> Matrix:
    rows = patches.reshape(-1, patches.shape[-2] * patches.shape[-1]).astype(np.float32)
    rows -= rows.sum(axis=1, keepdims=True) / rows.shape[1]
    rows /= np.sqrt(np.einsum("ij,ij->i", rows, rows))[:, None] + 1
    return rows


Ink = dict[int, AlignedInk]  # by the number of each line that has an image; fused files have none


def aligned_ink(lines: Sequence[LineView], images: Sequence[LineInk | None]) -> Ink:
    pairs = enumerate(zip(lines, images, strict=False))
    return {at: ink for at, (line, image) in pairs if image and any((ink := AlignedInk(line, image)).centres)}


def ink_features(ink: Ink, dispute: Dispute) -> list[Row]:
    """For each candidate, how wide the gap is, and how like the candidate's other examples the ink looks."""
    rows: dict[str, Row] = {key: {} for key in dispute.candidates}
    if (own := ink.get(dispute.line)) and " " in rows:
        gap = {"gaps.seen": 1} | own.compared_gap("gaps.width", own.gaps[dispute.position])
        rows = {key: {name: value if key == " " else -value for name, value in gap.items()} for key in rows}
    if own and own.centres[dispute.position] is not None:
        near = [ink[number] for number in sorted(ink, key=lambda number: abs(number - dispute.line))]
        examples = {
            key: list(islice((o.patch(at) for o in near for at in o.agreed.get(key, ())), EXAMPLES))
            for key in rows
        }
        likeness = _likeness(own, dispute.position, {key: found for key, found in examples.items() if found})
        for key, row in rows.items():
            rivals = [value for other, value in likeness.items() if other != key]
            row["likeness.examples"] = math.log1p(len(examples[key])) / 2
            row["likeness.own"], row["likeness.rival"] = likeness.get(key, 0), max(rivals, default=0)
            row["likeness.lead"] = 2 * (likeness[key] - max(rivals)) if rivals and key in likeness else 0
    return list(rows.values())


def _likeness(ink: AlignedInk, position: int, examples: dict[str, list[Pixels]]) -> dict[str, float]:
    """By the correlation with the most similar example of each character."""
    if not examples:
        return {}
    shifted = _normalised(
        sliding_window_view(ink.patch(position, SHIFT_X, SHIFT_Y), ink.patch(position).shape)
    )
    return {
        key: 4 * (float((shifted @ _normalised(np.array(found)).T).max()) - 0.8)
        for key, found in examples.items()
    }
