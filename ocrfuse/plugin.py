"""Everything that a plugin needs, and all that it may import from ocrfuse. See docs/plugins.md."""

from ocrfuse.engines.base import Engine, EngineOptions, PluginOptions
from ocrfuse.engines.hooks import hookimpl
from ocrfuse.layout.base import LayoutInput, LayoutModel, Preprocessor
from ocrfuse.model import Alternative, Block, Box, CellRole, Glyph, Line, Region, Role, Word
from ocrfuse.model.errors import EngineError, SetupError
from ocrfuse.model.pixels import Pixels
from ocrfuse.vote.base import AlignedPage, Ballot, Position, Strategy

__all__ = [
    "AlignedPage",
    "Alternative",
    "Ballot",
    "Block",
    "Box",
    "CellRole",
    "Engine",
    "EngineError",
    "EngineOptions",
    "Glyph",
    "LayoutInput",
    "LayoutModel",
    "Line",
    "Pixels",
    "PluginOptions",
    "Position",
    "Preprocessor",
    "Region",
    "Role",
    "SetupError",
    "Strategy",
    "Word",
    "hookimpl",
]
