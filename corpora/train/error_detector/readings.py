"""What real engines read on the print model's held-out pages, beside the truth."""

import zlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from corpora.train.held_out_pages import GENERATED, held_out_pages
from corpora.train.vote import usable_truths
from ocrfuse.engines.weights import PRINT_MODEL
from ocrfuse.model.conventions import written_line
from ocrfuse.quality.detection.characters import folded
from ocrfuse.quality.detection.word_list import LANGUAGES
from ocrfuse.training.transcribed import TranscribedPage


class EngineReading(NamedTuple):
    """One page by one engine."""

    language: str
    generated: bool
    held_out: bool
    lines: list[tuple[str, str]]  # as read, and true


def engine_readings(corpus: Path, work: Path) -> Iterator[EngineReading]:
    for held in held_out_pages(corpus, work, {"crnn": PRINT_MODEL}):
        if held.language in LANGUAGES:
            page = replace(held.page, truths=usable_truths(held))
            held_out = zlib.crc32(held.document.encode()) % 6 == 0
            for engine in range(len(page.voters)):
                lines = list(_lines(page, engine))
                yield EngineReading(held.language, held.kind in GENERATED, held_out, lines)


def _lines(page: TranscribedPage, engine: int) -> Iterator[tuple[str, str]]:
    """The halves of broken words are dropped: on a generated page they do not fit together."""
    carried = False
    for glyphs, truth in zip(page.glyphs, page.truths, strict=True):
        broken = bool(truth and truth.endswith("-"))
        texts = "".join(glyph.text for glyph in glyphs[engine]), truth or ""
        whole = slice(int(carried), -1 if broken else None)
        read, true = (" ".join(map(folded, written_line(text).split()[whole])) for text in texts)
        if read and true:
            yield read, true
        carried = broken
