"""The learned strategy. It needs the whole page, so the jury carries it out; see `ocrfuse.vote.learned`."""

from ocrfuse.vote.base import Strategy
from ocrfuse.vote.hooks import hookimpl


class Auto(Strategy):
    name = "auto"


@hookimpl
def ocrfuse_strategies() -> list[type[Strategy]]:
    return [Auto]
