"""A page's pieces, or its blocks, as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ocrfuse.ink.components import Floats
from ocrfuse.ink.ruling import Ruling
from ocrfuse.layout.learned.pieces import Piece
from ocrfuse.layout.learned.traits import SCALES, scales_of, traits_of

Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Items:
    """On the deskewed page."""

    boxes: Floats  # left, top, right and bottom
    scales: Floats  # the SCALES
    traits: Floats
    characters: Floats
    horizontal: Floats  # rules: where each is, starts and ends
    vertical: Floats
    page: Floats  # its width and height

    def __len__(self) -> int:
        return len(self.boxes)

    def __getitem__(self, chosen: Indices) -> "Items":
        names = "boxes", "scales", "traits", "characters"
        return replace(self, **{name: getattr(self, name)[chosen] for name in names})

    def around(self, groups: Sequence[Sequence[int]]) -> Floats:
        """The box round each group."""
        return np.array([[*self.boxes[own, :2].min(0), *self.boxes[own, 2:].max(0)] for own in groups])

    @cached_property
    def usual(self) -> Floats:
        """The scales of the page's median character."""
        order = self.scales.argsort(axis=0)
        before = (self.characters[order] + 1e-6).cumsum(axis=0)
        at = (before < before[-1] / 2).sum(axis=0)
        return np.take_along_axis(self.scales, order, axis=0)[at, range(len(SCALES))]

    @cached_property
    def unit(self) -> float:
        """The usual height of a line."""
        return float(np.exp(self.usual[SCALES.index("height")]))


def items_of(pieces: Sequence[Piece], ruling: Ruling, width: float, height: float) -> Items:
    return Items(
        np.array([(o.left, o.middle - o.height / 2, o.right, o.middle + o.height / 2) for o in pieces]),
        np.array([scales_of(piece) for piece in pieces]),
        np.array([traits_of(piece) for piece in pieces], float),
        np.array([len(piece.line.text) for piece in pieces], float),
        np.array([(rule.at, rule.start, rule.end) for rule in ruling.horizontal]).reshape(-1, 3),
        np.array([(rule.at, rule.start, rule.end) for rule in ruling.vertical]).reshape(-1, 3),
        np.array([width, height]),
    )
