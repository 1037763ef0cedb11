"""Everything that the networks learn from, and the part that is held out to judge them."""

import random
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from corpora.train.error_detector import prose
from corpora.train.error_detector.corruption import Corrupter, corrupt, learn_confusions, look_alikes
from corpora.train.error_detector.labels import Flags, wrong_characters, wrong_tokens
from corpora.train.error_detector.readings import EngineReading
from corpora.train.error_detector.styling import enliven, respaced
from ocrfuse.engines.runtime import Floats
from ocrfuse.model.conventions import written_line
from ocrfuse.quality.detection.characters import SPACE, encode, folded
from ocrfuse.quality.detection.evidence import WordFeatures
from ocrfuse.quality.detection.phrases import Phrases
from ocrfuse.quality.detection.word_list import runs

PAGE_WORDS, PASSAGE_WORDS = 300, 24
CORRUPTED_PAGES, HELD_OUT_PAGES, LANGUAGE_MODEL_PAGES = 1400, 80, 1500
PHRASES = 330_000
# Generated pages are words in no order, which teach little about context.
GENERATED_SHARE = 0.5

_folded = cache(folded)


class Passage(NamedTuple):
    """PASSAGE_WORDS words of a page."""

    codes: NDArray[np.uint8]
    evidence: Floats
    wrong_characters: Flags
    wrong_words: Flags


@dataclass
class TrainingData:
    phrases: Phrases
    clean: NDArray[np.uint8]  # for the language model
    training: list[Passage] = field(default_factory=list)
    held_out: dict[str, list[Passage]] = field(default_factory=dict)


def prepare(language: str, corpus: Path, work: Path, readings: Sequence[EngineReading]) -> TrainingData:
    rng = random.Random(language)
    pages = _pages(prose.books(language, work))
    rng.shuffle(pages)
    # The language models must not have seen the text that is corrupted, or they would be trusted too much.
    unseen, seen = pages[: HELD_OUT_PAGES + CORRUPTED_PAGES], pages[HELD_OUT_PAGES + CORRUPTED_PAGES :]
    if language == "fr":
        unseen += _pages(prose.transcriptions(corpus))
    clean = [_styled(rng, page, language) for page in seen[:LANGUAGE_MODEL_PAGES]]
    data = TrainingData(_phrases(seen), np.concatenate([encode(page)[1:] for page in clean]))
    evidence = WordFeatures(language, data.phrases)

    training_lines = [line for reading in readings if not reading.held_out for line in reading.lines]
    corrupters = Corrupter(learn_confusions(training_lines)), Corrupter(look_alikes())
    for number, page in enumerate(unseen):
        true = _styled(rng, page, language)
        read = list(map(_folded, corrupt(rng, true, *corrupters)))
        held_out = number < HELD_OUT_PAGES
        part = data.held_out.setdefault("corrupted prose", []) if held_out else data.training
        part += _passages(read, true, evidence)

    for reading in readings:
        if reading.lines and (reading.held_out or not reading.generated or rng.random() < GENERATED_SHARE):
            read, true = respaced(rng, *map(" ".join, zip(*reading.lines, strict=True)))
            kind = "generated pages" if reading.generated else "real pages"
            part = data.held_out.setdefault(kind, []) if reading.held_out else data.training
            part += _passages(read, true, evidence)
    return data


def _pages(text: str) -> list[list[str]]:
    words = text.split()
    return [words[start : start + PAGE_WORDS] for start in range(0, len(words) - PAGE_WORDS, PAGE_WORDS)]


def _styled(rng: random.Random, page: list[str], language: str) -> list[str]:
    (words,) = respaced(rng, written_line(" ".join(enliven(rng, page, language))))
    return list(map(_folded, words))


def _phrases(pages: Sequence[list[str]]) -> Phrases:
    counts: Counter[str] = Counter()
    runs_of = cache(lambda word: runs(folded(word)))
    for page in pages:
        words = [run for word in page for run in runs_of(word)]
        counts.update(words * 2)  # a word that is seen once is worth more than a pair that is
        counts.update(map(" ".join, pairwise(words)))
    return Phrases.of(phrase for phrase, _ in counts.most_common(PHRASES))


def _passages(read: list[str], true: list[str], evidence: WordFeatures) -> Iterator[Passage]:
    codes, rows, words = encode(read), evidence.of(read), wrong_tokens(read, true)
    characters = wrong_characters(f" {' '.join(read)} ", f" {' '.join(true)} ")
    spaces = np.flatnonzero(codes == SPACE)
    for start, end in pairwise(range(0, len(read) + 1, PASSAGE_WORDS)):
        span = slice(spaces[start], spaces[end] + 1)
        yield Passage(codes[span], rows[start:end], characters[span], words[start:end])
