"""What an engine is. The docstrings here are the reference for plugin authors."""

from collections.abc import Collection, Sequence
from typing import Any, ClassVar, Generic, TypeVar

from pydantic import BaseModel, ConfigDict, Field

from ocrfuse.model import Glyph, Line
from ocrfuse.model.pixels import Pixels
from ocrfuse.model.text import graphemes

ABILITIES = ("find_lines", "read_lines", "read_page")


class PluginOptions(BaseModel):
    """Subclass this and add typed fields with defaults. Users set them with `--set NAME.FIELD=VALUE`.

    A field of type `Path` is read from a configuration file's own folder.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, use_attribute_docstrings=True)


class EngineOptions(PluginOptions):
    weight: float = Field(default=1.0, gt=0, le=100)
    """How much the engine's vote counts."""


OptionsT = TypeVar("OptionsT", bound=EngineOptions)


class Engine(Generic[OptionsT]):
    """Subclass this, and override any of `find_lines`, `read_lines` and `read_page`.

    Images are 2-D numpy arrays of 8-bit grey, dark ink on light paper; do not change them.
    Confidences are probabilities, or None if the engine has none.
    Import heavy libraries inside methods: every installed plugin is imported on every run.
    """

    name: ClassVar[str]
    """What users write in `--engines`."""

    cost: ClassVar[float] = 10
    """Its time for a line, roughly, where `crnn` is 1. In a cascade the cheapest engine reads first."""

    errs_like: ClassVar[str | None] = None
    """Another engine whose habits the vote's profile should assume for this one. By default, its own name."""

    Options: ClassVar[type[EngineOptions]] = EngineOptions

    def __init__(self, options: OptionsT, languages: Sequence[str], device: str = "cpu") -> None:
        self.options = options
        self.device = device
        """A PyTorch device name such as `cuda:0`, for engines that can use one."""
        self.languages = tuple(languages)
        """BCP 47 tags such as `fr` or `de-Latf`, the main language first."""

    def check(self) -> str:
        """Return the engine's version, or raise `SetupError` with the command that mends what is missing.

        Called before any page is read, and by `ocrfuse engines`: be quick and download nothing.
        """
        raise NotImplementedError(f"{type(self).__name__} must define check()")

    def reads(self, script: str) -> bool:
        """Whether it can read a script, given as an ISO 15924 code such as `Latn` or `Cyrl`.

        Called after `check` and before `load`. An engine that reads none of a run's scripts does not vote.
        """
        return True

    def load(self) -> None:
        """Load models. Called once in each process, after `check`. May raise `SetupError`."""

    def alphabet(self) -> Collection[str] | None:
        """The characters that the loaded engine can write, as a string or a set; None if not known.

        An engine that cannot write `é` is not taken to have voted against it by writing `e`.
        """
        return None

    def identity(self) -> str | None:
        """A digest of the loaded weights. Engines with the same one share a single vote."""
        return None

    def find_lines(self, page: Pixels) -> list[Line]:
        """Return the page's lines in any order, each with a polygon or a box, and a baseline if known."""
        raise NotImplementedError

    def read_lines(self, lines: Sequence[Pixels]) -> list[list[Glyph]]:
        """Read straightened images of one line each; return one list of glyphs for each, in reading order.

        A space is a glyph too. Boxes are in the line image's pixels, and only their left and right
        edges matter. A glyph with empty text marks a place where the engine nearly saw a character:
        its confidence is that of "nothing here", and its alternatives are what might have been.
        """
        raise NotImplementedError

    def read_page(self, page: Pixels) -> list[Line]:
        """Find and read the page's lines. Words need boxes, in the page's pixels; glyphs are optional."""
        raise NotImplementedError

    def detect_scripts(self, lines: Sequence[Pixels]) -> list[str | None]:
        """For each image of a line or part of one, its script's ISO 15924 code, or None if it is not clear.

        Fraktur is `Latf`. The answer must not depend on `languages`: it serves to check them.
        """
        raise NotImplementedError


AnyEngine = Engine[Any]


def alphabet_of(characters: Collection[str]) -> frozenset[str]:
    """In a string, a letter and its combining marks are one character, as they are one glyph."""
    return frozenset([*characters, *graphemes(characters)] if isinstance(characters, str) else characters)


def can(engine: type[AnyEngine], ability: str) -> bool:
    return getattr(engine, ability, None) is not getattr(Engine, ability, None)
