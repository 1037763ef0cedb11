"""The classical rules of combination, which learn nothing."""

import math
from collections.abc import Sequence

from ocrfuse.engines.hooks import hookimpl
from ocrfuse.vote.base import Ballot, Strategy

# The chance of the truth being what an engine gave no chance. Without it, any engine has a veto in `Bayes`.
BLUNDER = 0.01
# Dempster's rule discounts each engine, so that two which are sure and disagree leave something to combine.
TRUST = 0.95


def candidates(ballots: Sequence[Ballot]) -> list[str]:
    return sorted({candidate for ballot in ballots for candidate in ballot.choices})


class Majority(Strategy):
    """Each engine votes for its first choice."""

    name = "majority"

    def score(self, ballots: Sequence[Ballot]) -> dict[str, float]:
        return {
            candidate: sum(ballot.weight for ballot in ballots if next(iter(ballot.choices)) == candidate)
            for candidate in candidates(ballots)
        }


class Borda(Strategy):
    """A candidate gets a point for each other candidate that an engine ranks below it, or does not list."""

    name = "borda"

    def score(self, ballots: Sequence[Ballot]) -> dict[str, float]:
        scores = dict.fromkeys(candidates(ballots), 0.0)
        for ballot in ballots:
            for rank, candidate in enumerate(ballot.choices, start=1):
                scores[candidate] += ballot.weight * (len(scores) - rank)
        return scores


class Average(Strategy):
    """The weighted mean of the engines' probabilities."""

    name = "average"

    def score(self, ballots: Sequence[Ballot]) -> dict[str, float]:
        total = sum(ballot.weight for ballot in ballots)
        return {
            candidate: sum(ballot.weight * ballot.choices.get(candidate, 0) for ballot in ballots) / total
            for candidate in candidates(ballots)
        }


class Bayes(Strategy):
    """The product of the engines' probabilities, which takes their errors to be independent."""

    name = "bayes"

    def score(self, ballots: Sequence[Ballot]) -> dict[str, float]:
        logs = {
            candidate: sum(b.weight * math.log(b.choices.get(candidate, 0) + BLUNDER) for b in ballots)
            for candidate in candidates(ballots)
        }
        best = max(logs.values())
        return {candidate: math.exp(log - best) for candidate, log in logs.items()}


class DempsterShafer(Strategy):
    """Dempster's rule. What an engine does not give to a candidate is ignorance, not a vote against it."""

    name = "dempster-shafer"

    def score(self, ballots: Sequence[Ballot]) -> dict[str, float]:
        # With mass on single candidates and on "any", the rule reduces to two products.
        ignorance = [1 - TRUST * min(sum(ballot.choices.values()), 1) for ballot in ballots]
        pairs = list(zip(ballots, ignorance, strict=True))
        undecided = math.prod(unknown**ballot.weight for ballot, unknown in pairs)
        return {
            candidate: math.prod(
                (TRUST * b.choices.get(candidate, 0) + unknown) ** b.weight for b, unknown in pairs
            )
            - undecided
            for candidate in candidates(ballots)
        }


@hookimpl
def ocrfuse_strategies() -> list[type[Strategy]]:
    return [Majority, Borda, Average, Bayes, DempsterShafer]
