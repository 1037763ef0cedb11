"""An engine that gives text alone, with no positions or confidences, and may be paid by the token."""

from typing import Literal, NamedTuple, TypeVar

from ocrfuse.engines.base import Engine, EngineOptions
from ocrfuse.model.pixels import Pixels


class TranscriberOptions(EngineOptions):
    send: Literal["pages", "unsure-pages", "unsure-lines"] = "pages"
    """Every page, only the pages that the other engines are unsure of, or the crops of such lines."""


OptionsT = TypeVar("OptionsT", bound=TranscriberOptions)


class Reply(NamedTuple):
    text: str
    is_cut_short: bool
    prompt_tokens: int
    completion_tokens: int


class Transcriber(Engine[OptionsT]):
    """Its replies are cached under its `identity`, which must cover all that changes them."""

    def transcribe(self, image: Pixels) -> Reply:
        raise NotImplementedError
