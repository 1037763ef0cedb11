"""Finds the stretch of the truth that each output line is a reading of, whatever the lines' order.

The surest matches claim their stretch first, so a short or garbled line chooses only among what
is left. An index of n-grams keeps each search local.
"""

import re
from collections import Counter, defaultdict

from rapidfuzz import fuzz, process
from rapidfuzz.distance import Levenshtein

from ocrfuse.quality.evaluation.transcript import Span

_TAKEN = "\0"
_FREE_STRETCH = re.compile(r"[^\0 ](?:[^\0]*[^\0 ])?")
_GRAM = 4
_MOST_OCCURRENCES = 12  # a commoner n-gram says little about where a line is
_CANDIDATES = 4
_LONG_LINE = 20
# Similarities, from 0 to 100. Unrelated lines of one language reach about 45.
_SURE = 85
_CLOSE = 75
_LIKELY = 55
_HALF = 50


def place(lines: list[str], truth: str, truth_lines: list[Span]) -> list[Span | None]:
    """Give each line a stretch of the truth that overlaps no other, or None."""
    placer = _LinePlacer(lines, truth)
    placer.place_identical(truth_lines)
    placer.place_similar(_SURE, shortest=_LONG_LINE)
    placer.place_similar(_LIKELY, shortest=_LONG_LINE)
    placer.place_in_whole_gaps(truth_lines, _CLOSE)
    placer.place_similar(_LIKELY, shortest=1)
    placer.place_in_whole_gaps(truth_lines, _HALF)
    placer.place_between_neighbours()
    return placer.spans


class _LinePlacer:
    def __init__(self, lines: list[str], truth: str) -> None:
        self.lines = lines
        self.spans: list[Span | None] = [None] * len(lines)
        self.free = list(truth)

    def place_identical(self, truth_lines: list[Span]) -> None:
        unused = defaultdict(list)
        for span in reversed(truth_lines):
            unused[self._text(*span)].append(span)
        for number, line in enumerate(self.lines):
            if unused[line]:
                self._claim(number, unused[line].pop())

    def place_similar(self, cutoff: float, shortest: int) -> None:
        numbers = [number for number in self._unplaced() if len(self.lines[number]) >= shortest]
        index = self._index() if numbers else {}
        for number in numbers:
            line = self.lines[number]
            # Short lines match by chance, so they must match better.
            needed = max(cutoff, 100 - 3 * len(line))
            # On a tie the first wins, and that is the place beside the line's neighbours.
            starts = dict.fromkeys([*self._beside_neighbours(number), *_likely_starts(line, index)])
            matches = [match for start in starts if (match := self._match(line, start, needed))]
            if matches:
                _, window = max(matches, key=lambda match: match[0])
                if span := self._trim(line, window):
                    self._claim(number, span)

    def place_in_whole_gaps(self, truth_lines: list[Span], cutoff: float) -> None:
        """A misread short line shares no n-gram with its truth, but it resembles the gap that it left."""
        gaps = {gap: self._text(*gap) for line in truth_lines for gap in self._gaps(*line)}
        for number in self._unplaced():
            if found := process.extractOne(self.lines[number], gaps, scorer=fuzz.ratio, score_cutoff=cutoff):
                self._claim(number, found[2])
                del gaps[found[2]]

    def place_between_neighbours(self) -> None:
        """A line garbled past recognition is a misreading still, if its neighbour left room for it."""
        for number in sorted(self._unplaced()):
            size = len(self.lines[number])
            for start in self._beside_neighbours(number):
                gaps = [gap for gap in self._gaps(start, start + size) if 2 * (gap.end - gap.start) >= size]
                if gaps:
                    self._claim(number, self._whole_words(*gaps[0]))
                    break

    def _unplaced(self) -> list[int]:
        numbers = [number for number, span in enumerate(self.spans) if span is None]
        return sorted(numbers, key=lambda number: -len(self.lines[number]))

    def _claim(self, number: int, span: Span) -> None:
        self.spans[number] = span
        self.free[span.start : span.end] = _TAKEN * (span.end - span.start)

    def _text(self, start: int, end: int) -> str:
        """What is free in a range. Past the truth's ends lie spaces, as around any word."""
        if 0 <= start <= end <= len(self.free):
            return "".join(self.free[start:end])
        inside = "".join(self.free[max(start, 0) : max(end, 0)])
        return (" " * -min(start, 0) + inside).ljust(end - start)[: end - start]

    def _gaps(self, start: int, end: int) -> list[Span]:
        found = _FREE_STRETCH.finditer(self._text(start, end))
        return [Span(start + match.start(), start + match.end()) for match in found]

    def _index(self) -> dict[str, list[int]]:
        index = defaultdict(list)
        for gap in self._gaps(0, len(self.free)):
            for offset, gram in enumerate(_grams(self._text(*gap))):
                index[gram].append(gap.start + offset)
        return {gram: places for gram, places in index.items() if len(places) <= _MOST_OCCURRENCES}

    def _beside_neighbours(self, number: int) -> list[int]:
        """Where the line starts if it is in order with the line before it, or with the one after."""
        before = self.spans[number - 1] if number else Span(-1, -1)
        after = self.spans[number + 1] if number + 1 < len(self.spans) else Span(len(self.free) + 1, 0)
        starts = [before.end + 1] if before else []
        return starts + ([after.start - 1 - len(self.lines[number])] if after else [])

    def _match(self, line: str, start: int, cutoff: float) -> tuple[float, Span] | None:
        slack = 2 + len(line) // 8
        window = self._text(start - slack, start + len(line) + slack)
        # The spaces make a line prefer whole words.
        found = fuzz.partial_ratio_alignment(f" {line} ", window, score_cutoff=cutoff)
        if found is None:
            return None
        return found.score, Span(start - slack + found.dest_start, start - slack + found.dest_end)

    def _trim(self, line: str, window: Span) -> Span | None:
        """Narrow a window to the words that the line shares with it, within one gap."""
        gaps = self._gaps(*window)
        if not gaps:
            return None
        gap = max(gaps, key=lambda gap: fuzz.ratio(line, self._text(*gap)))
        blocks = Levenshtein.editops(self._text(*gap), line).as_matching_blocks()[:-1]
        blocks = [block for block in blocks if block.size >= _GRAM] or blocks
        if not blocks:
            return None
        shared = self._gaps(gap.start + blocks[0].a, gap.start + blocks[-1].a + blocks[-1].size)
        return self._whole_words(*shared[0]) if shared else None

    def _whole_words(self, start: int, end: int) -> Span:
        # The reach is bounded for scripts without spaces, and for a word that the next line ends.
        before = re.split("[ \0]", self._text(start - _GRAM, start))
        after = re.split("[ \0]", self._text(end, end + _GRAM))
        return Span(start - len(before[-1]) * (len(before) > 1), end + len(after[0]) * (len(after) > 1))


def _grams(text: str) -> list[str]:
    padded = f" {text} "
    return [padded[offset : offset + _GRAM] for offset in range(len(padded) - _GRAM + 1)]


def _likely_starts(line: str, index: dict[str, list[int]]) -> list[int]:
    votes = Counter(
        [place - offset for offset, gram in enumerate(_grams(line)) for place in index.get(gram, ())]
    )
    best = votes.most_common(_CANDIDATES)
    return [start for start, count in best if 2 * count >= best[0][1]]
