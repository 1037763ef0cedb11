"""The layout tree that every reading is normalised to. Plain typed data, no I/O."""

from ocrfuse.model.geometry import Box, Point
from ocrfuse.model.roles import Role
from ocrfuse.model.tree import (
    Alternative,
    Area,
    Block,
    CellRole,
    Document,
    Font,
    Glyph,
    Hyphenation,
    Line,
    Medium,
    Page,
    Region,
    Step,
    Unit,
    Word,
)

__all__ = [
    "Alternative",
    "Area",
    "Block",
    "Box",
    "CellRole",
    "Document",
    "Font",
    "Glyph",
    "Hyphenation",
    "Line",
    "Medium",
    "Page",
    "Point",
    "Region",
    "Role",
    "Step",
    "Unit",
    "Word",
]
