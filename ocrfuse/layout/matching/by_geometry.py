"""Assigns one layout's words to another's lines by position and text, even if lines are split or merged."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from statistics import median

from rapidfuzz import fuzz
from rapidfuzz.distance import Levenshtein

from ocrfuse.formats.words import is_right_to_left
from ocrfuse.layout.matching.glyphs import glyphs_of
from ocrfuse.model import Box, Glyph, Line, Word
from ocrfuse.model.deskew import EPSILON, outline, polygon_area
from ocrfuse.model.geometry import centre, union, x_overlap

# In line heights.
NEAR = 0.45  # centre lines this close are the same line's
NEAR_IF_ALIKE = 1.0  # the same, where the texts are alike
SEARCH_REACH = 2  # above and below a line's box, for lines that may match it
OVERHANG = 2.5  # a word further past a line's end is not that line's
MAX_WORD_HEIGHT = 1.5  # a taller word's box is wrong
CENTRE_ABOVE_BASELINE = 0.25  # about half the x-height

ALIKE = 0.7  # similarity of two texts, from 0 to 1, that different lines seldom reach
MIN_COMPARABLE = 6  # characters; shorter texts are found in any line
MAX_STRAY = 11  # characters past a line's end that still belong to it; more are another column's
MAX_CUT_SHIFT = 3  # words; estimated word boxes are seldom further out
# Of the width. Two that overlap by more are rivals for one place, not neighbours in a row.
MAX_LINE_OVERLAP, MAX_PIECE_OVERLAP = 0.5, 0.6


@dataclass
class Match:
    glyphs: list[list[Glyph]]  # for each target line
    # Text that matches no target line, each piece with the index of the target that it follows.
    left_over: list[tuple[Line, int | None]] = field(default_factory=list)


class _CentreLine:
    """The path along the middle of a line, which may slope or curve."""

    def __init__(self, line: Line) -> None:
        self.box = line.box or Box(0, 0, 0, 0)
        self.text = line.text
        tallest = MAX_WORD_HEIGHT * self.box.height
        words = sorted((*centre(w.box), w.box.height) for w in line.words if w.box and w.box.height < tallest)
        self.height = self.box.height
        points = [centre(self.box)]
        if line.polygon and len(line.baseline) > 1:
            self.height = polygon_area(*outline(line).T) / max(self.box.width, EPSILON)
            points = sorted((x, y - CENTRE_ABOVE_BASELINE * self.height) for x, y in line.baseline)
        elif len(words) > 2:
            xs, ys, heights = zip(*words, strict=True)
            self.height, half = sorted(heights)[len(words) * 3 // 4], len(words) // 2
            points = [(xs[half // 2], median(ys[:half])), (xs[(half + len(xs)) // 2], median(ys[half:]))]
        self.height = max(self.height, EPSILON)
        self._xs, self._ys = zip(*points, strict=True)

    def y_at(self, x: float) -> float:
        after = bisect_right(self._xs, x)
        if not 0 < after < len(self._xs):
            return self._ys[min(after, len(self._ys) - 1)]
        (x0, x1), (y0, y1) = self._xs[after - 1 : after + 1], self._ys[after - 1 : after + 1]
        return y0 + (y1 - y0) * (x - x0) / (x1 - x0)


def pair_lines(targets: Sequence[Line], sources: Sequence[Line]) -> list[list[int]]:
    """For each source line, the indices of the targets that it overlaps, from left to right."""
    paths = [_CentreLine(line) for line in targets]
    order = sorted(
        (index for index, line in enumerate(targets) if line.box), key=lambda i: centre(paths[i].box)[1]
    )
    middles = [centre(paths[index].box)[1] for index in order]
    pairs = []
    for source in map(_CentreLine, sources):
        reach = SEARCH_REACH * source.height
        window = order[
            bisect_left(middles, source.box.top - reach) : bisect_right(middles, source.box.bottom + reach)
        ]
        costs = {
            index: _cost(source, paths[index])
            for index in window
            if x_overlap(source.box, paths[index].box) > 0
        }
        chosen: list[int] = []
        for _, index in sorted((cost, index) for index, cost in costs.items() if cost is not None):
            if all(_are_side_by_side(paths[index].box, paths[other].box) for other in chosen):
                chosen.append(index)
        pairs.append(sorted(chosen, key=lambda index: paths[index].box.left))
    return pairs


def _are_side_by_side(a: Box, b: Box) -> bool:
    return x_overlap(a, b) < MAX_LINE_OVERLAP * min(a.width, b.width)


def _cost(source: _CentreLine, target: _CentreLine) -> float | None:
    """Lower for a better match; None if the two cannot be the same line."""
    x = (max(source.box.left, target.box.left) + min(source.box.right, target.box.right)) / 2
    apart = abs(source.y_at(x) - target.y_at(x)) / max(source.height, target.height)
    if apart > NEAR_IF_ALIKE:
        return None
    is_comparable = min(len(source.text), len(target.text)) >= MIN_COMPARABLE
    likeness = fuzz.partial_ratio(source.text, target.text) / 100 if is_comparable else 0
    covered = x_overlap(source.box, target.box) / max(source.box.width, EPSILON)
    return apart - likeness - covered / 2 if apart < NEAR or likeness > ALIKE else None


def match_by_geometry(targets: Sequence[Line], sources: Sequence[Line]) -> Match:
    pieces: list[list[list[Word]]] = [[] for _ in targets]
    left_over: list[tuple[Line, int | None]] = []
    last = None
    for source, chosen in zip(sources, pair_lines(targets, sources), strict=True):
        assigned, rest = _assign_words(source, [targets[index] for index in chosen])
        for index, words in zip(chosen, assigned, strict=True):
            if words:
                pieces[index].append(words)
                last = index
        if len(rest) == len(source.words):
            left_over.append((source, last))
        elif rest:
            left_over.append(
                (replace(source, words=rest, box=union(w.box for w in rest), polygon=[], baseline=[]), last)
            )
    return Match([glyphs_of(_in_order(runs)) for runs in pieces], left_over)


def _assign_words(source: Line, targets: Sequence[Line]) -> tuple[list[list[Word]], list[Word]]:
    """The source's words for each target, and those that belong to none."""
    assigned: list[list[Word]] = [[] for _ in targets]
    rest: list[Word] = []
    boxes = [target.box for target in targets if target.box]
    for word in source.words:
        box = word.box or source.box
        if not (boxes and box):
            rest.append(word)
            continue
        x = centre(box)[0]
        distance, nearest = min((max(b.left - x, x - b.right), index) for index, b in enumerate(boxes))
        (assigned[nearest] if distance < OVERHANG * boxes[nearest].height else rest).append(word)
    for index in range(len(targets) - 1):
        _adjust_cut(assigned[index], assigned[index + 1], targets[index].text, targets[index + 1].text)
    if len(targets) == 1 and assigned[0] and sum(len(word.text) for word in rest) <= MAX_STRAY:
        return [list(source.words)], []
    return assigned, rest


