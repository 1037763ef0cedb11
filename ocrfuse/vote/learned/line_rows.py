"""The evidence on whether more engines would change a line, as rows of numbers."""

import math
import unicodedata
from collections import Counter
from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from ocrfuse.ink.line import LineInk
from ocrfuse.model import Glyph
from ocrfuse.model.conventions import NO_SPACE_AFTER, NO_SPACE_BEFORE, compared
from ocrfuse.vote.column import Voter
from ocrfuse.vote.learned.lexicon import Lexicon, tokens
from ocrfuse.vote.learned.network import Matrix

LETTER_ROWS = 0.3, 0.7  # of a line's image; other lines do not reach between them
FIRST, SECOND = 25, 8  # features of the first reading, and of the latest one beside it


class Difference(NamedTuple):
    """A place where a second reading departs from the first."""

    position: int  # in the first
    first_doubt: float
    second_doubt: float


def first_rows(readings: Sequence[Sequence[Glyph]], images: Sequence[LineInk], lexicon: Lexicon) -> Matrix:
    """From the first engine's reading of each line of a page."""
    texts = ["".join(compared(glyph.text) for glyph in glyphs) for glyphs in readings]
    vocabulary = Counter(tokens(" ".join(texts)))
    size = sum(map(len, texts)) + 1
    doubts = [sum(map(_doubt, glyphs)) for glyphs in readings]
    unknown = [_unknown_words(text, vocabulary, lexicon) for text in texts]
    of_page = [
        _level(20 * sum(doubts) / size),
        _level(median(doubts or [0])),
        _level(sum(alien for _, alien in unknown) / size),
        any(glyph.text == "ſ" for glyphs in readings for glyph in glyphs),
        lexicon.empty,
    ]
    rows = [
        [*_doubts(glyphs), *_characters(text), *_ink(glyphs, image), *map(math.log1p, words), *of_page]
        for glyphs, text, image, words in zip(readings, texts, images, unknown, strict=True)
    ]
    return np.array(rows, np.float32).reshape(-1, FIRST)


def second_rows(pairs: Sequence[tuple[Sequence[Glyph], Sequence[Glyph]]], second: Voter) -> Matrix:
    """From the first and the latest reading of those lines of a page that have both."""
    found = [differences(*pair, second) for pair in pairs]
    rate = sum(map(len, found)) / (sum(len(first) for first, _ in pairs) + 1)
    rows = [
        [
            1,
            bool(places),
            math.log1p(len(places)),
            _level(sum(place.first_doubt for place in places)),
            _level(sum(place.first_doubt * (1 - place.second_doubt) for place in places)),
            _level(min((place.second_doubt for place in places), default=0)),
            _level(sum(map(_doubt, latest))),
            _level(rate),
        ]
        for places, (_, latest) in zip(found, pairs, strict=True)
    ]
    return np.array(rows, np.float32).reshape(-1, SECOND)


def differences(first: Sequence[Glyph], second: Sequence[Glyph], voter: Voter) -> list[Difference]:
    """`voter` made the second reading. It has no opinion on a letter that it cannot write, such as ſ."""
    ours, theirs = _spelt_out(first), _spelt_out(second)
    edits = Levenshtein.editops([key for key, _ in ours], [key for key, _ in theirs])

    def doubt_near(letters: list[tuple[str, Glyph]], at: int) -> float:
        return max((_doubt(glyph) for _, glyph in letters[max(at - 1, 0) : at + 2]), default=1)

    return [
        Difference(edit.src_pos, doubt_near(ours, edit.src_pos), doubt_near(theirs, edit.dest_pos))
        for edit in edits
        if edit.tag == "insert" or voter.can_write(ours[edit.src_pos][1].text)
    ]


def _spelt_out(glyphs: Sequence[Glyph]) -> list[tuple[str, Glyph]]:
    """The characters that the vote compares, without the spaces that the written convention drops."""
    letters = [(key, glyph) for glyph in glyphs for key in compared(glyph.text)]
    keys = [" ", *(key for key, _ in letters), " "]
    return [
        letter
        for before, letter, after in zip(keys, letters, keys[2:], strict=False)
        if letter[0] != " " or not (after in NO_SPACE_BEFORE or before in NO_SPACE_AFTER)
    ]


def _doubt(glyph: Glyph) -> float:
    return 1 - (glyph.confidence or 0)


def _level(doubt: float) -> float:
    return math.log10(doubt + 0.001) / 2 + 0.7


def _doubts(glyphs: Sequence[Glyph]) -> list[float]:
    doubts = sorted(map(_doubt, glyphs), reverse=True) + [0.0] * 3
    by_kind = dict.fromkeys(["", "Z", "L", "N", "other"], 0.0)  # by Unicode's categories
    for glyph in glyphs:
        kind = glyph.text and unicodedata.category(glyph.text[0])[0]
        by_kind[kind if kind in by_kind else "other"] += _doubt(glyph)
    return [*map(_level, (sum(doubts), *doubts[:3], *by_kind.values())), min(sum(doubts), 3) / 2]


def _characters(text: str) -> list[float]:
    signs = [character for character in text if not character.isalnum() and character not in " ,."]
    rare = [sign for sign in signs if not sign.isascii()]
    counts = sum(map(str.isdigit, text)), sum(map(str.isupper, text)), len(signs), len(rare)
    return [math.log1p(len(text)) / 2 - 1, *(math.log1p(count) / 2 for count in counts)]


def _ink(glyphs: Sequence[Glyph], image: LineInk) -> list[float]:
    """An engine passes over a sign that it does not know, and may have no doubt: its ink is left."""
    height, width = image.mask.shape
    top, bottom = (round(share * height) for share in LETTER_ROWS)
    inked = np.cumsum(np.r_[0, image.mask[top:bottom].any(axis=0)]) / height
    places = sorted(
        min(max(int(glyph.box.left), 0), width) for glyph in glyphs if glyph.box and glyph.text.strip()
    )
    between = np.diff(inked[[0, *places, width]])
    return [min(between.max(), 2), min(between[0], 2), min(inked[-1] / (len(places) + 1), 2)]


def _unknown_words(text: str, vocabulary: Counter[str], lexicon: Lexicon) -> tuple[int, int]:
    """Those in no list, and those that old spelling does not explain either. One that recurs is known."""
    judged = [lexicon.judge(token) for token in tokens(text) if vocabulary[token] < 2]
    return sum(word.unlisted > 0 for word in judged), sum(word.alien > 0 for word in judged)
