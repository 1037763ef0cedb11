"""Everything that a plugin needs, and all that it may import from ocrfuse. See docs/plugins.md."""

from ocrfuse.engines.base import Engine, EngineOptions, PluginOptions
from ocrfuse.engines.hooks import hookimpl
from ocrfuse.formats.base import Format
from ocrfuse.layout.base import LayoutInput, LayoutModel, Preprocessor
from ocrfuse.model import Alternative, Block, Box, CellRole, Document, Glyph, Line, Region, Role, Word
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
    "Document",
    "Engine",
    "EngineError",
    "EngineOptions",
    "Format",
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
