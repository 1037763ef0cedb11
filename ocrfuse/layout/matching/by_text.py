"""Assigns text that has no coordinates to a layout's lines, by the long substrings that they share.

The method is that of Belaïd and others, section 10.5. An index of short substrings (seeds) replaces
their suffix tree, and lets the lines come in any order.
"""

from collections import Counter
from collections.abc import Sequence

from rapidfuzz.distance import Levenshtein

from ocrfuse.layout.matching.by_geometry import Match
from ocrfuse.layout.matching.glyphs import glyphs_of
from ocrfuse.model import Glyph, Line, Word
from ocrfuse.model.conventions import compared
from ocrfuse.model.text import HYPHENS

# In characters.
SEED = 5  # long enough to be rare, and short enough to fall between two errors
LONG_LINE = 3 * SEED  # shorter lines have too few seeds to be placed by them alone
MIN_SLACK = 3  # how far the ends of a match may move from where its seeds put them
CHARACTERS_PER_SLACK = 10  # they may move one more for every so many in the line
MIN_LEFT_OVER = 12  # shorter unmatched text is noise, not a line that the layout missed

# In edits.
TAKEN_COST = 2  # for each character that another line already has
CUT_WORD_COST = 1.5  # for an end inside a word; more than dropping a letter
CUT_AT_HYPHEN_COST = 0.6  # the same where the line ends in a hyphen, so that a cut is expected
MAX_ERRORS = 0.45  # for each character of the line; with more, it is other text

MAX_OCCURRENCES = 40  # a seed that occurs more often says nothing of where a line is
MAX_STARTS = 3  # places that are tried for each line
_TAKEN = "\0"  # replaces the characters that have been assigned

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
        if len(lines[index]) >= LONG_LINE:
            claim(index, _likely_starts(lines[index], seeds, free))
    # A short or damaged line is looked for next to its neighbours first.
    for index, line in enumerate(lines):
        if line and index not in spans:
            after = [spans[index - 1][1] + 1] if index - 1 in spans else [0] if index == 0 else []
            before = [spans[index + 1][0] - 1 - len(line)] if index + 1 in spans else []
            claim(index, [*after, *before, *_likely_starts(line, seeds, free)])
    matched = [_cut(glyphs, spans[index], line) if index in spans else [] for index, line in enumerate(lines)]
    return Match(matched, _left_over(glyphs, free, spans))


def _letter(glyph: Glyph) -> str:
    return compared(glyph.text)[:1] or " "


def _likely_starts(line: str, seeds: dict[str, list[int]], free: list[str]) -> list[int]:
    votes: Counter[int] = Counter()
    for offset in range(len(line) - SEED + 1):
        if len(places := seeds.get(line[offset : offset + SEED], ())) <= MAX_OCCURRENCES:
            votes.update(place - offset for place in places if free[place] != _TAKEN)
    return [start for start, _ in votes.most_common(MAX_STARTS)]


def _fit(line: str, free: list[str], start: int) -> tuple[int, Span] | None:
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
            if 0 < at < len(window) and not {" ", _TAKEN} & set(window[at - 1 : at + 1])
        )
        edits = min(Levenshtein.distance(wanted, piece), Levenshtein.distance(line, piece))
        return (
            edits
            + TAKEN_COST * piece.count(_TAKEN)
            + sum(CUT_AT_HYPHEN_COST if at == right and wanted != line else CUT_WORD_COST for at in cuts)
        )

    right = min(start - low + len(line), len(window))
    left = min(range(min(2 * slack, len(window)) + 1), key=lambda left: cost(left, right))
    right = min(range(max(right - 2 * slack, left), len(window) + 1), key=lambda right: cost(left, right))
    piece = window[left:right]
    if _TAKEN in piece or not piece.strip() or cost(left, right) > MAX_ERRORS * len(line):
        return None
    return round(cost(left, right)), (low + left, low + right)


def _cut(glyphs: list[Glyph], span: Span, line: str) -> list[Glyph]:
    """The span's glyphs. Running text has no line-end hyphens, so the layout's own is put back."""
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
