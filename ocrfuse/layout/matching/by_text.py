"""Deals text with no geometry out to lines, by the long substrings that they share (Belaïd and others, 10.5).

An index of short substrings stands in for the paper's suffix tree, and lets lines come in any order.
"""

from collections import Counter
from collections.abc import Sequence

from rapidfuzz.distance import Levenshtein

from ocrfuse.layout.matching.by_geometry import Match
from ocrfuse.layout.matching.glyphs import glyphs_of
from ocrfuse.model import Glyph, Line, Word
from ocrfuse.model.conventions import compared
from ocrfuse.model.text import HYPHENS

SEED = 5
COMMON = 40  # a substring that occurs more often says nothing of where a line is
MAX_ERRORS = 0.45
MIN_LEFT_OVER = 12
_TAKEN = "\0"

Span = tuple[int, int]


def match_by_text(targets: Sequence[Line], sources: Sequence[Line]) -> Match:
    glyphs = glyphs_of([word for line in sources for word in line.words])
    free = [_letter(glyph) for glyph in glyphs]
    text = "".join(free)
    seeds: dict[str, list[int]] = {}
    for start in range(len(text) - SEED + 1):
        seeds.setdefault(text[start : start + SEED], []).append(start)
    lines = ["".join(map(_letter, glyphs_of(line.words))) for line in targets]
    spans: dict[int, Span] = {}

    def claim(index: int, starts: Sequence[int]) -> None:
        found = [fit for start in starts if (fit := _fit(lines[index], free, start))]
        if found:
            _, (start, end) = min(found, key=lambda fit: fit[0])
            spans[index] = start, end
            free[start:end] = _TAKEN * (end - start)

    for index in sorted(range(len(lines)), key=lambda index: -len(lines[index])):
        if len(lines[index]) >= 3 * SEED:
            claim(index, _likely_starts(lines[index], seeds, free))
    # A short or damaged line is looked for next to its neighbours first.
    for index, line in enumerate(lines):
        if line and index not in spans:
            after = [spans[index - 1][1] + 1] if index - 1 in spans else [0] if index == 0 else []
            before = [spans[index + 1][0] - 1 - len(line)] if index + 1 in spans else []
            claim(index, [*after, *before, *_likely_starts(line, seeds, free)])
    dealt = [_cut(glyphs, spans[index], line) if index in spans else [] for index, line in enumerate(lines)]
    return Match(dealt, _left_over(glyphs, free, spans))


def _letter(glyph: Glyph) -> str:
    return compared(glyph.text)[:1] or " "


def _likely_starts(line: str, seeds: dict[str, list[int]], free: list[str]) -> list[int]:
    votes: Counter[int] = Counter()
    for offset in range(len(line) - SEED + 1):
        if len(places := seeds.get(line[offset : offset + SEED], ())) <= COMMON:
            votes.update(place - offset for place in places if free[place] != _TAKEN)
    return [start for start, _ in votes.most_common(3)]


def _fit(line: str, free: list[str], start: int) -> tuple[int, Span] | None:
    """Move each end of the stretch at `start` to where the fewest edits remain, by choice between words."""
    slack = 3 + len(line) // 10
    low = min(max(start - slack, 0), len(free))
    window = "".join(free[low : max(start + len(line) + slack + 1, 0)])
    wanted = line.rstrip("-") or line

    def cost(left: int, right: int) -> float:
        piece = window[left:right]
        cuts = (
            at
            for at in (left, right)
            if 0 < at < len(window) and not {" ", _TAKEN} & set(window[at - 1 : at + 1])
        )
        edits = min(Levenshtein.distance(wanted, piece), Levenshtein.distance(line, piece))
        return (
            edits
            + 2 * piece.count(_TAKEN)
            + sum(0.6 if at == right and wanted != line else 1.5 for at in cuts)
        )

    right = min(start - low + len(line), len(window))
    left = min(range(min(2 * slack, len(window)) + 1), key=lambda left: cost(left, right))
    right = min(range(max(right - 2 * slack, left), len(window) + 1), key=lambda right: cost(left, right))
    piece = window[left:right]
    if _TAKEN in piece or not piece.strip() or cost(left, right) > MAX_ERRORS * len(line):
        return None
    return round(cost(left, right)), (low + left, low + right)


def _cut(glyphs: list[Glyph], span: Span, line: str) -> list[Glyph]:
    """Text in paragraphs has lost the hyphens of its broken words: that is no vote against them."""
    piece, following = glyphs[slice(*span)], glyphs[span[1] : span[1] + 1]
    if line.endswith("-") and piece[-1].text not in HYPHENS + " " and following and following[0].text != " ":
        return [*piece, Glyph("-")]
    return piece


def _left_over(glyphs: list[Glyph], free: list[str], spans: dict[int, Span]) -> list[tuple[Line, int | None]]:
    ending_at = {end: index for index, (_, end) in spans.items()}
    rest, start = [], 0
    for stretch in "".join(free).split(_TAKEN):
        if len(stretch.strip()) >= MIN_LEFT_OVER:
            text = "".join(glyph.text for glyph in glyphs[start : start + len(stretch)])
            rest.append((Line([Word(word) for word in text.split()]), ending_at.get(start)))
        start += len(stretch) + 1
    return rest
