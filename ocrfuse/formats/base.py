"""What an output format is. The docstrings here are the reference for plugin authors."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

import pluggy

from ocrfuse.model import Document


@dataclass(frozen=True)
class Format:
    name: str
    """What users write in `--format`, in lower case."""

    suffix: str
    """The end of its files' names, such as `.words.tsv`."""

    render: Callable[[Document], bytes]
    """Returns the content of one file. It is called when a page is finished, and after each correction."""

    per_document: bool = field(default=False, kw_only=True)
    """Whether a run writes one file for all the pages of a document. If not, `render` gets one page."""

    def __post_init__(self) -> None:
        if not re.fullmatch(r"[a-z0-9][a-z0-9_-]*", self.name):
            raise ValueError(f"a format's name has small letters, digits, - and _, unlike {self.name!r}")
        # `--keep-images` writes each scan under the suffix .png.
        if not re.fullmatch(r"(\.[a-z0-9_-]+)+", self.suffix) or self.suffix == ".png":
            raise ValueError(f"a format's suffix is like .tsv or .boxes.png, unlike {self.suffix!r}")


@pluggy.HookspecMarker("ocrfuse")
def ocrfuse_formats() -> list[Format]:
    """Return the output formats of this plugin. One that has a built-in format's name is not used."""
    raise NotImplementedError
