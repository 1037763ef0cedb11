"""Where each word stands in its line's image: its components, its baseline and the size of its type."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import regex

from ocrfuse.ink.line import HEIGHT
from ocrfuse.ink.line_image import LineImage
from ocrfuse.model import Word

TALL_HEIGHT, SHORT_HEIGHT = 0.7, 0.48  # of a letter above the baseline, in ems
TALL = regex.compile(r"[\p{Lu}\dbdfhklſßбйфβδζθλξàâäéèêëîïôöùûü]")
# In pixels of a line's image.
BASELINE_REACH = 2 * HEIGHT  # lines curve, so only the letters this near to a word give its baseline
MIN_EM = HEIGHT / 4
LETTER = 0.55  # of a line's tall parts; punctuation is lower

ReadLine = tuple[LineImage, Sequence[Word]]


class WordComponent(NamedTuple):
    """A connected component, in the pixels of a line's image."""

    middle: float
    left: int
    top: int
    right: int
    bottom: int


@dataclass(slots=True)
class WordInk:
    """Lengths are in the pixels of the line's image."""

    word: Word
    image: LineImage
    left: float
    right: float
    parts: list[WordComponent]  # from left to right
    baseline: float
    em: float = HEIGHT * 0.7

    def rise(self, row: float) -> float:
        """Above the baseline, in ems."""
        return (self.baseline - row) / self.em


def word_inks(image: LineImage, words: Sequence[Word]) -> list[WordInk]:
    """For those of the words that have a box and ink, in their order."""
    parts, words = _parts(image), [word for word in words if word.box]
    if not (parts and words):
        return []
    least = LETTER * _quantile([part.bottom - part.top for part in parts], 0.8)
    letters = [part for part in parts if part.bottom - part.top >= least]
    inks = []
    for word, (left, right) in zip(words, _columns(image, words), strict=True):
        if own := _between(parts, left, right):
            near = _between(letters, left - BASELINE_REACH, right + BASELINE_REACH) or letters
            inks.append(WordInk(word, image, left, right, own, _quantile([m.bottom for m in near], 0.4)))
    em = _em(inks)
    for ink in inks:
        ink.em = em
    return inks


def _parts(image: LineImage) -> list[WordComponent]:
    stats = image.ink.components[1][image.ink.is_own, :4].tolist()
    return sorted(WordComponent(x + width / 2, x, y, x + width, y + height) for x, y, width, height in stats)


def _columns(image: LineImage, words: Sequence[Word]) -> list[list[float]]:
    """As `LineImage.from_page` gives them, for all the words at once."""
    boxes = np.array([(box.left, box.top, box.right, box.bottom) for word in words if (box := word.box)])
    along = np.array([image.down[1], -image.down[0]])
    ends = np.sort(boxes.reshape(-1, 2, 2) * along, axis=1).sum(axis=2)
    columns: list[list[float]] = np.interp(
        ends, image.top_edge[[0, -1]] @ along, [0, image.pixels.shape[1]]
    ).tolist()
    return columns


def _between(parts: list[WordComponent], left: float, right: float) -> list[WordComponent]:
    return parts[bisect_left(parts, (left,)) : bisect_left(parts, (right,))]


def _em(inks: Sequence[WordInk]) -> float:
    """From the words with tall letters if there are any, since the x-height varies more between faces."""
    tall: list[float] = []
    short: list[float] = []
    for ink in inks:
        height = ink.baseline - min(part.top for part in ink.parts)
        if TALL.search(ink.word.text):
            tall.append(height / TALL_HEIGHT)
        else:
            short.append(height / SHORT_HEIGHT)
    return max(_quantile(tall, 0.6) if tall else _quantile(short or [0], 0.25), MIN_EM)


def _quantile(values: Sequence[float], share: float) -> float:
    return sorted(values)[int(share * len(values))]
