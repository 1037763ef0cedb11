"""What the word-level network is told about each word, besides its characters.

The network has learnt these values: after any change, train it again with `corpora.train.error_detector`.
"""

import math
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ocrfuse.engines.runtime import Floats
from ocrfuse.quality.detection.phrases import Phrases
from ocrfuse.quality.detection.word_list import WordList, runs
from ocrfuse.vote.learned.lexicon import Lexicon

FEATURES = 29
_RARE = 2.0  # a Zipf value
_PRIOR_WORDS, _PRIOR_RARE = 30, 0.05  # steadies the share of rare words in a short text


class _WordFacts(NamedTuple):
    first: str
    last: str
    rarest: str  # these three are runs of letters or digits
    rival: str  # of the rarest
    rare: bool
    features: tuple[float, ...]


class WordFeatures:
    def __init__(self, language: str, phrases: Phrases) -> None:
        self._french, self._phrases = language == "fr", phrases
        self.word_list, self._lexicon = WordList(language), Lexicon([language])
        self._facts = lru_cache(maxsize=100_000)(self._look_up)
        self._rival = lru_cache(maxsize=100_000)(self.word_list.rival)

    def of(self, words: Sequence[str]) -> Floats:
        """A row for each of the folded words of one page."""
        facts = [self._facts(word) for word in words]
        counts = Counter(fact.rarest for fact in facts)
        rare = (sum(fact.rare for fact in facts) + _PRIOR_WORDS * _PRIOR_RARE) / (len(facts) + _PRIOR_WORDS)
        edge, phrases, zipf = self._facts(""), self._phrases, self.word_list.zipf
        links = [
            (f"{left.last} {right.first}" in phrases, zipf(left.last + right.first) / 4)
            if left.last and right.first
            else (0.5, 0.0)
            for left, right in pairwise([edge, *facts, edge])
        ]
        rows = [
            (
                *fact.features,
                *link_before,
                *link_after,
                f"{before.last} {fact.rival}" in phrases,
                f"{fact.rival} {after.first}" in phrases,
                min(counts[fact.rarest] - 1, 3) / 2,
                min(counts[fact.rival], 3) / 2 if fact.rival else 0,
                math.log(rare) + 3,
                self._french,
            )
            for before, fact, after, (link_before, link_after) in zip(
                [edge, *facts], facts, [*facts[1:], edge], pairwise(links), strict=False
            )
        ]
        return np.array(rows, np.float32).reshape(len(words), FEATURES)

    def _look_up(self, word: str) -> _WordFacts:
        parts, zipf = runs(word), self.word_list.zipf
        rarest = min(parts, key=zipf, default="")
        spelt = rarest.isalpha()
        rival = self._rival(rarest) if spelt else ""
        frequency, judged = zipf(rarest), self._lexicon.judge(word)
        rare = spelt and frequency < _RARE
        features = (
            frequency / 4,
            spelt and frequency < 0.5,
            rarest in self._phrases,
            all(f"{left} {right}" in self._phrases for left, right in pairwise(parts)),
            zipf(rival) / 4,
            (zipf(rival) - frequency) / 3,
            self.word_list.best_split(rarest) / 4 if frequency < 3 else 0,
            zipf("".join(parts)) / 4 if len(parts) > 1 else 0,
            judged.spelling / (judged.letters + 1),
            judged.unlisted > 0,
            judged.alien > 0,
            math.log1p(len(word)) - 1.5,
            min(len(parts), 4) / 2,
            word[:1].isupper(),
            word.isupper(),
            any(left.islower() and right.isupper() for left, right in pairwise(word)),
            "0" in parts,
            not parts,
            "-" in word[1:-1],
        )
        return _WordFacts(*(parts[0], parts[-1]) if parts else ("", ""), rarest, rival, rare, features)
