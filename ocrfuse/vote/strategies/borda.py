"""A candidate gets a point for each other candidate that an engine ranks below it, or does not list."""

from collections.abc import Sequence

from ocrfuse.vote.base import Ballot, Strategy, candidates
from ocrfuse.vote.hooks import hookimpl


class Borda(Strategy):
    name = "borda"

    def score(self, ballots: Sequence[Ballot]) -> dict[str, float]:
        scores = dict.fromkeys(candidates(ballots), 0.0)
        for ballot in ballots:
            for rank, candidate in enumerate(ballot.choices, start=1):
                scores[candidate] += ballot.weight * (len(scores) - rank)
        return scores


@hookimpl
def ocrfuse_strategies() -> list[type[Strategy]]:
    return [Borda]
