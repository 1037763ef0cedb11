"""Works out which letters of a page a class's label changes.

The engines' glyph boxes are too loose to say alone which letter a shape is, so it goes first by the order of
the readings of the word's shapes.
"""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass, field
from math import dist

import numpy as np

from ocrfuse.formats.words import is_right_to_left
from ocrfuse.model import Box, Glyph, Page, Word
from ocrfuse.model.geometry import Point, centre, share_inside, union
from ocrfuse.model.text import graphemes
from ocrfuse.runfolder.corrections.edits import LabelEdit
from ocrfuse.runfolder.corrections.glyphs import own_glyphs, put_label, words_under
from ocrfuse.runfolder.corrections.places import NOWHERE, is_checked
from ocrfuse.runfolder.corrections.replay import size_of

_MOSTLY = 0.5  # of an area


@dataclass
class Labelling:
    """What a label changes, and how many of the chosen shapes it cannot change."""

    edits: list[LabelEdit] = field(default_factory=list)  # one for each shape whose letters change
    words: Counter[tuple[str, str]] = field(default_factory=Counter)  # by their texts before and after
    settled: int = 0  # where an operator has checked, typed or deleted the text
    lost: int = 0  # whose letters are not found for certain, as after a new run


class PageLabeller:
    """It changes the page, and the `readings`, which are those of all the page's shapes by their boxes."""

    def __init__(self, name: str, page: Page, readings: dict[Box, str | None], settled: list[Box]) -> None:
        self._name, self._page, self._readings, self._settled = name, page, readings, settled
        self._boxes = list(readings)
        self._corners = np.array([(box.left, box.top, box.right, box.bottom) for box in self._boxes])

    def label(self, shapes: Iterable[Box], label: str, usual: str | None, labelling: Labelling) -> None:
        """Add the changes to `labelling`. `usual` is what most of the class reads so far."""
        former = {id(word): (word, word.text) for word in self._page.words}
        for shape in shapes:
            words = words_under(self._page, shape)
            if self._is_settled(shape, words):
                labelling.settled += 1
            elif not (parts := self._parts(shape, words, label, usual)):
                labelling.lost += 1
            elif parts[1] != label:
                before, was, after = parts
                where = {"page": self._name, "size": size_of(self._page), "box": astuple(shape)}
                edit = LabelEdit.model_validate(
                    where | {"before": before, "was": was, "after": after, "text": label}
                )
                put_label(self._page, shape, edit)
                labelling.edits.append(edit)
                self._readings[shape] = label
        for word in self._page.words:
            if (was := former.get(id(word), (word, ""))[1]) != word.text:
                labelling.words[was, word.text] += 1

    def _is_settled(self, shape: Box, words: list[Word]) -> bool:
        if words and is_checked(words[0]):
            return True
        # The box of a deleted block may reach over another's words.
        is_read = words and self._readings[shape]
        return not is_read and any(share_inside(shape, box) >= _MOSTLY for box in self._settled)

    def _parts(self, shape: Box, words: list[Word], label: str, usual: str | None) -> tuple[str, ...] | None:
        """The text of the shape's word before its letters, those letters, and the text after them."""
        reading = self._readings[shape]
        for word in (word for word in words if not is_checked(word)):
            glyphs = own_glyphs(word)
            shapes = _in_order(self._shapes_on(word), glyphs)
            spans = _match([(box, self._readings[box]) for box in shapes], glyphs)
            if reading and shape not in spans:
                continue
            if not reading and (same := [box for box in spans if _fit(box, shape) > _MOSTLY]):
                return self._parts(same[0], [word], label, usual)  # it was cut out of two lines
            place = shapes.index(shape)
            # The letters between the neighbours' own are the only ones that it may take.
            first = max((spans[box][1] for box in shapes[:place] if box in spans), default=0)
            last = min((spans[box][0] for box in shapes[place + 1 :] if box in spans), default=len(glyphs))
            letters = [glyph.text for glyph in glyphs]
            start, end = spans.get(shape) or _unmatched_span(shape, glyphs, first, last)
            # For a shape with no reading, any free letters may be its own.
            own = (start, end) if reading else (first, last)
            start, end = _holding(letters, label, own, first, last) or _narrowed(
                letters, start, end, label, usual
            )
            was = "".join(letters[start:end])
            # Unless each letter has one shape, the readings may be shifted, so the boxes must agree.
            if was not in ("", label) and len(spans) < len(glyphs) and not _is_on(shape, glyphs, start, end):
                return None
            return "".join(letters[:start]), was, "".join(letters[end:])
        return None if reading else ("", "", "")

    def _shapes_on(self, word: Word) -> list[Box]:
        box, (left, top, right, bottom) = word.box or NOWHERE, self._corners.T
        across = (left < box.right) & (right > box.left) & (top <= box.bottom) & (bottom >= box.top)
        return [self._boxes[number] for number in np.flatnonzero(across)]


