"""Readings as plain lists: quick to pass between processes, and fit for JSON in the cache.

Packing also checks them, so that whatever a plugin returns, the rest of a run sees sound data.
"""

import math
import re
from collections.abc import Sequence
from typing import Any

from ocrfuse.model import Alternative, Box, Glyph, Line, Word
from ocrfuse.model.geometry import box_around, union

Packed = list[Any]
_UNPRINTABLE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def pack_glyphs(glyphs: Sequence[Glyph]) -> Packed:
    return [
        [
            _text(glyph.text),
            _probability(glyph.confidence),
            _box(glyph.box),
            [[_text(other.text), _probability(other.confidence)] for other in glyph.alternatives],
        ]
        for glyph in glyphs
    ]


def unpack_glyphs(packed: Packed, kind: type[Box] = Box) -> list[Glyph]:
    return [
        Glyph(text, [Alternative(*other) for other in others], confidence=confidence, box=box and kind(*box))
        for text, confidence, box, others in packed
    ]


def pack_lines(lines: Sequence[Line]) -> Packed:
    return [
        [
            _box(
                line.box or (box_around(line.polygon) if line.polygon else union(w.box for w in line.words))
            ),
            _probability(line.confidence),
            [[[_number(x), _number(y)] for x, y in path] for path in (line.polygon, line.baseline)],
            [
                [_text(w.text), _probability(w.confidence), _box(w.box), pack_glyphs(w.glyphs)]
                for w in line.words
            ],
        ]
        for line in lines
    ]


def unpack_lines(packed: Packed) -> list[Line]:
    return [
        Line(
            [
                Word(text, unpack_glyphs(glyphs), confidence=p, box=b and Box(*b))
                for text, p, b, glyphs in words
                if text
            ],
            [(x, y) for x, y in polygon],
            [(x, y) for x, y in baseline],
            box=box and Box(*box),
            confidence=confidence,
        )
        for box, confidence, (polygon, baseline), words in packed
    ]


def _text(text: str) -> str:
    return text if str.isprintable(text) else _UNPRINTABLE.sub("\ufffd", text)


def _probability(value: float | None) -> float | None:
    if value is not None and not 0 <= value <= 1.001:
        raise ValueError(f"{value} is not a probability")
    return None if value is None else min(int(float(value) * 10_000 + 0.5) / 10_000, 1.0)


def _number(value: float) -> float:
    if not math.isfinite(value):
        raise ValueError(f"{value} is not a coordinate")
    return math.floor(value * 10 + 0.5) / 10  # a third of the time of `round`


def _box(box: Box | None) -> list[float] | None:
    return [_number(box.left), _number(box.top), _number(box.right), _number(box.bottom)] if box else None
