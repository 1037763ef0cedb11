"""What a preprocessor and a layout model are. The docstrings here are the reference for plugin authors."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Generic, TypeVar

from ocrfuse.engines.base import PluginOptions
from ocrfuse.engines.hooks import hookspec
from ocrfuse.model import Page, Region
from ocrfuse.model.pixels import Pixels

if TYPE_CHECKING:
    from ocrfuse.ink.page import PageInk
    from ocrfuse.layout.learned.prediction import Evidence

OptionsT = TypeVar("OptionsT", bound=PluginOptions)


class Stage(Generic[OptionsT]):
    """Import heavy libraries inside methods: every installed plugin is imported on every run."""

    name: ClassVar[str]
    """What users write in `--preprocess` or `--layout-models`."""

    Options: ClassVar[type[PluginOptions]] = PluginOptions

    def __init__(self, options: OptionsT, languages: Sequence[str]) -> None:
        self.options = options
        self.languages = tuple(languages)
        """BCP 47 tags such as `fr` or `de-Latf`, the main language first."""

    def check(self) -> str:
        """Return a version, or raise `SetupError` with the command that mends what is missing.

        Called before any page is read. Finished pages are read again when the version changes.
        """
        return ""

    def load(self) -> None:
        """Load models. Called once in each process, after `check`. May raise `SetupError`."""


class Preprocessor(Stage[OptionsT]):
    def process(self, page: Pixels) -> Pixels:
        """Return the grey image that the engines are to see, and leave `page` as it is.

        It must have the same size, with nothing moved, so that the result's boxes fit the scan.
        """
        raise NotImplementedError


@dataclass(frozen=True)
class LayoutInput:
    pixels: Pixels
    """The upright, flat page: preprocessed and grey, or the scan in RGB for a model that `wants_colour`."""

    page: Page
    """What was read on it, as the models before this one left it. Do not change it."""

    # Internal.
    ink: "PageInk"
    evidence: "Evidence | None" = None


class LayoutModel(Stage[OptionsT]):
    wants_colour: ClassVar[bool] = False

    gives_order: ClassVar[bool] = False
    """Whether its regions come in reading order."""

    def analyse(self, given: LayoutInput) -> list[Region]:
        """Return the regions that it finds, each with a `box`, a `role` and a probability as `confidence`.

        A table's `blocks` may be its cells, each with a `box` and a `cell`. A model that groups the lines
        itself puts them in its regions' blocks, and must then give every word of the page exactly once.
        Its regions' `confidence` is that of their place in the order, and the page's is their product.
        """
        raise NotImplementedError


@hookspec
def ocrfuse_preprocessors() -> list[type[Preprocessor[PluginOptions]]]:
    """Return the `Preprocessor` subclasses of this plugin. The chosen ones get each scan in turn."""
    raise NotImplementedError


@hookspec
def ocrfuse_layout_models() -> list[type[LayoutModel[PluginOptions]]]:
    """Return the `LayoutModel` subclasses of this plugin. The chosen ones run after the vote, in turn."""
    raise NotImplementedError
