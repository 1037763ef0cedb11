"""The probability that each word of a page is misread."""

from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

import numpy as np

from ocrfuse.engines.runtime import Floats, Network, compile_network
from ocrfuse.model import Page
from ocrfuse.model.errors import SetupError, UsageError
from ocrfuse.model.languages import base_language
from ocrfuse.quality.detection.characters import SPACE, encode
from ocrfuse.quality.detection.evidence import FEATURES, WordFeatures
from ocrfuse.quality.detection.phrases import Phrases
from ocrfuse.quality.detection.whole_words import whole_words
from ocrfuse.quality.detection.word_list import LANGUAGES

DATA = Path(__file__).parents[2] / "data"
NETWORK_FILE = "errors-network.onnx"

# In words. Windows bound the memory that a page takes, and their margins give the edges a context.
_WINDOW, _MARGIN = 200, 8


def phrases_file(language: str) -> str:
    return f"errors-{language}.phrases"


def supported(tag: str) -> str:
    """`fr` or `en`, for a BCP 47 tag."""
    if base_language(tag) not in LANGUAGES:
        raise UsageError(f"errors can be detected in French (fr) and English (en) only, not in {tag!r}")
    return base_language(tag)


def error_probabilities(page: Page, language: str) -> list[float]:
    """One for each of `page.words`. The halves of a broken word share theirs; a lone half has 0."""
    found = {place: probability for places, probability in judged_words(page, language) for place in places}
    return [found.get(place, 0.0) for place in range(len(page.words))]


def judged_words(page: Page, language: str) -> Iterator[tuple[list[int], float]]:
    """For each whole word, the places of its parts in `page.words`, and the probability that it is wrong."""
    evidence = _evidence(supported(language))
    words = whole_words(page, evidence.word_list)
    texts = [word.text for word in words]
    rows = evidence.of(texts)
    for start in range(0, len(words), _WINDOW):
        window = slice(max(start - _MARGIN, 0), start + _WINDOW + _MARGIN)
        found = _run(texts[window], rows[window])[start - window.start :]
        yield from zip((word.places for word in words[start : start + _WINDOW]), found.tolist(), strict=False)


def _run(words: Sequence[str], evidence: Floats) -> Floats:
    """The network takes a row for each character: its code, and at the space before a word, the evidence."""
    codes = encode(words)
    rows = np.zeros((len(codes), 1 + FEATURES), np.float32)
    rows[:, 0] = codes
    rows[np.flatnonzero(codes == SPACE)[:-1], 1:] = evidence
    return _network()(rows)


@cache
def _network() -> Network:
    return compile_network(_shipped(NETWORK_FILE), "onnxruntime")


@cache
def _evidence(language: str) -> WordFeatures:
    return WordFeatures(language, Phrases(_shipped(phrases_file(language))))


def _shipped(name: str) -> bytes:
    try:
        return (DATA / name).read_bytes()
    except OSError as error:
        raise SetupError(f"{DATA / name}: {error.strerror}; install ocrfuse again") from error
