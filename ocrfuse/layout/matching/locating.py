"""Finds where each of a layout's lines is in a text that has no coordinates, in whatever order.

The method is that of Belaïd and others, section 10.5. An index of short substrings (seeds) replaces
their suffix tree. Lines that occur once are placed first, and the others next to their neighbours.
"""

import heapq
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

from rapidfuzz.distance import Levenshtein

from ocrfuse.model import Box
from ocrfuse.model.geometry import y_overlap

# In characters.
SEED = 5  # long enough to be rare, and short enough to fall between two errors
SEEDED_LINE = 3 * SEED  # shorter lines have too few seeds to be placed by them alone
MIN_SLACK = 3  # how far the ends of a match may move from where its seeds put them
CHARACTERS_PER_SLACK = 10  # they may move one more for every so many in the line

# In edits.
TAKEN_COST = 2  # for each character that another line already has
CUT_WORD_COST = 1.5  # for an end inside a word; more than dropping a letter
CUT_AT_HYPHEN_COST = 0.6  # the same where the line ends in a hyphen, so that a cut is expected
MAX_ERRORS = 0.45  # for each character of the line; with more, it is other text
CLEAR_LEAD = 3  # over the next best place, for a line to be placed without its neighbours

# The similarity of a line and all the text between two others: anywhere, and next to its neighbour.
ALIKE, ALIKE_IF_BESIDE = 0.6, 0.5

MAX_OCCURRENCES = 40  # a seed that occurs more often says nothing of where a line is
MAX_STARTS = 3  # places that are tried for each line
_TAKEN = "\0"  # replaces the characters that have been assigned
_GAP = re.compile(r"(?=[^\0]) *([^\0]*[^\0 ])? *")
# Leaders, blanks to fill in and rules, which everyone writes at another length.
_FILLER = re.compile(r" ?(?:[._·*=-] ?){3,}")

Span = tuple[int, int]
_Fit = tuple[float, Span]


def locate(lines: Sequence[str], boxes: Sequence[Box | None], text: str) -> dict[int, Span]:
    """By line, its own stretch of the text. The boxes, where known, tell which lines share a row."""
    places = list(range(len(text)))
    for filler in reversed(list(_FILLER.finditer(text))):
        del places[filler.start() + 1 : filler.end()]
    plain = [_FILLER.sub(" ", line).strip() for line in lines]
    search = _Search(plain, _FILLER.sub(" ", text), neighbours(plain, boxes))
    longest_first = sorted(range(len(lines)), key=lambda index: -len(plain[index]))
    for index in longest_first:
        if len(plain[index]) >= SEEDED_LINE and (fits := search.by_seeds(index)):
            (cost, (start, end)), *others = fits
            if all(other >= cost + CLEAR_LEAD or max(a, start) < min(b, end) for other, (a, b) in others):
                search.claim(index, (start, end))
    search.grow(list(search.spans))
    for index in longest_first:
        if index not in search.spans and (fits := search.by_seeds(index, at_ends=True)):
            search.claim(index, fits[0][1])
            search.grow([index])
    search.fill_gaps()
    spans = {}
    for index, (start, end) in search.spans.items():
        start, end = places[start], places[end - 1] + 1
        # A line takes its own leader with it.
        if _FILLER.match(lines[index][::-1]) and (leader := _FILLER.match(text, end)):
            end = leader.end() - leader[0].endswith(" ")
        spans[index] = start, end
    return spans


def neighbours(lines: Sequence[str], boxes: Sequence[Box | None]) -> set[tuple[int, int]]:
    """Pairs of lines of which a text may have the second next: in the layout's order, or along a row."""
    read = [index for index, line in enumerate(lines) if line]
    pairs = set(pairwise(read))
    placed = sorted((box.left, index, box) for index in read if (box := boxes[index]))
    for rank, (_, index, box) in enumerate(placed):
        for left, other, beside in placed[rank + 1 :]:
            if left > box.right - box.height and 2 * y_overlap(box, beside) > min(box.height, beside.height):
                pairs.add((index, other))
                break
    return pairs


