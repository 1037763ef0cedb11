"""Helpers for tests with the real engines."""

from importlib.util import find_spec
from pathlib import Path

import pytest
from rapidfuzz.distance import Levenshtein

from ocrfuse.engines.easyocr import EasyOCROptions

_weights = find_spec("easyocr_en_models")
EASYOCR = EasyOCROptions(weights=_weights and Path(_weights.origin).parent / "models")

needs_kraken = pytest.mark.skipif(not find_spec("kraken"), reason="the kraken extra is not installed")
needs_easyocr = pytest.mark.skipif(
    not (find_spec("easyocr") and _weights), reason="the easyocr extra or its test weights are not installed"
)


def loaded(kind, languages=("en",), **options):
    engine = kind(kind.Options(**options), languages)
    engine.check()
    engine.load()
    return engine


def text_of(glyphs):
    return "".join(glyph.text for glyph in glyphs).strip()


def error_rate(text, truth):
    return Levenshtein.distance(text, truth) / len(truth)
