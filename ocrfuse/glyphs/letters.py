"""Aligns the letters of each word with its shapes, in order.

It goes by the sizes that the book's own letters have. The engines' glyph boxes are loose, and only keep a
missing shape or a stray one from shifting the rest of the word.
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
_ELSEWHERE = 0.5  # the further cost of a letter whose glyph's box is not on the shape
_TOUCHING = 0.25  # of the area of either box
_MAX_LETTERS = 80  # a longer word is a row of dots or an ornament


def read_shapes(lines: Sequence[Sequence[Shape]], words: Sequence[Sequence[Word]]) -> list[str | None]:
    """What was read at each shape, line after line: a letter, several for a ligature, or None for a piece."""
    extents = [shape.extent for line in lines for shape in line]
    spelt = list(_spelt(lines, words))
    examples = defaultdict(list)
    for places, letters, _ in spelt:
        if len(places) == len(letters):
            for place, letter in zip(places, letters, strict=True):
                examples[letter].append((extents[place].width, extents[place].top, extents[place].bottom))
    usual = {
        letter: tuple(np.percentile(sizes, [20, 80], axis=0).T.ravel().tolist())
        for letter, sizes in examples.items()
        if len(sizes) >= _MIN_EXAMPLES
    }
    texts: list[str | None] = [None] * len(extents)
    boxes = [shape.box for line in lines for shape in line]
    for places, letters, glyphs in spelt:
        sizes = [usual.get(letter, _ANY_LETTER) for letter in letters]
        apart = [[_is_apart(boxes[place], glyph) for glyph in glyphs] for place in places]
        for shape, run in align([extents[place] for place in places], sizes, apart):
            text = letters[run]
            texts[places[shape]] = "".join(text[::-1] if is_right_to_left("".join(text)) else text)
    return texts


def align(
    shapes: Sequence[Box], letters: Sequence[Ranges], apart: Sequence[Sequence[bool]]
) -> Iterator[tuple[int, slice]]:
    """The shapes that are whole letters, each with its run of letters. `apart` is by shape and letter."""
    best = {(0, 0): (0.0, 0, 0, 0.0)}
    for i, j in product(range(len(shapes) + 1), range(len(letters) + 1)):
        options = []
        for (taken, read), cost in _STEPS.items():
            if taken <= i and read <= j:
                misfit = _misfit(shapes[i - taken : i], tuple(letters[j - read : j]))
                if taken and read:
                    cost += _ELSEWHERE * min(sum(row[j - read : j]) for row in apart[i - taken : i])
                options.append((best[i - taken, j - read][0] + cost + misfit, taken, read, misfit))
        if options:
            best[i, j] = min(options)
    i, j = len(shapes), len(letters)
    while i or j:
        _, taken, read, misfit = best[i, j]
        i, j = i - taken, j - read
        if taken == 1 and read and misfit <= _MAX_MISFIT:
            yield i, slice(j, j + read)


def _is_apart(shape: Box, glyph: Box | None) -> bool:
    return glyph is not None and max(share_inside(shape, glyph), share_inside(glyph, shape)) < _TOUCHING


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
) -> Iterator[tuple[list[int], list[str], list[Box | None]]]:
    """For each word, from left to right: the numbers of its shapes, its letters and any boxes of those."""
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
                step = -1 if is_right_to_left(text) else 1
                yield inside, letters[::step], [glyph.box for glyph in line[number].glyphs[::step]]
        start += len(shapes)
