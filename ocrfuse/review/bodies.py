"""What the browser may send."""

import unicodedata
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from ocrfuse.model.conventions import written_line
from ocrfuse.runfolder.corrections.edits import Corners

MAX_THUMBNAILS = 256


def _printable(text: str) -> str:
    text = written_line(text)
    if any(unicodedata.category(c) in ("Cc", "Cs") or c in "\ufffe\uffff" for c in text):
        raise ValueError("it holds a control character")
    return text


def _label(text: str) -> str:
    if not text or " " in text:
        raise ValueError("a label is one or more characters with no space")
    return text


Typed = Annotated[str, Field(max_length=1000), AfterValidator(_printable)]


class RequestBody(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class WordChange(RequestBody):
    box: Corners
    was: str
    text: Typed | None = None  # None confirms `was` to the letter


class CorrectionRequest(RequestBody):
    changes: Annotated[list[WordChange], Field(min_length=1)]


class ShownBlock(RequestBody):
    index: int
    box: Corners  # tells whether the browser still shows the page as it is


class BlockRequest(RequestBody):
    kind: Literal["role", "before", "after", "delete"]
    block: ShownBlock
    role: str | None = None
    other: ShownBlock | None = None


class UndoRequest(RequestBody):
    id: int | None = None  # of one edit; by default, the last action


class LabelRequest(RequestBody):
    label: Annotated[Typed, Field(max_length=8), AfterValidator(_label)]
    spared: set[int] = set()
    preview: bool = False


class ThumbnailRequest(RequestBody):
    glyphs: Annotated[list[tuple[int, Corners]], Field(max_length=MAX_THUMBNAILS)]
