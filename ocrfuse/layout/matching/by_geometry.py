"""Deals one layout's words out to another's lines by geometry and text, across splits and merges."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from statistics import median

from rapidfuzz import fuzz
from rapidfuzz.distance import Levenshtein

from ocrfuse.formats.words import is_right_to_left
from ocrfuse.layout.deskew import area, outline
from ocrfuse.layout.matching.glyphs import glyphs_of
from ocrfuse.model import Box, Glyph, Line, Word
from ocrfuse.model.geometry import centre, union, x_overlap

# In line heights.
NEAR, NEAR_IF_ALIKE, OVERHANG = 0.45, 1.0, 2.5
ALIKE = 0.7


@dataclass
class Match:
    glyphs: list[list[Glyph]]  # for each target line
    # What fits no line, each with the index of the target that its predecessor went to.
    left_over: list[tuple[Line, int | None]] = field(default_factory=list)


class _Course:
    """Where a line runs: its middle's y at each x."""

    def __init__(self, line: Line) -> None:
        self.box = line.box or Box(0, 0, 0, 0)
        self.text = line.text
        tallest = 1.5 * self.box.height
        words = sorted((*centre(w.box), w.box.height) for w in line.words if w.box and w.box.height < tallest)
        self.height = self.box.height
        points = [centre(self.box)]
        if line.polygon and len(line.baseline) > 1:
            self.height = area(*outline(line).T) / max(self.box.width, 1e-9)
            points = sorted((x, y - 0.25 * self.height) for x, y in line.baseline)
        elif len(words) > 2:
            xs, ys, heights = zip(*words, strict=True)
            self.height, half = sorted(heights)[len(words) * 3 // 4], len(words) // 2
            points = [(xs[half // 2], median(ys[:half])), (xs[(half + len(xs)) // 2], median(ys[half:]))]
        self.height = max(self.height, 1e-9)
        self._xs, self._ys = zip(*points, strict=True)

    def y_at(self, x: float) -> float:
        after = bisect_right(self._xs, x)
        if not 0 < after < len(self._xs):
            return self._ys[min(after, len(self._ys) - 1)]
        (x0, x1), (y0, y1) = self._xs[after - 1 : after + 1], self._ys[after - 1 : after + 1]
        return y0 + (y1 - y0) * (x - x0) / (x1 - x0)


def pair_lines(targets: Sequence[Line], sources: Sequence[Line]) -> list[list[int]]:
    """For each source line, the targets that it runs along, from left to right."""
    courses = [_Course(line) for line in targets]
    order = sorted(
        (index for index, line in enumerate(targets) if line.box), key=lambda i: centre(courses[i].box)[1]
    )
    middles = [centre(courses[index].box)[1] for index in order]
    pairs = []
    for source in map(_Course, sources):
        reach = 2 * source.height
        window = order[
            bisect_left(middles, source.box.top - reach) : bisect_right(middles, source.box.bottom + reach)
        ]
        costs = {
            index: _cost(source, courses[index])
            for index in window
            if x_overlap(source.box, courses[index].box) > 0
        }
        chosen: list[int] = []
        for _, index in sorted((cost, index) for index, cost in costs.items() if cost is not None):
            box = courses[index].box
            if all(
                x_overlap(box, courses[i].box) < 0.5 * min(box.width, courses[i].box.width) for i in chosen
            ):
                chosen.append(index)
        pairs.append(sorted(chosen, key=lambda index: courses[index].box.left))
    return pairs


def _cost(source: _Course, target: _Course) -> float | None:
    x = (max(source.box.left, target.box.left) + min(source.box.right, target.box.right)) / 2
    apart = abs(source.y_at(x) - target.y_at(x)) / max(source.height, target.height)
    if apart > NEAR_IF_ALIKE:
        return None
    likeness = (
        fuzz.partial_ratio(source.text, target.text) / 100
        if min(len(source.text), len(target.text)) > 5
        else 0
    )
    covered = x_overlap(source.box, target.box) / max(source.box.width, 1e-9)
    return apart - likeness - covered / 2 if apart < NEAR or likeness > ALIKE else None


def match_by_geometry(targets: Sequence[Line], sources: Sequence[Line]) -> Match:
    pieces: list[list[list[Word]]] = [[] for _ in targets]
    left_over: list[tuple[Line, int | None]] = []
    last = None
    for source, chosen in zip(sources, pair_lines(targets, sources), strict=True):
        shares, rest = _deal(source, [targets[index] for index in chosen])
        for index, share in zip(chosen, shares, strict=True):
            if share:
                pieces[index].append(share)
                last = index
        if len(rest) == len(source.words):
            left_over.append((source, last))
        elif rest:
            left_over.append(
                (replace(source, words=rest, box=union(w.box for w in rest), polygon=[], baseline=[]), last)
            )
    return Match([glyphs_of(_in_order(runs)) for runs in pieces], left_over)


def _deal(source: Line, targets: Sequence[Line]) -> tuple[list[list[Word]], list[Word]]:
    shares: list[list[Word]] = [[] for _ in targets]
    rest: list[Word] = []
    boxes = [target.box for target in targets if target.box]
    for word in source.words:
        box = word.box or source.box
        if not (boxes and box):
            rest.append(word)
            continue
        x = centre(box)[0]
        distance, nearest = min((max(b.left - x, x - b.right), index) for index, b in enumerate(boxes))
        (shares[nearest] if distance < OVERHANG * boxes[nearest].height else rest).append(word)
    for index in range(len(targets) - 1):
        _settle_border(shares[index], shares[index + 1], targets[index].text, targets[index + 1].text)
    # A stray word or two at the end of a line belong to it; more are another column's.
    if len(targets) == 1 and shares[0] and sum(len(word.text) for word in rest) < 12:
        return [list(source.words)], []
    return shares, rest


def _settle_border(left: list[Word], right: list[Word], left_text: str, right_text: str) -> None:
    """Word boxes are only estimates in a file that has lines alone, so the text places the cut."""
    if not (left_text and right_text) or is_right_to_left(left_text):
        return
    words = left + right

    def errors(cut: int) -> tuple[int, int]:
        before, after = (" ".join(word.text for word in part) for part in (words[:cut], words[cut:]))
        return Levenshtein.distance(before, left_text) + Levenshtein.distance(after, right_text), abs(
            cut - len(left)
        )

    cut = min(range(max(len(left) - 3, 0), min(len(left) + 3, len(words)) + 1), key=errors)
    left[:], right[:] = words[:cut], words[cut:]


def _in_order(runs: list[list[Word]]) -> list[Word]:
    """Join the pieces of a line. Of two that lie on top of each other, the longer is the line."""
    kept: list[tuple[Box, list[Word]]] = []
    for run in sorted(runs, key=lambda run: -sum(len(word.text) for word in run)):
        box = union(word.box for word in run) or Box(0, 0, 0, 0)
        if all(x_overlap(box, other) <= 0.6 * box.width for other, _ in kept):
            kept.append((box, run))
    backwards = bool(kept) and is_right_to_left(kept[0][1][0].text)
    return [word for _, run in sorted(kept, key=lambda item: item[0].left, reverse=backwards) for word in run]
