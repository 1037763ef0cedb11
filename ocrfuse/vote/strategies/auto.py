"""The default: everywhere, the candidate that the run's profile finds most probable."""

from ocrfuse.engines.hooks import hookimpl
from ocrfuse.vote.base import AlignedPage, Strategy
from ocrfuse.vote.safeguards import likeliest


class Auto(Strategy):
    name = "auto"

    def decide_page(self, page: AlignedPage) -> list[list[str]]:
        # Where the engines agree, their text stands whatever is returned.
        return [[likeliest(at.probabilities) if at.disputed else "" for at in line] for line in page.lines]


@hookimpl
def ocrfuse_strategies() -> list[type[Strategy]]:
    return [Auto]
