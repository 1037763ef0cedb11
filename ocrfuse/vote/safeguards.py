"""What holds whatever a profile has learnt: these rules correct the odds of a line's disputes."""

import math
import re
from collections.abc import Mapping, Sequence
from itertools import groupby

from ocrfuse.align.columns import Column
from ocrfuse.vote.column import Voter, unopposed
from ocrfuse.vote.learned.forms import is_address
from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.learned.page_statistics import LineView
from ocrfuse.vote.learned.shapes import shape_of

Odds = dict[str, float]  # each candidate's probability

RULE_CHANCE = 0.9  # at least, of a candidate that a rule has chosen
# Small letters between capitals, as in EDwIN, are mostly small capitals: o, s and w differ only in size.
_SMALL_CAPITALS = re.compile("AAa{1,2}A|Aa{1,2}AA|AAaa")
MIXED_CASE_PRIOR = 0.02  # how likely such a word is, beside the same in one case


def likeliest(odds: Mapping[str, float]) -> str:
    # Rounded, so that the order in which floats were added cannot break a tie.
    return max(odds, key=lambda candidate: round(odds[candidate], 5))


def apply_safeguards(
    line: LineView, posteriors: dict[int, Odds], voters: Sequence[Voter], lexicon: Lexicon
) -> None:
    for position, odds in posteriors.items():
        key = unopposed(line.columns[position], voters)
        # A letter that is foreign to the language is as often a misreading.
        if key and all(c.isascii() or not c.isalpha() or lexicon.may_hold(c) for c in key):
            _choose(odds, key)
    keys = [likeliest(posteriors[at]) if at in posteriors else key for at, key in enumerate(line.keys)]
    _close_addresses(line.columns, keys, posteriors)
    for is_word, run in groupby(range(len(keys)), key=lambda at: keys[at].isalpha() or not keys[at]):
        if is_word:
            _settle_case(list(run), keys, posteriors)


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
    for is_space, run in groupby(range(len(keys)), key=lambda at: keys[at] == " " and at not in doubted):
        positions = [] if is_space or not doubted else list(run)
        if is_address("".join(keys[at] for at in positions if at not in doubted)):
            for at in doubted.intersection(positions):
                _choose(posteriors[at], "")


def _settle_case(word: Sequence[int], keys: list[str], posteriors: dict[int, Odds]) -> None:
    """Each letter is voted on by itself, but a word's letters share their case."""
    if not _SMALL_CAPITALS.search(shape_of("".join(keys[at] for at in word))):
        return

    def chance(spelling: Sequence[str]) -> float:
        return math.prod(
            posteriors[at].get(key, 0) if at in posteriors else key == keys[at]
            for at, key in zip(word, spelling, strict=True)
        )

    mixed = [keys[at] for at in word]
    capitalised = [key.lower() if any(mixed[:index]) else key.capitalize() for index, key in enumerate(mixed)]
    best = max([key.upper() for key in mixed], capitalised, key=chance)
    if chance(best) > MIXED_CASE_PRIOR * chance(mixed):
        for at, key in zip(word, best, strict=True):
            if key != keys[at]:
                _choose(posteriors[at], key)
