"""Everything that a plugin needs, and all that it may import from ocrfuse. See docs/plugins.md."""

from ocrfuse.engines.base import Engine, EngineOptions
from ocrfuse.engines.hooks import hookimpl
from ocrfuse.model import Alternative, Box, Glyph, Line, Word
from ocrfuse.model.errors import EngineError, SetupError
from ocrfuse.model.pixels import Pixels
from ocrfuse.vote.base import AlignedPage, Ballot, Position, Strategy

__all__ = [
    "AlignedPage",
    "Alternative",
    "Ballot",
    "Box",
    "Engine",
    "EngineError",
    "EngineOptions",
    "Glyph",
    "Line",
    "Pixels",
    "Position",
    "SetupError",
    "Strategy",
    "Word",
    "hookimpl",
]
