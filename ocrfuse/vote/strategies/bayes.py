"""The product of the engines' probabilities, which takes their errors to be independent."""

import math
from collections.abc import Sequence

from ocrfuse.vote.base import Ballot, Strategy, candidates
from ocrfuse.vote.hooks import hookimpl

# The chance of the truth being what an engine gave no chance. Without it, any engine has a veto.
BLUNDER = 0.01


class Bayes(Strategy):
    name = "bayes"

    def score(self, ballots: Sequence[Ballot]) -> dict[str, float]:
        logs = {
            candidate: sum(b.weight * math.log(b.choices.get(candidate, 0) + BLUNDER) for b in ballots)
            for candidate in candidates(ballots)
        }
        best = max(logs.values())
        return {candidate: math.exp(log - best) for candidate, log in logs.items()}


@hookimpl
def ocrfuse_strategies() -> list[type[Strategy]]:
    return [Bayes]
