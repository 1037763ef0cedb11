"""Dempster's rule. What an engine does not give to a candidate is ignorance, not a vote against it."""

import math
from collections.abc import Sequence

from ocrfuse.vote.base import Ballot, Strategy, candidates
from ocrfuse.vote.hooks import hookimpl

# Discounts each engine, so that two which are sure and disagree leave something to combine.
TRUST = 0.95


class DempsterShafer(Strategy):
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
    return [DempsterShafer]
