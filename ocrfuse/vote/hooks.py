"""The hook by which a plugin offers strategies."""

from ocrfuse.engines.hooks import hookimpl, hookspec
from ocrfuse.vote.base import Strategy

__all__ = ["hookimpl", "ocrfuse_strategies"]


@hookspec
def ocrfuse_strategies() -> list[type[Strategy]]:
    """Return the `Strategy` subclasses that this plugin offers."""
    raise NotImplementedError
