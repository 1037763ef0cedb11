"""Document > Page > Region > Block > Line > Word > Glyph.

Children are listed in reading order and text is in logical order. Coordinates are in the page's
unit, and confidences are probabilities. None means "not known".
"""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Literal

from ocrfuse.model.geometry import Box, Point
from ocrfuse.model.roles import NOTATIONS, Role

OPERATOR = "operator"  # the source of what a person has checked, and of the lines made for it


class Medium(StrEnum):
    TEXT = "text"
    IMAGE = "image"
    GRAPHIC = "graphic"  # rules, ornaments and separators
    TABLE = "table"


class Unit(StrEnum):
    PIXEL = "pixel"
    MM10 = "mm10"
    INCH1200 = "inch1200"


class Area(StrEnum):
    """The part of the page that a region lies in."""

    BODY = "body"
    TOP_MARGIN = "top-margin"
    LEFT_MARGIN = "left-margin"
    RIGHT_MARGIN = "right-margin"
    BOTTOM_MARGIN = "bottom-margin"


@dataclass(frozen=True, slots=True, kw_only=True)
class Font:
    family: str | None = None
    size: float | None = None  # in points
    bold: bool = False
    italic: bool = False
    underline: bool = False
    small_caps: bool = False
    subscript: bool = False
    superscript: bool = False


@dataclass(frozen=True, slots=True)
class Alternative:
    """A reading that lost. For a glyph, the empty text means "no character here"."""

    text: str
    confidence: float | None = None
    source: str | None = None  # for a word, the engines that read it so


@dataclass(frozen=True, slots=True)
class Hyphenation:
    """Marks one half of a word that is broken at a line's end."""

    part: Literal[1, 2]
    whole: str | None = None  # None where the other half is not at hand


@dataclass(frozen=True, slots=True)
class CellRole:
    """A block's place in its table. Rows and columns count from 0, in reading order."""

    row: int
    column: int
    rows: int = 1  # that it spans
    columns: int = 1
    header: bool = False


@dataclass(slots=True, kw_only=True)
class Node:
    id: str | None = None
    box: Box | None = None
    font: Font | None = None
    confidence: float | None = None
    medium: Medium = Medium.TEXT
    source: str | None = None  # the engines or files that gave it, separated by commas


@dataclass(slots=True)
class Glyph(Node):
    """One grapheme cluster, which may hold several code points."""

    text: str
    alternatives: list[Alternative] = field(default_factory=list)  # best first, without `text`


@dataclass(slots=True)
class Word(Node):
    """Text between two spaces, as printed: the first half of a broken word ends with its hyphen."""

    text: str
    glyphs: list[Glyph] = field(default_factory=list)  # none, or they spell `text`
    alternatives: list[Alternative] = field(default_factory=list)
    hyphenation: Hyphenation | None = None
    doubtful: bool = False  # its confidence is below the run's reject threshold


@dataclass(slots=True)
class Line(Node):
    words: list[Word] = field(default_factory=list)
    polygon: list[Point] = field(default_factory=list)
    baseline: list[Point] = field(default_factory=list)

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)


@dataclass(slots=True)
class Block(Node):
    """A paragraph-like run of lines or, with another medium, a picture, rule or table."""

    lines: list[Line] = field(default_factory=list)
    polygon: list[Point] = field(default_factory=list)
    role: str | None = None  # a `Role`, or the word that another program has for it
    language: str | None = None  # BCP 47
    rotation: float | None = None  # of the text, in degrees counter-clockwise
    uri: str | None = None  # a file that holds the picture
    cell: CellRole | None = None  # in a region that is a table
    level: int | None = None  # of a heading, from 1 (the highest) to 6

    def __post_init__(self) -> None:
        if self.role in NOTATIONS and not self.lines:
            self.medium = Medium.IMAGE

    @property
    def is_unread(self) -> bool:
        """Whether it stands for a line of text that could not be read."""
        return self.role == Role.ILLEGIBLE and not self.lines


@dataclass(slots=True)
class Region(Node):
    """Blocks that belong together: a column, a margin, a picture with its caption."""

    blocks: list[Block] = field(default_factory=list)
    area: Area = Area.BODY
    role: str | None = None


@dataclass(slots=True)
class Page(Node):
    regions: list[Region] = field(default_factory=list)
    width: float | None = None
    height: float | None = None
    unit: Unit = Unit.PIXEL
    dpi: float | None = None
    image: str | None = None  # the scan's file name
    number: int = 1  # its place in the document, from 1
    role: str | None = None  # ALTO's PAGECLASS
    label: str | None = None  # what the library calls it, such as "xiv" or "12r"

    @property
    def blocks(self) -> list[Block]:
        return [block for region in self.regions for block in region.blocks]

    @property
    def lines(self) -> list[Line]:
        return [line for block in self.blocks for line in block.lines]

    @property
    def words(self) -> list[Word]:
        return [word for line in self.lines for word in line.words]

    @property
    def text(self) -> str:
        return "\n".join(line.text for line in self.lines)


@dataclass(slots=True)
class Step:
    """One thing that was done to a document, and by which program."""

    description: str
    software: str | None = None
    version: str | None = None
    settings: str | None = None


@dataclass(slots=True)
class Document(Node):
    pages: list[Page] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # for a Python caller, who has no report; not stored

    @property
    def text(self) -> str:
        return "\n\n".join(page.text for page in self.pages)
