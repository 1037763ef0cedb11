"""Fits the boxes of a line's words and glyphs to its ink. Engines only say roughly where a character is."""

from collections.abc import Sequence
from itertools import pairwise

import cv2
import numpy as np
from numpy.typing import NDArray

from ocrfuse.layout.line_images import HEIGHT, LineImage
from ocrfuse.model import Word
from ocrfuse.model.components import components

# Rows of a line image that every letter of its own reaches into, and those of the neighbouring lines do not.
_CORE = slice(round(0.2 * HEIGHT), round(0.72 * HEIGHT))
_SPECK = 8  # pixels of ink, at most
_REACH = HEIGHT // 3  # how far from an engine's position its character may lie


class InkProfile:
    """For each column of a line image: whether it holds ink of this line, and from which row to which."""

    def __init__(self, image: LineImage) -> None:
        _, ink = cv2.threshold(image.pixels, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)
        labels, stats = components(ink)
        top, bottom = stats[:, cv2.CC_STAT_TOP], stats[:, cv2.CC_STAT_TOP] + stats[:, cv2.CC_STAT_HEIGHT]
        foreign = ((top == 0) & (bottom <= _CORE.start)) | ((bottom == HEIGHT) & (top >= _CORE.stop))
        own = ~foreign & (stats[:, cv2.CC_STAT_AREA] > _SPECK)
        own[0] = False
        mask = own.take(labels)
        self.inked: NDArray[np.bool_] = mask.any(axis=0)
        self._tops = np.where(self.inked, mask.argmax(axis=0), HEIGHT).tolist()
        self._bottoms = np.where(self.inked, HEIGHT - mask[::-1].argmax(axis=0), 0).tolist()
        edges = np.flatnonzero(np.diff(self.inked, prepend=True, append=True))
        self.gaps: NDArray[np.intp] = edges.reshape(-1, 2)

    def widest_gap(self, left: float, right: float) -> int:
        """The middle of the blank run that takes up most of this stretch."""
        shared = np.minimum(self.gaps[:, 1], right) - np.maximum(self.gaps[:, 0], left)
        if not (shared > 0).any():
            return round((left + right) / 2)
        start, end = self.gaps[np.argmax(np.where(shared > 0, shared + np.diff(self.gaps)[:, 0], 0))]
        return round((max(start, left) + min(end, right)) / 2)

    def tight(self, left: int, right: int) -> tuple[int, int, int, int]:
        bottoms = self._bottoms[left:right]
        if not any(bottoms):
            return left, _CORE.start, right, _CORE.stop
        inked = [x for x, bottom in enumerate(bottoms, start=left) if bottom]
        return inked[0], min(self._tops[left:right]), inked[-1] + 1, max(bottoms)


def fit_to_ink(words: Sequence[Word], image: LineImage) -> None:
    """Replace the engines' rough `LineBox`es by close boxes on the page."""
    if not words:
        return
    profile, width = InkProfile(image), image.pixels.shape[1]
    placed = sorted(zip(_middles(words, width), words, strict=True), key=lambda pair: pair[0].mean())
    cuts = [profile.widest_gap(a.max(), b.min()) for (a, _), (b, _) in pairwise(placed)]
    cuts = [round(placed[0][0].min()) - 2 * _REACH, *cuts, round(placed[-1][0].max()) + 2 * _REACH]
    nodes, boxes = [], []
    for (middles, word), (start, end) in zip(
        placed, pairwise(np.clip(sorted(cuts), 0, width).tolist()), strict=True
    ):
        left, _, right, _ = box = profile.tight(start, end)
        nodes += [word, *(word.glyphs[index] for index in np.argsort(middles, kind="stable"))]
        boxes += [
            box,
            *(profile.tight(*span) for span in pairwise(_glyph_edges(np.sort(middles), left, right))),
        ]
    for node, box_on_page in zip(nodes, image.to_page(boxes), strict=True):
        node.box = box_on_page


def _middles(words: Sequence[Word], width: int) -> list[NDArray[np.float64]]:
    """Each glyph's x, word by word; spread evenly where no engine gave one."""
    boxes = [glyph.box for word in words for glyph in word.glyphs]
    known = {index: (box.left + box.right) / 2 for index, box in enumerate(boxes) if box}
    known = known or {-1: 0, len(boxes): width}
    middles = np.interp(range(len(boxes)), list(known), list(known.values()))
    return np.split(middles, np.cumsum([len(word.glyphs) for word in words])[:-1])


def _glyph_edges(middles: NDArray[np.float64], left: int, right: int) -> list[int]:
    """Cut halfway between glyphs, once they are centred on the word's ink."""
    xs = middles.tolist()
    shift = (left + right - xs[0] - xs[-1]) / 2
    return [left, *(min(max(round((a + b) / 2 + shift), left), right) for a, b in pairwise(xs)), right]
