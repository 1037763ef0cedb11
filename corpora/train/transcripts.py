"""Fits the weights in `ocrfuse/vote/transcripts/weighing.py`, on damaged copies of training truth.

python -m corpora.train.transcripts TRAINING_CORPUS WORK
"""

import random
import shutil
import sys
import zlib
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from statistics import median

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageFilter
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import extractOne
from wordfreq import top_n_list

from corpora.benchmarks.scoring import language_of
from ocrfuse import formats
from ocrfuse.config.lineup import make_vote
from ocrfuse.config.loading import build_job
from ocrfuse.formats.reading import parse_transcript
from ocrfuse.model import Glyph
from ocrfuse.model.conventions import written_line
from ocrfuse.model.languages import base_language
from ocrfuse.pipeline.page.correct import Compared, compare_transcript
from ocrfuse.pipeline.page.keep_text import keep_text
from ocrfuse.pipeline.page.readings import PageTranscript
from ocrfuse.pipeline.page.vote import VotedPage
from ocrfuse.pipeline.page.vote import vote as vote_on
from ocrfuse.training.transcribed import read_with_truth
from ocrfuse.vote.column import Voter
from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.transcripts import weighing
from ocrfuse.vote.transcripts.comparison import WordSpan, compare, key_of

PAGES = {
    "en-books": 6,
    "fr-typed": 10,
    "fr-19c": 4,
    "de-typed": 6,
    "fr-catalogues": 3,
    "de-catalogues": 3,
    "fr-early": 4,
}
WORN_PITCH, GRAIN = (5.5, 7.5), 0.15  # of a worn scan: pixels for each character, and noise to contrast
RATES = (0.003, 0.01, 0.03, 0.06, 0.12, 0.25)  # of the easy words that a copy gets wrong
HARD, HARDER = 3, 8  # a model errs so much more often where an engine does, and where the vote does
OCR_SHARE = 0.25  # of its errors, which are an engine's own
CORRECTS = 0.3  # of the words in no list, which every other copy changes to a common one
COMMON_WORDS = 20_000
RIDGE = 1.0

TrainingPage = tuple[VotedPage, str, Lexicon]  # with its truth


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


@cache
def corrected(word: str, language: str) -> str:
    """As a model modernises a spelling, mends a misprint, or takes a name for one that it knows."""
    core = word.strip(".,;:!?()").lower()
    common = top_n_list(base_language(language), COMMON_WORDS)
    if len(core) < 3 or not (found := extractOne(core, common, scorer=Levenshtein.distance, score_cutoff=2)):
        return word
    changed = word.lower().replace(core, found[0])
    return changed.upper() if word.isupper() else changed.capitalize() if word.istitle() else changed


def damaged(text: str, page: TrainingPage, rate: float, corrects: float, rng: random.Random) -> str:
    voted, _, lexicon = page
    readings = voted.readings
    vocabulary = text.split()
    right = {key_of(word.text) for line in voted.lines for word in line.words}
    read = [
        {key_of(word) for line in readings.lines for word in _words(line.glyphs.get(voter, []))}
        for voter in readings.voters
    ]
    misread = sorted(set().union(*read) - set(map(key_of, vocabulary)))

    def copy(word: str) -> str:
        key = key_of(word)
        if rng.random() < corrects and lexicon.judge(key).unlisted:
            return corrected(key, lexicon.languages[0])
        hardness = HARDER if key not in right else 1 if all(key in own for own in read) else HARD
        if rng.random() >= min(rate * hardness, 0.8):
            return word
        if rng.random() < OCR_SHARE and (found := extractOne(word, misread, score_cutoff=60)):
            return found[0]
        return damaged_word(word, vocabulary, rng)

    return "\n".join(
        " ".join(map(copy, line.split())) for line in text.splitlines() if rng.random() > rate / 2
    )


