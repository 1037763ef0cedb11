"""The default: everywhere, the candidate that the run's profile finds most probable."""

from collections.abc import Mapping

from ocrfuse.vote.base import AlignedPage, Strategy
from ocrfuse.vote.hooks import hookimpl


class Auto(Strategy):
    name = "auto"

    def decide_page(self, page: AlignedPage) -> list[list[str]]:
        return [[_likeliest(position.probabilities) for position in line] for line in page.lines]


def _likeliest(probabilities: Mapping[str, float]) -> str:
    # Rounded, so that the order in which floats were added cannot break a tie.
    return max(probabilities, key=lambda candidate: round(probabilities[candidate], 5))


@hookimpl
def ocrfuse_strategies() -> list[type[Strategy]]:
    return [Auto]
