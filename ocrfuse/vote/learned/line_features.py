"""The evidence on whether more engines would change a line."""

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
from ocrfuse.vote.learned.features import Row
from ocrfuse.vote.learned.lexicon import Lexicon, Plausibility, tokens

LETTER_ROWS = 0.3, 0.7  # of a line's image; other lines do not reach between them
_KINDS = {"": "gaps", "Z": "spaces", "L": "letters", "N": "figures", "P": "signs"}  # by Unicode's categories


class Difference(NamedTuple):
    """A place where a second reading departs from the first."""

    position: int  # in the first
    first_doubt: float
    second_doubt: float


def first_features(
    readings: Sequence[Sequence[Glyph]], images: Sequence[LineInk], lexicon: Lexicon
) -> list[Row]:
    """From the first engine's reading of each line of a page."""
    texts = ["".join([compared(glyph.text) for glyph in glyphs]) for glyphs in readings]
    vocabulary = Counter(tokens(" ".join(texts)))
    size = sum(map(len, texts)) + 1
    doubts = [sum(map(_doubt, glyphs)) for glyphs in readings]
    # A word that recurs is known.
    words = [[lexicon.judge(token) for token in tokens(text) if vocabulary[token] < 2] for text in texts]
    of_page = {
        "page.doubt": _level(20 * sum(doubts) / size),
        "page.median_doubt": _level(median(doubts or [0])),
        "page.alien": _level(sum(word.alien > 0 for own in words for word in own) / size),
        "page.long_s": any(glyph.text == "ſ" for glyphs in readings for glyph in glyphs),
        "page.no_list": lexicon.empty,
    }
    return [
        _doubts(glyphs) | _characters(text, own) | _ink(glyphs, image) | of_page
        for glyphs, text, image, own in zip(readings, texts, images, words, strict=True)
    ]


def second_features(pairs: Sequence[tuple[Sequence[Glyph], Sequence[Glyph]]], second: Voter) -> list[Row]:
    """From the first and the latest reading of those lines of a page that have both."""
    found = [differences(*pair, second) for pair in pairs]
    rate = sum(map(len, found)) / (sum(len(first) for first, _ in pairs) + 1)
    return [
        {
            "second.present": 1,
            "second.differs": bool(places),
            "second.differences": math.log1p(len(places)),
            "second.first_doubt": _level(sum(place.first_doubt for place in places)),
            "second.surer": _level(sum(place.first_doubt * (1 - place.second_doubt) for place in places)),
            "second.least_doubt": _level(min((place.second_doubt for place in places), default=0)),
            "second.doubt": _level(sum(map(_doubt, latest))),
            "second.page_differences": _level(rate),
        }
        for places, (_, latest) in zip(found, pairs, strict=True)
    ]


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


def _doubts(glyphs: Sequence[Glyph]) -> Row:
    doubts = sorted(map(_doubt, glyphs), reverse=True) + [0.0] * 3
    sums = dict.fromkeys(_KINDS.values(), 0.0)
    for glyph in glyphs:
        sums[_KINDS.get(glyph.text and unicodedata.category(glyph.text[0])[0], "signs")] += _doubt(glyph)
    sums |= {"all": sum(doubts), "first": doubts[0], "second": doubts[1], "third": doubts[2]}
    return {f"doubt.{name}": _level(value) for name, value in sums.items()} | {
        "doubt.sum": min(sum(doubts), 3) / 2
    }


def _characters(text: str, words: Sequence[Plausibility]) -> Row:
    signs = [character for character in text if not character.isalnum() and character not in " ,."]
    return {
        "characters.length": math.log1p(len(text)) / 2 - 1,
        "characters.figures": math.log1p(sum(map(str.isdigit, text))) / 2,
        "characters.capitals": math.log1p(sum(map(str.isupper, text))) / 2,
        "characters.signs": math.log1p(len(signs)) / 2,
        "characters.rare_signs": math.log1p(sum(not sign.isascii() for sign in signs)) / 2,
        "language.unlisted": math.log1p(sum(word.unlisted > 0 for word in words)),
        "language.alien": math.log1p(sum(word.alien > 0 for word in words)),
    }


def _ink(glyphs: Sequence[Glyph], image: LineInk) -> Row:
    """An engine passes over a sign that it does not know, and may have no doubt: its ink is left."""
    height, width = image.mask.shape
    top, bottom = (round(share * height) for share in LETTER_ROWS)
    inked = np.cumsum(np.r_[0, image.mask[top:bottom].any(axis=0)]) / height
    places = sorted(
        min(max(int(glyph.box.left), 0), width) for glyph in glyphs if glyph.box and glyph.text.strip()
    )
    between = np.diff(inked[[0, *places, width]])
    amounts = {
        "ink.widest": between.max(),
        "ink.before": between[0],
        "ink.each": inked[-1] / (len(places) + 1),
    }
    return {name: min(amount, 2) for name, amount in amounts.items()}
