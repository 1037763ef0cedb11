"""A character language model: n-grams, each order smoothed with the one below."""

import math
from collections import Counter
from collections.abc import Mapping

_PRIOR = 4.0  # a context must be seen about this often before it outweighs the shorter one
_UNSEEN = 0.002


def count_ngrams(text: str, order: int) -> dict[str, int]:
    longest = Counter(map("".join, zip(*(text[start:] for start in range(order)), strict=False)))
    counts = dict(longest)
    for gram, count in longest.items():
        for size in range(order):
            counts[gram[:size]] = counts.get(gram[:size], 0) + count
    return counts


class Ngrams:
    def __init__(self, counts: Mapping[str, int], order: int) -> None:
        self._counts, self._order = counts, order
        self._costs: dict[str, float] = {}

    def cost(self, text: str) -> float:
        """-log10 of the probability of `text` after its first character."""
        total, costs, order = 0.0, self._costs, self._order
        for end in range(2, len(text) + 1):
            gram = text[end - order if end > order else 0 : end]
            if (cost := costs.get(gram)) is None:
                cost = costs[gram] = -math.log10(self._probability(gram))
            total += cost
        return total

    def _probability(self, gram: str) -> float:
        lower = self._probability(gram[1:]) if len(gram) > 1 else _UNSEEN
        return (self._counts.get(gram, 0) + _PRIOR * lower) / (self._counts.get(gram[:-1], 0) + _PRIOR)
