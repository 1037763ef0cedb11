"""What holds whatever a profile has learnt: these rules correct the odds of a line's disputes."""

import math
import re
from collections.abc import Mapping, Sequence
from itertools import groupby

from ocrfuse.align.columns import Column
from ocrfuse.vote.column import Voter, unopposed
from ocrfuse.vote.learned.forms import is_address
from ocrfuse.vote.learned.ink import AlignedInk
from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.learned.page_statistics import LineView
from ocrfuse.vote.learned.shapes import shape_of

Odds = dict[str, float]  # each candidate's probability

RULE_CHANCE = 0.9  # at least, of a candidate that a rule has chosen
# Small letters between capitals, as in EDwIN, are mostly small capitals: o, s and w differ only in size.
_SMALL_CAPITALS = re.compile("AAa{1,2}A|Aa{1,2}AA|AAaa")
# Old-style figures look like letters: 1 like a small capital I, and 0 like o.
_OLD_STYLE_FIGURES = re.compile(r"(?=.*\d)[\dIOilo]*[\dIO]")
_AS_FIGURES = str.maketrans("IilOo", "11100")
MIXED_PRIOR = 0.03  # how likely each odd character of such a word is, beside one of the word's own kind
_ALIKE_IN_BOTH_CASES = frozenset("cosuvwxz")
CLEAR_HEIGHT = 0.5


def likeliest(odds: Mapping[str, float]) -> str:
    # Rounded, so that the order in which floats were added cannot break a tie.
    return max(odds, key=lambda candidate: round(odds[candidate], 5))


def apply_safeguards(
    line: LineView,
    posteriors: dict[int, Odds],
    voters: Sequence[Voter],
    lexicon: Lexicon,
    ink: AlignedInk | None,
) -> None:
    for position, odds in posteriors.items():
        key = unopposed(line.columns[position], voters)
        # A letter that is foreign to the language is as often a misreading.
        if key and all(c.isascii() or not c.isalpha() or lexicon.may_hold(c) for c in key):
            _choose(odds, key)
    keys = [likeliest(posteriors[at]) if at in posteriors else key for at, key in enumerate(line.keys)]
    _close_addresses(line.columns, keys, posteriors)
    for is_word, run in groupby(range(len(keys)), key=lambda at: keys[at].isalnum() or not keys[at]):
        if not is_word or posteriors.keys().isdisjoint(word := list(run)):
            continue
        letters = [at for at in word if keys[at]]
        if len(letters) == 1 and (at := letters[0]) in posteriors:
            _settle_by_height(at, keys[at], posteriors[at], ink)
        else:
            _unmix(word, keys, posteriors)


def _choose(odds: Odds, key: str) -> None:
    if odds[key] < RULE_CHANCE:
        scale = (1 - RULE_CHANCE) / (1 - odds[key])
        odds.update({other: chance * scale for other, chance in odds.items()} | {key: RULE_CHANCE})


def _close_addresses(columns: Sequence[Column], keys: list[str], posteriors: dict[int, Odds]) -> None:
    """No space stands inside an address or a time unless most voters read it."""
    doubted = {
        at
        for at in posteriors
        if keys[at] == " " and 2 * sum(not c.key for c in columns[at] if c) >= sum(map(bool, columns[at]))
    }
    for _, run in groupby(
        range(len(keys)) if doubted else (), lambda at: keys[at] == " " and at not in doubted
    ):
        positions = list(run)
        if is_address("".join(keys[at] for at in positions if at not in doubted)):
            for at in doubted.intersection(positions):
                _choose(posteriors[at], "")


def _settle_by_height(at: int, key: str, odds: Odds, ink: AlignedInk | None) -> None:
    """A letter that stands alone has no word to show its case."""
    small, capital = key.lower(), key.upper()
    is_doubted = small in _ALIKE_IN_BOTH_CASES and {small, capital} <= odds.keys()
    if ink and is_doubted and abs(height := ink.height(at)) > CLEAR_HEIGHT:
        _choose(odds, capital if height > 0 else small)


def _unmix(word: Sequence[int], keys: list[str], posteriors: dict[int, Odds]) -> None:
    """Each character is voted on by itself, but those of a word are mostly of one kind."""
    mixed = [keys[at] for at in word]
    if _OLD_STYLE_FIGURES.fullmatch(text := "".join(mixed)):
        spellings = [[key.translate(_AS_FIGURES) for key in mixed]]
    elif _SMALL_CAPITALS.search(shape_of(text)):
        capitalised = [key.lower() if any(mixed[:at]) else key.capitalize() for at, key in enumerate(mixed)]
        spellings = [[key.upper() for key in mixed], capitalised]
    else:
        return

    def chance(spelling: Sequence[str]) -> float:
        return math.prod(
            posteriors[at].get(key, 0) if at in posteriors else key == keys[at]
            for at, key in zip(word, spelling, strict=True)
        )

    best = max(spellings, key=chance)
    odd = sum(key != other for key, other in zip(mixed, best, strict=True))
    if chance(best) > MIXED_PRIOR**odd * chance(mixed):
        for at, key in zip(word, best, strict=True):
            if key != keys[at]:
                _choose(posteriors[at], key)
