"""Fits the weights in `ocrfuse/vote/transcripts/weighing.py`, on damaged copies of training truth.

python -m corpora.train.transcripts CORPUS/train/fr-typed:fr CORPUS/train/en-books:en ...
"""

import random
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import extractOne

from ocrfuse import formats
from ocrfuse.config.lineup import make_vote
from ocrfuse.config.loading import build_job
from ocrfuse.formats.reading import parse_transcript
from ocrfuse.model import Glyph
from ocrfuse.model.conventions import written_line
from ocrfuse.pipeline.page.fuse import VotedPage, fuse
from ocrfuse.pipeline.page.readings import PageReadings, PageTranscript
from ocrfuse.pipeline.page.transcripts import Compared, compare_transcript
from ocrfuse.training.transcribed import read_with_truth
from ocrfuse.vote.column import Voter
from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.transcripts import weighing
from ocrfuse.vote.transcripts.comparison import WordSpan, compare, key_of

RATES = (0.003, 0.01, 0.03, 0.06, 0.12, 0.25)  # of the words that a copy gets wrong
HARDER = 5  # a model errs so much more often on a word that the engines got wrong too
OCR_SHARE = 0.25  # of its errors, which are an engine's own
RIDGE = 1.0

TrainingPage = tuple[VotedPage, PageReadings, str, Lexicon]  # with its truth


def damaged_word(word: str, vocabulary: Sequence[str], rng: random.Random) -> str:
    at = rng.randrange(len(word))
    alike = [other for other in vocabulary if other[0] == word[0] and abs(len(other) - len(word)) < 3]
    other = rng.choice("0123456789" if word[at].isdigit() else "aeioulnrst")
    return rng.choice(
        [
            rng.choice(alike),
            rng.choice(vocabulary),
            word[:at] + other + word[at + 1 :],
            word[:at] + other + word[at + 1 :],
            word[:at] + word[at + 1 :],
            word.strip(".,;:") if word[-1] in ".,;:" else word + rng.choice(".,"),
            word.capitalize() if word.islower() else word.lower(),
            f"{word} {rng.choice(vocabulary)}",
            "",
        ]
    )


def damaged(truth: str, voted: VotedPage, readings: PageReadings, rate: float, rng: random.Random) -> str:
    vocabulary = truth.split()
    right = {key_of(word.text) for line in voted.lines for word in line.words}
    read = [word for line in readings.lines for gs in line.glyphs.values() for word in _words(gs)]
    misread = sorted(set(read) - set(vocabulary))

    def copy(word: str) -> str:
        if rng.random() >= min(rate * (1 if key_of(word) in right else HARDER), 0.8):
            return word
        if rng.random() < OCR_SHARE and (found := extractOne(word, misread, score_cutoff=60)):
            return found[0]
        return damaged_word(word, vocabulary, rng)

    return "\n".join(
        " ".join(map(copy, line.split())) for line in truth.splitlines() if rng.random() > rate / 2
    )


def _words(glyphs: Iterable[Glyph]) -> list[str]:
    return "".join(glyph.text for glyph in glyphs).split()


def examples(page: TrainingPage, rng: random.Random) -> Iterator[tuple[list[float], list[bool]]]:
    """The features of each difference with who is right, and of each agreement with whether it is."""
    voted, readings, truth, lexicon = page

    def compared_with(text: str) -> Compared:
        return compare_transcript(
            voted, readings, PageTranscript(Voter(""), parse_transcript(text).document.pages[0]), lexicon
        )

    true_lines = compared_with(truth).texts
    copies = [damaged(truth, voted, readings, rate, rng) for rate in RATES]
    # Plain text may also come from another OCR program, much like one of the engines.
    for voter in readings.voters:
        own = "\n".join(" ".join(_words(line.glyphs.get(voter, []))) for line in readings.lines)
        copies.append(damaged(own, voted, readings, RATES[1], rng))
    for found in map(compared_with, copies):
        for index in found.stretches.keys() & true_lines.keys():
            line, true = found.stretches[index], true_lines[index]
            wrong = {
                id(w) for s in compare(voted.lines[index].words, true, []) if not s.agrees for w in s.words
            }
            for at, stretch in enumerate(line):
                confidence = weighing.confidence_of(stretch)
                is_ours = not any(id(word) in wrong for word in stretch.words)
                if stretch.is_overruled:
                    continue
                if stretch.agrees:
                    yield (
                        [1, weighing.logit(confidence), weighing.logit(found.reliability.where_hard)],
                        [is_ours],
                    )
                elif voted.lines[index].words:
                    is_theirs = _mends(line, at, true)
                    row = weighing.features(stretch, found.reliability, weighing.likeness_of(line), lexicon)
                    yield row, [is_theirs, is_ours and not is_theirs]


def _mends(line: Sequence[WordSpan], at: int, true: str) -> bool:
    """Whether the transcript's text for one stretch takes away all of that stretch's errors."""

    def errors(texts: Iterable[str]) -> int:
        return Levenshtein.distance(key_of(" ".join(filter(None, texts))), key_of(written_line(true)))

    before = [stretch.ours for stretch in line]
    after = [*before[:at], line[at].theirs, *before[at + 1 :]]
    change = Levenshtein.distance(key_of(line[at].ours), key_of(line[at].theirs))
    return errors(before) - errors(after) >= max(change, 1)


def regression(rows: NDArray[np.float64], labels: NDArray[np.float64]) -> list[float]:
    weights = np.zeros(rows.shape[1])
    for _ in range(25):
        chances = 1 / (1 + np.exp(-rows @ weights))
        curvature = (rows.T * chances * (1 - chances)) @ rows + RIDGE * np.eye(len(weights))
        weights += np.linalg.solve(curvature, rows.T @ (labels - chances) - RIDGE * weights)
    return [round(weight, 2) for weight in weights.tolist()]


def fit(pages: Iterable[TrainingPage]) -> str:
    rng = random.Random(0)
    found = [example for page in pages for example in examples(page, rng)]
    fitted = []
    for size in (2, 1):
        rows, labels = (
            np.array(part, float) for part in zip(*(e for e in found if len(e[1]) == size), strict=True)
        )
        fitted.append([regression(rows, column) for column in labels.T])
        print(f"{len(rows)} examples, of which right: {labels.mean(axis=0).round(3)}", file=sys.stderr)
    weights = dict(zip(weighing.WEIGHTS, zip(*fitted[0], strict=True), strict=True))
    return f"WEIGHTS = {weights}\nAGREED = {tuple(fitted[1][0])}"


def truth_of(path: Path) -> str:
    return formats.read(path).text.translate(str.maketrans("", "", "_^~⟦⟧"))


def read_pages(folder: Path, language: str) -> Iterator[TrainingPage]:
    with tempfile.TemporaryDirectory() as output:
        job = build_job({"pages": folder, "lang": language, "output": output})
        vote = make_vote(job)
        for page, readings in read_with_truth(job, None, print, only_transcribed=True):
            yield (
                fuse(readings, vote),
                readings,
                truth_of(next(folder.glob(f"{page.name}.gt.*"))),
                vote.lexicon,
            )


if __name__ == "__main__":
    sets = (argument.rpartition(":") for argument in sys.argv[1:])
    print(fit(page for folder, _, language in sets for page in read_pages(Path(folder), language)))
