"""Fits the boxes of a line's words and glyphs to its ink. Engines only say roughly where a character is."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ocrfuse.ink.line import HEIGHT
from ocrfuse.ink.line_image import LineImage
from ocrfuse.model import Word

_REACH = HEIGHT // 3  # how far from an engine's position its character may lie


def fit_to_ink(words: Sequence[Word], image: LineImage) -> None:
    """Replace the engines' rough `LineBox`es by close boxes on the page."""
    if not words:
        return
    ink, width = image.ink, image.pixels.shape[1]
    placed = sorted(zip(_middles(words, width), words, strict=True), key=lambda pair: pair[0].mean())
    cuts = [ink.widest_gap(a.max(), b.min()) for (a, _), (b, _) in pairwise(placed)]
    cuts = [round(placed[0][0].min()) - 2 * _REACH, *cuts, round(placed[-1][0].max()) + 2 * _REACH]
    nodes, boxes = [], []
    for (middles, word), (start, end) in zip(
        placed, pairwise(np.clip(sorted(cuts), 0, width).tolist()), strict=True
    ):
        left, _, right, _ = box = ink.tight(start, end)
        nodes += [word, *(word.glyphs[index] for index in np.argsort(middles, kind="stable"))]
        boxes += [
            box,
            *(ink.tight(*span) for span in pairwise(_glyph_edges(np.sort(middles), left, right))),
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