def _in_order(shapes: list[Box], glyphs: Sequence[Glyph]) -> list[Box]:
    """Sort the shapes in the word's direction, which may be any."""
    (x0, y0), (x1, y1) = _centre(glyphs[:1]), _centre(glyphs[-1:])
    axis = int(abs(y1 - y0) > 2 * abs(x1 - x0))
    advance = (x1 - x0, y1 - y0)[axis]
    backwards = advance < 0 if advance else is_right_to_left(glyphs[0].text)
    return sorted(shapes, key=lambda shape: centre(shape)[axis], reverse=backwards)


def _centre(glyphs: Sequence[Glyph]) -> Point:
    return centre(union(glyph.box for glyph in glyphs) or NOWHERE)


def _is_on(shape: Box, glyphs: Sequence[Glyph], start: int, end: int) -> bool:
    """Whether the shape shares more with these glyphs than with any other one."""
    shares = [share_inside(shape, glyph.box) for glyph in glyphs]
    return sum(shares[start:end]) > max([0, *shares[:start], *shares[end:]])


def _fit(a: Box | None, b: Box) -> float:
    return min(share_inside(a, b), share_inside(b, a))


def _match(shapes: Sequence[tuple[Box, str | None]], glyphs: Sequence[Glyph]) -> dict[Box, tuple[int, int]]:
    """Give as many shapes as possible, in order, the run of glyphs that spells their reading.

    Where there is a choice, as for a doubled letter with one shape, the nearer glyphs win.
    """
    letters = [glyph.text for glyph in glyphs]
    # By the number of glyphs used: minus the number of matches, their distances, and their spans.
    best: list[tuple[int, float, dict[Box, tuple[int, int]]]] = [(0, 0.0, {})] * (len(glyphs) + 1)
    for shape, reading in shapes:
        if not reading:
            continue
        previous, wanted = best.copy(), graphemes(reading)
        for end in range(len(wanted), len(glyphs) + 1):
            options = [previous[end], best[end - 1]]
            if letters[(start := end - len(wanted)) : end] == wanted:
                count, distance, spans = previous[start]
                distance += dist(centre(shape), _centre(glyphs[start:end]))
                options.append((count - 1, distance, spans | {shape: (start, end)}))
            best[end] = min(options, key=lambda option: option[:2])
    return best[-1][2]


def _unmatched_span(shape: Box, glyphs: Sequence[Glyph], first: int, last: int) -> tuple[int, int]:
    """The free letter that stands where the shape does, or else the gap among the free letters there."""
    boxes = {number: glyphs[number].box for number in range(first, last)}
    fits = {n: _fit(box, shape) for n, box in boxes.items()}
    if fits and fits[start := max(fits, key=fits.__getitem__)] > _MOSTLY:
        return start, start + 1
    start = first + _in_order([shape, *filter(None, boxes.values())], glyphs).index(shape)
    return start, start


def _holding(
    letters: list[str], label: str, own: tuple[int, int], first: int, last: int
) -> tuple[int, int] | None:
    """The free letters, in or across the shape's `own`, that spell the label already."""
    wanted = graphemes(label)
    spans = ((start, start + len(wanted)) for start in range(first, last - len(wanted) + 1))
    return next(((a, b) for a, b in spans if letters[a:b] == wanted and a < own[1] and b > own[0]), None)


def _narrowed(letters: list[str], start: int, end: int, label: str, usual: str | None) -> tuple[int, int]:
    """A reading that is longer than the label may include a neighbour that has no shape, as in `,0`."""
    if end - start <= len(graphemes(label)):
        return start, end
    if usual and (span := _holding(letters, usual, (start, end), start, end)):
        return span
    inner = [n for n in range(start, end) if not unicodedata.category(letters[n][0]).startswith("P")]
    return (inner[0], inner[-1] + 1) if inner else (start, end)