def damaged_copies(page: TrainingPage, rng: random.Random) -> list[str]:
    readings, truth = page[0].readings, page[1]
    copies = [damaged(truth, page, rate, CORRECTS * (at % 2), rng) for at, rate in enumerate(RATES)]
    # Plain text may also come from another OCR program, much like one of the engines.
    for voter in readings.voters:
        own = "\n".join(" ".join(_words(line.glyphs.get(voter, []))) for line in readings.lines)
        copies.append(damaged(own, page, RATES[1], 0, rng))
    return copies


def _words(glyphs: Iterable[Glyph]) -> list[str]:
    return "".join(glyph.text for glyph in glyphs).split()


def examples(page: TrainingPage, rng: random.Random) -> Iterator[tuple[list[float], list[bool]]]:
    """The features of each difference with who is right, and of each agreement with whether it is."""
    voted, truth, lexicon = page

    def compared_with(text: str) -> Compared:
        transcript = PageTranscript(Voter(""), parse_transcript(text).document.pages[0])
        return compare_transcript(voted, transcript, lexicon, {})

    true_lines = compared_with(truth).texts
    for found in map(compared_with, damaged_copies(page, rng)):
        for index in found.stretches.keys() & true_lines.keys():
            line, true = found.stretches[index], true_lines[index]
            wrong = {
                id(w) for s in compare(voted.lines[index].words, true, []) if not s.agrees for w in s.words
            }
            for at, stretch in enumerate(line):
                is_ours = not any(id(word) in wrong for word in stretch.words)
                if stretch.is_overruled:
                    continue
                if stretch.agrees:
                    chances = stretch.confidence, found.evidence.reliability.where_hard
                    yield [1, *map(weighing.logit, chances)], [is_ours]
                elif voted.lines[index].words:
                    is_theirs = _mends(line, at, true)
                    row = weighing.features(stretch, weighing.likeness_of(line), found.evidence)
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


def write_worn(scan: Path, target: Path) -> None:
    """Small, blurred and grainy. The training scans as they are leave a transcript too little to mend."""
    rng = np.random.default_rng(zlib.crc32(scan.name.encode()))
    page, image = formats.read(truth_beside(scan)).pages[0], Image.open(scan).convert("L")
    pitch = median(line.box.width / len(line.text) for line in page.lines if line.box and line.text)
    scale = min(rng.uniform(*WORN_PITCH) * (page.width or image.width) / (pitch * image.width), 1)
    small = image.resize((round(image.width * scale), round(image.height * scale)), Image.Resampling.BOX)
    pixels = np.asarray(small.filter(ImageFilter.GaussianBlur(0.6)), float)
    pixels = pixels + rng.normal(0, GRAIN * pixels.std(), pixels.shape)
    Image.fromarray(pixels.clip(0, 255).astype(np.uint8)).save(target, quality=40)


def truth_beside(scan: Path) -> Path:
    return next(scan.parent.glob(f"{scan.stem}.gt.*"))


def chosen_scans(folder: Path, count: int, work: Path) -> Iterator[Path]:
    """So many, evenly spread, each as it is and worn."""
    scans = sorted(path for path in folder.iterdir() if ".gt." not in path.name)
    work.mkdir(parents=True, exist_ok=True)
    for scan in dict.fromkeys(scans[at * len(scans) // count] for at in range(count)):
        write_worn(scan, worn := work / f"worn-{scan.stem}.jpg")
        shutil.copyfile(truth := truth_beside(scan), work / f"worn-{truth.name}")
        yield from (scan, worn)


def read_pages(folder: Path, count: int, work: Path) -> Iterator[TrainingPage]:
    scans = {scan.stem: scan for scan in chosen_scans(folder, count, work / "worn")}
    flags = {"pages": [*scans.values()], "lang": language_of(folder, None), "output": work / "run"}
    job = build_job(flags | {"thorough": True})
    vote = make_vote(job)
    for page, readings in read_with_truth(job, None, print, only_transcribed=True):
        yield (
            keep_text(vote_on(readings, vote), vote.lexicon),
            truth_of(truth_beside(scans[page.name])),
            vote.lexicon,
        )


if __name__ == "__main__":
    corpus, work = map(Path, sys.argv[1:])
    print(fit(page for name, count in PAGES.items() for page in read_pages(corpus / name, count, work)))
