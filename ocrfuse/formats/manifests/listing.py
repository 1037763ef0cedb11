"""What a METS file and a IIIF manifest have in common."""

import re
from dataclasses import dataclass, field
from typing import Any

MAX_PAGES = 50_000
MAX_LABEL = 500  # characters

Json = dict[str, Any]


@dataclass(frozen=True, slots=True)
class Canvas:
    """Where a IIIF manifest shows an image. Its coordinates need not be the image's pixels."""

    id: str | None  # None unless it is a web address
    size: tuple[float, float] | None
    region: tuple[float, ...] | None = None  # left, top, width and height, if the image covers only a part
    image: Json | None = None  # in the terms of Presentation 3; None unless it is on the web


@dataclass(frozen=True, slots=True)
class ListedPage:
    label: str | None
    locations: tuple[str, ...]  # addresses or paths of its image, the best first; none if it has no image
    canvas: Canvas | None = None
    problem: str | None = None  # why it cannot be read


@dataclass(frozen=True)
class Listing:
    pages: list[ListedPage]
    title: str | None = None
    about: Json = field(default_factory=dict)  # its description and rights, in the terms of Presentation 3


def clean_label(text: str | None) -> str | None:
    """One line that any format can hold. Libraries write a dash for a page that has no number."""
    label = re.sub(r"[\s\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]+", " ", text or "").strip()
    return label[:MAX_LABEL] if label.strip("-–") else None
