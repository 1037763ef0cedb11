"""The voters, and their ballots on one column."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ocrfuse.align.cells import Cell
from ocrfuse.align.columns import Column, keys_of
from ocrfuse.model.text import without_accents
from ocrfuse.vote.base import Ballot

# A character that only some engines can write must be read at least this surely to stand unopposed.
SURE_CHARACTER = 0.8


@dataclass(frozen=True)
class Voter:
    name: str
    family: str = ""  # the engine whose habits the profile assumes for it; see `Engine.errs_like`
    weight: float = 1.0
    alphabet: frozenset[str] | None = None
    scripts: frozenset[str] | None = None  # those that it reads; None for any

    def can_write(self, text: str) -> bool:
        return self.alphabet is None or text in self.alphabet or self.alphabet.issuperset(text)


def votes_of(column: Column, voters: Sequence[Voter]) -> list[tuple[Cell, Voter]]:
    """Of those who do not abstain."""
    return [(cell, voter) for cell, voter in zip(column, voters, strict=True) if cell]


def unopposed(column: Column, voters: Sequence[Voter]) -> str | None:
    """What a voter is sure of, where all who read something else are unable to write it."""
    votes = votes_of(column, voters)
    found = [
        key
        for key in {cell.key for cell, _ in votes if cell.confidence >= SURE_CHARACTER}
        if all(cell.key == key or not voter.can_write(key) for cell, voter in votes)
    ]
    return found[0] if len(found) == 1 else None


def ballots_of(column: Column, voters: Sequence[Voter]) -> list[Ballot]:
    sure = sorted({cell.key for cell in column if cell and cell.confidence >= SURE_CHARACTER})
    ballots = []
    for cell, voter in votes_of(column, voters):
        unwritable = (key for key in sure if not voter.can_write(key) and without_accents(key) == cell.key)
        ballots.append(
            Ballot({next(unwritable, cell.key): cell.confidence} | cell.rivals, voter.weight, voter.name)
        )
    return ballots


@dataclass(slots=True)
class ColumnPosition:
    """A column as strategies see it: a `Position`."""

    _column: Column
    _voters: Sequence[Voter]
    _odds: Mapping[str, float] | None  # if it is disputed

    @property
    def disputed(self) -> bool:
        return self._odds is not None

    @property
    def probabilities(self) -> Mapping[str, float]:
        return self._odds or dict.fromkeys(keys_of(self._column), 1.0)

    @property
    def ballots(self) -> list[Ballot]:
        return ballots_of(self._column, self._voters)
