"""Each engine votes for its first choice."""

from collections.abc import Sequence

from ocrfuse.vote.base import Ballot, Strategy, candidates
from ocrfuse.vote.hooks import hookimpl


class Majority(Strategy):
    name = "majority"

    def score(self, ballots: Sequence[Ballot]) -> dict[str, float]:
        return {
            candidate: sum(ballot.weight for ballot in ballots if next(iter(ballot.choices)) == candidate)
            for candidate in candidates(ballots)
        }


@hookimpl
def ocrfuse_strategies() -> list[type[Strategy]]:
    return [Majority]
