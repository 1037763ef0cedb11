"""The weighted mean of the engines' probabilities."""

from collections.abc import Sequence

from ocrfuse.vote.base import Ballot, Strategy, candidates
from ocrfuse.vote.hooks import hookimpl


class Average(Strategy):
    name = "average"

    def score(self, ballots: Sequence[Ballot]) -> dict[str, float]:
        total = sum(ballot.weight for ballot in ballots)
        return {
            candidate: sum(ballot.weight * ballot.choices.get(candidate, 0) for ballot in ballots) / total
            for candidate in candidates(ballots)
        }


@hookimpl
def ocrfuse_strategies() -> list[type[Strategy]]:
    return [Average]
