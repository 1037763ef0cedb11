"""The voters, and their ballots on one column."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ocrfuse.align.columns import Column
from ocrfuse.model.text import without_accents
from ocrfuse.vote.base import Ballot

# An accent that only some engines can write must be read at least this surely to stand unopposed.
SURE_ACCENT = 0.8


@dataclass(frozen=True)
class Voter:
    name: str
    family: str = ""  # the engine whose habits the profile assumes for it; see `Engine.errs_like`
    weight: float = 1.0
    alphabet: frozenset[str] | None = None
    scripts: frozenset[str] | None = None  # those that it reads; None for any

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
            ballots.append(Ballot({first: cell.confidence} | cell.rivals, voter.weight, voter.name))
    return ballots


@dataclass(slots=True)
class ColumnPosition:
    """A column as strategies see it: a `Position`."""

    _column: Column
    _voters: Sequence[Voter]
    probabilities: Mapping[str, float]
    disputed: bool

    @property
    def ballots(self) -> list[Ballot]:
        return ballots_of(self._column, self._voters)
