"""Aligns the letters of each word with its shapes, in order.

The engines' glyph boxes are too loose for this, so it goes by the sizes that the book's own letters have.
It does not look at the classes, or a misread letter would be moved to where it fits and never be suspect.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import product

import numpy as np

from ocrfuse.formats.words import is_right_to_left
from ocrfuse.glyphs.shapes import Shape
from ocrfuse.model import Box, Word
from ocrfuse.model.geometry import share_inside, union
from ocrfuse.model.text import graphemes

# The least and the greatest usual width, top and bottom. An s that may be long has a wide range.
Ranges = tuple[float, ...]

# The cost of matching so many shapes with so many letters, to which the misfit in x-heights is added.
_STEPS = {
    (1, 1): 0.0,
    (1, 2): 0.3,
    (1, 3): 0.6,
    (1, 4): 0.9,
    (2, 1): 0.35,
    (3, 1): 0.7,
    (1, 0): 0.4,
    (0, 1): 1.0,
}
_MAX_MISFIT = 0.8  # beyond this, the letters cannot be that shape's
_ANY_LETTER: Ranges = (0.3, 1.7, -1.3, 0.3, -0.3, 1.3)
_LETTER_AREA = 1.0  # a speck is cheaper to leave out than a letter, but a d costs no more than an n
_MIN_EXAMPLES = 3
_MAX_LETTERS = 80  # a longer word is a row of dots or an ornament


def read_shapes(lines: Sequence[Sequence[Shape]], words: Sequence[Sequence[Word]]) -> list[str | None]:
    """What was read at each shape, line after line: a letter, several for a ligature, or None for a piece."""
    extents = [shape.extent for line in lines for shape in line]
    spelt = list(_spelt(lines, words))
    examples = defaultdict(list)
    for places, letters in spelt:
        if len(places) == len(letters):
            for place, letter in zip(places, letters, strict=True):
                examples[letter].append((extents[place].width, extents[place].top, extents[place].bottom))
    usual = {
        letter: tuple(np.percentile(sizes, [20, 80], axis=0).T.ravel().tolist())
        for letter, sizes in examples.items()
        if len(sizes) >= _MIN_EXAMPLES
    }
    texts: list[str | None] = [None] * len(extents)
    for places, letters in spelt:
        for shape, run in align(
            [extents[place] for place in places], [usual.get(x, _ANY_LETTER) for x in letters]
        ):
            text = letters[run]
            texts[places[shape]] = "".join(text[::-1] if is_right_to_left("".join(text)) else text)
    return texts


def align(shapes: Sequence[Box], letters: Sequence[Ranges]) -> Iterator[tuple[int, slice]]:
    """The shapes that are whole letters, each with its run of letters."""
    best = {(0, 0): (0.0, 0, 0, 0.0)}
    for i, j in product(range(len(shapes) + 1), range(len(letters) + 1)):
        options = []
        for (taken, read), cost in _STEPS.items():
            if taken <= i and read <= j:
                misfit = _misfit(shapes[i - taken : i], tuple(letters[j - read : j]))
                options.append((best[i - taken, j - read][0] + cost + misfit, taken, read, misfit))
        if options:
            best[i, j] = min(options)
    i, j = len(shapes), len(letters)
    while i or j:
        _, taken, read, misfit = best[i, j]
        i, j = i - taken, j - read
        if taken == 1 and read and misfit <= _MAX_MISFIT:
            yield i, slice(j, j + read)


def _misfit(shapes: Sequence[Box], letters: tuple[Ranges, ...]) -> float:
    if not (box := shapes[0] if len(shapes) == 1 else union(shapes)):
        return 0.0
    if not letters:
        return min(box.width * box.height, _LETTER_AREA)
    narrow, wide, high_top, low_top, high_bottom, low_bottom = _side_by_side(letters)
    return (
        max(narrow - box.width, box.width - wide, 0)
        + max(high_top - box.top, box.top - low_top, 0)
        + max(high_bottom - box.bottom, box.bottom - low_bottom, 0)
    )


@lru_cache(maxsize=2**14)
def _side_by_side(letters: tuple[Ranges, ...]) -> Ranges:
    narrow, wide, high_top, low_top, high_bottom, low_bottom = zip(*letters, strict=True)
    kerning = 0.2 * (len(letters) - 1)
    return sum(narrow) - kerning, sum(wide), min(high_top), min(low_top), max(high_bottom), max(low_bottom)


def _spelt(
    lines: Sequence[Sequence[Shape]], words: Sequence[Sequence[Word]]
) -> Iterator[tuple[list[int], list[str]]]:
    """For each word, the numbers of its shapes and its letters, both from left to right."""
    start = 0
    for shapes, line in zip(lines, words, strict=True):
        boxes = {number: word.box for number, word in enumerate(line) if word.box}
        places = defaultdict(list)
        for place, shape in enumerate(shapes, start):
            # By area, since the words of a vertical line all have the same columns of pixels.
            shared, number = max(((share_inside(shape.box, b), n) for n, b in boxes.items()), default=(0, 0))
            if shared > 0:
                places[number].append(place)
        for number, inside in places.items():
            letters = graphemes(text := line[number].text)
            if max(len(letters), len(inside)) <= _MAX_LETTERS:
                yield inside, letters[::-1] if is_right_to_left(text) else letters
        start += len(shapes)