class _Search:
    def __init__(self, lines: Sequence[str], text: str, pairs: Iterable[tuple[int, int]]) -> None:
        self._lines, self._free = lines, list(text)
        self.spans: dict[int, Span] = {}
        self._seeds: dict[str, list[int]] = {}
        for start in range(len(text) - SEED + 1):
            self._seeds.setdefault(text[start : start + SEED], []).append(start)
        self._beside: dict[int, list[tuple[int, bool]]] = {}  # by line: a neighbour, and whether it follows
        for first, second in sorted(pairs):
            self._beside.setdefault(first, []).append((second, True))
            self._beside.setdefault(second, []).append((first, False))

    def claim(self, index: int, span: Span) -> None:
        self.spans[index] = start, end = span
        self._free[start:end] = _TAKEN * (end - start)

    def by_seeds(self, index: int, *, at_ends: bool = False) -> list[_Fit]:
        """The line's good places, the best first. `at_ends` also tries a first or last line at the text's."""
        line, votes = self._lines[index], Counter[int]()
        for offset in range(len(line) - SEED + 1):
            if len(places := self._seeds.get(line[offset : offset + SEED], ())) <= MAX_OCCURRENCES:
                votes.update(place - offset for place in places if self._free[place] != _TAKEN)
        starts: list[int] = []
        for start, _ in votes.most_common():
            if len(starts) < MAX_STARTS and all(abs(start - other) > MIN_SLACK for other in starts):
                starts.append(start)
        if at_ends and line:
            starts += [0] * (index == 0) + [len(self._free) - len(line)] * (index == len(self._lines) - 1)
        return sorted(fit for start in starts if (fit := _fit(line, self._free, start)))

    def grow(self, placed: Iterable[int]) -> None:
        """Place the neighbours of these lines, and theirs in turn: always the best fit next."""
        queue: list[tuple[float, int, int, Span]] = []

        def offer(index: int, start: int) -> None:
            if index not in self.spans and (fit := _fit(self._lines[index], self._free, start)):
                heapq.heappush(queue, (fit[0] / len(self._lines[index]), index, start, fit[1]))

        def offer_neighbours(index: int) -> None:
            start, end = self.spans[index]
            for other, follows in self._beside.get(index, ()):
                offer(other, end + 1 if follows else start - 1 - len(self._lines[other]))

        for index in placed:
            offer_neighbours(index)
        while queue:
            _, index, start, span = heapq.heappop(queue)
            if _TAKEN in self._free[slice(*span)]:
                offer(index, start)
            elif index not in self.spans:
                self.claim(index, span)
                offer_neighbours(index)

    def fill_gaps(self) -> None:
        """A line that is too garbled to be searched for may still be like all that is left between two."""
        ends = {end: index for index, (_, end) in self.spans.items()}
        starts = {start: index for index, (start, _) in self.spans.items()}
        unplaced = [index for index, line in enumerate(self._lines) if line and index not in self.spans]
        options = []
        for gap in _GAP.finditer("".join(self._free)):
            sides = ends.get(gap.start()), starts.get(gap.end())
            near = {other for side in sides if side is not None for other, _ in self._beside.get(side, ())}
            for index in unplaced if gap[1] else ():
                least = ALIKE_IF_BESIDE if index in near else ALIKE if len(gap[1]) > 2 * SEED else 1
                likeness = Levenshtein.normalized_similarity(self._lines[index], gap[1], score_cutoff=least)
                if likeness and least < 1:
                    options.append((-likeness, index, gap.span(1)))
        for _, index, span in sorted(options):
            if index not in self.spans and self._free[span[0]] != _TAKEN:
                self.claim(index, span)


def _fit(line: str, free: list[str], start: int) -> _Fit | None:
    """The cost and span of the line's best match near `start`, if it is good. Ends between words win."""
    slack = MIN_SLACK + len(line) // CHARACTERS_PER_SLACK
    low = min(max(start - slack, 0), len(free))
    window = "".join(free[low : max(start + len(line) + slack + 1, 0)])
    wanted = line.rstrip("-") or line

    def cost(left: int, right: int) -> float:
        piece = window[left:right]
        cuts = (
            at
            for at in (left, right)
            if 0 < low + at < len(free) and not {" ", _TAKEN} & {free[low + at - 1], free[low + at]}
        )
        edits = min(Levenshtein.distance(wanted, piece), Levenshtein.distance(line, piece))
        return (
            edits
            + TAKEN_COST * piece.count(_TAKEN)
            + sum(CUT_AT_HYPHEN_COST if at == right and wanted != line else CUT_WORD_COST for at in cuts)
        )

    right = max(min(start - low + len(line), len(window)), 0)
    left = min(range(min(2 * slack, len(window)) + 1), key=lambda left: cost(left, right))
    right = min(range(max(right - 2 * slack, left), len(window) + 1), key=lambda right: cost(left, right))
    piece = window[left:right]
    if _TAKEN in piece or not piece.strip() or cost(left, right) > MAX_ERRORS * len(line):
        return None
    return cost(left, right), (
        low + left + len(piece) - len(piece.lstrip()),
        low + left + len(piece.rstrip()),
    )