def _adjust_cut(left: list[Word], right: list[Word], left_text: str, right_text: str) -> None:
    """Move words between two neighbouring lines until they best match those lines' texts.

    Position is not enough: in a file without word boxes, the boxes are estimates.
    """
    if not (left_text and right_text) or is_right_to_left(left_text):
        return
    words = left + right

    def errors(cut: int) -> tuple[int, int]:
        before, after = (" ".join(word.text for word in part) for part in (words[:cut], words[cut:]))
        edits = Levenshtein.distance(before, left_text) + Levenshtein.distance(after, right_text)
        return edits, abs(cut - len(left))

    first, last = max(len(left) - MAX_CUT_SHIFT, 0), min(len(left) + MAX_CUT_SHIFT, len(words))
    cut = min(range(first, last + 1), key=errors)
    left[:], right[:] = words[:cut], words[cut:]


def _in_order(runs: list[list[Word]]) -> list[Word]:
    """Join the pieces of a line. Of two that lie on top of each other, the longer is kept."""
    kept: list[tuple[Box, list[Word]]] = []
    for run in sorted(runs, key=lambda run: -sum(len(word.text) for word in run)):
        box = union(word.box for word in run) or Box(0, 0, 0, 0)
        if all(x_overlap(box, other) <= MAX_PIECE_OVERLAP * box.width for other, _ in kept):
            kept.append((box, run))
    backwards = bool(kept) and is_right_to_left(kept[0][1][0].text)
    return [word for _, run in sorted(kept, key=lambda item: item[0].left, reverse=backwards) for word in run]
