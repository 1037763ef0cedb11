"""What a strategy is. The docstrings here are the reference for plugin authors."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar


@dataclass(frozen=True, slots=True)
class Ballot:
    """One engine's opinion on one place in a line."""

    choices: Mapping[str, float]
    """Candidates with their probabilities, best first. The empty text means "no character here"."""

    weight: float = 1.0


class Strategy:
    """Subclass this and define `score`."""

    name: ClassVar[str]
    """What users write in `--strategy`."""

    def score(self, ballots: Sequence[Ballot]) -> Mapping[str, float]:
        """Return a score of zero or more for each candidate; the highest wins.

        Called only where the engines disagree, with the ballots of those that do not abstain.
        ocrfuse breaks ties by the summed probabilities, then by the text.
        """
        raise NotImplementedError


def candidates(ballots: Sequence[Ballot]) -> list[str]:
    return sorted({candidate for ballot in ballots for candidate in ballot.choices})
