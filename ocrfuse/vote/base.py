"""What a strategy is. The docstrings here are the reference for plugin authors."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Protocol

from ocrfuse.engines.hooks import hookspec


@dataclass(frozen=True, slots=True)
class Ballot:
    """One engine's opinion on one position in a line."""

    choices: Mapping[str, float]
    """Candidates with their probabilities, best first. The empty text means "no character here"."""

    weight: float = 1.0

    voter: str = ""
    """The name that the engine votes under."""


class Position(Protocol):
    """One place in a line, where the engines' readings stand side by side. Most hold one character."""

    @property
    def disputed(self) -> bool:
        """Whether the engines read it differently."""

    @property
    def ballots(self) -> Sequence[Ballot]:
        """Those of the engines that do not abstain."""

    @property
    def probabilities(self) -> Mapping[str, float]:
        """For each candidate, how likely the run's profile finds it. An undisputed text has 1."""


@dataclass(frozen=True)
class AlignedPage:
    lines: Sequence[Sequence[Position]]
    """In reading order. A line in which nothing was read has no positions."""

    languages: Sequence[str]
    """BCP 47 tags, the main language first."""


class Strategy:
    """Subclass this and define `score`, or `decide_page` to see the whole page at once."""

    name: ClassVar[str]
    """What users write in `--strategy`."""

    def score(self, ballots: Sequence[Ballot]) -> Mapping[str, float]:
        """Return a score of zero or more for each candidate; the highest wins.

        Called only where the engines disagree, with the ballots of those that do not abstain.
        ocrfuse breaks ties by the summed probabilities, then by the text.
        """
        raise NotImplementedError

    def decide_page(self, page: AlignedPage) -> list[list[str]]:
        """Return the chosen text for each position of each line. By default, `score` settles each dispute.

        Where the engines agree, their text stands whatever is returned.
        """

        def choose(position: Position) -> str:
            if not position.disputed:
                return next(iter(position.probabilities))
            ballots = position.ballots
            return winner(self.score(ballots), ballots)

        return [[choose(position) for position in line] for line in page.lines]


@hookspec
def ocrfuse_strategies() -> list[type[Strategy]]:
    """Return the `Strategy` subclasses that this plugin offers."""
    raise NotImplementedError


def winner(scores: Mapping[str, float], ballots: Sequence[Ballot]) -> str:
    def rank(candidate: str) -> tuple[float, float, str]:
        support = sum(ballot.weight * ballot.choices.get(candidate, 0) for ballot in ballots)
        # Rounded, so that the order in which floats were added cannot break a tie.
        return float(f"{scores[candidate]:.9g}"), round(support, 9), candidate

    return max(scores, key=rank)
