"""Puts each disputed column to a strategy."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ocrfuse.align.columns import Column, keys_of
from ocrfuse.model.text import without_accents
from ocrfuse.vote.base import Ballot, Strategy

# An accent that only some engines can write must be read at least this surely to stand unopposed.
SURE_ACCENT = 0.8


@dataclass(frozen=True)
class Voter:
    name: str
    engine: str = ""  # what kind it is, whatever name it votes under
    weight: float = 1.0
    alphabet: frozenset[str] | None = None

    def can_write(self, text: str) -> bool:
        return self.alphabet is None or text in self.alphabet or self.alphabet.issuperset(text)


def ballots_of(column: Column, voters: Sequence[Voter]) -> list[Ballot]:
    sure = sorted({cell.key for cell in column if cell and cell.confidence >= SURE_ACCENT})
    ballots = []
    for cell, voter in zip(column, voters, strict=True):
        if cell:
            unwritable = (
                key for key in sure if not voter.can_write(key) and without_accents(key) == cell.key
            )
            first = next(unwritable, cell.key)
            ballots.append(Ballot({first: cell.confidence} | cell.rivals, voter.weight))
    return ballots


def winner(scores: Mapping[str, float], ballots: Sequence[Ballot]) -> str:
    def rank(candidate: str) -> tuple[float, float, str]:
        support = sum(ballot.weight * ballot.choices.get(candidate, 0) for ballot in ballots)
        # Rounded, so that the order in which floats were added cannot break a tie.
        return float(f"{scores[candidate]:.9g}"), round(support, 9), candidate

    return max(scores, key=rank)


def elect(columns: Sequence[Column], voters: Sequence[Voter], strategy: Strategy) -> list[str]:
    """The winning key of each column."""
    keys = []
    for column in columns:
        if len(seen := keys_of(column)) > 1:
            ballots = ballots_of(column, voters)
            keys.append(winner(strategy.score(ballots), ballots))
        else:
            keys.append(seen.pop())
    return keys
