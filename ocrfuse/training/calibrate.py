"""Fits a profile to a user's pages and engines, and measures it on pages that it was not fitted on."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from itertools import combinations
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from ocrfuse.config.job import Job
from ocrfuse.files.atomic import write_atomically
from ocrfuse.model import Block, Line, Page, Region, Word
from ocrfuse.model.errors import InputError, OutputError
from ocrfuse.quality.confidences import calibration_error
from ocrfuse.quality.evaluation import PROFILES, Verdict, compare
from ocrfuse.training.calibration.examples import TrainingExample, comparable, label, right_words
from ocrfuse.training.calibration.fitting import count_precision, fit_profile
from ocrfuse.training.transcribed import TranscribedPage, read_with_truth
from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.learned.profile import Profile, load_profile, shipped_profile
from ocrfuse.vote.page import PageVote
from ocrfuse.vote.strategies.auto import Auto

MIN_PAGES = 2
ALL_SUBSETS_UP_TO = 4  # voters; with more, only those of one, two, all but one, and all

_Voted = list[tuple[list[Word], str]]  # lines, each beside its truth


@dataclass(frozen=True)
class Trial:
    engines: list[str]
    cer: float
    seconds: float  # of reading, for a page
    calibration_error: float
    bnf_coefficient: float  # the real word rate by the BnF's measure, over the mean confidence


@dataclass(frozen=True)
class Calibration:
    pages: int
    before: Trial
    after: Trial
    adjusted: bool  # False if that made more errors, so that only the confidences were fitted
    subsets: list[Trial]  # fewest errors first


def calibrate(job: Job, truth: Path, target: Path, tell: Callable[[str], None]) -> Calibration:
    _check_target(target)
    with tempfile.TemporaryDirectory(prefix="ocrfuse-") as scratch:
        job = job.model_copy(update={"pages": job.pages or [truth], "output": Path(scratch)})
        pages = []
        for page, _ in read_with_truth(job, truth, tell, only_transcribed=True):
            tell(f"read {page.name}")
            pages += [page] * any(page.truths)
    if len(pages) < MIN_PAGES:
        raise InputError(
            f"{truth}: calibration needs at least {MIN_PAGES} pages with ground truth, and found {len(pages)}"
        )
    lexicon, shipped = Lexicon(job.lang), shipped_profile()
    names = [voter.name for voter in pages[0].voters]
    halves = pages[::2], pages[1::2]

    def trial(engines: Sequence[str], profiles: Sequence[Profile]) -> Trial:
        votes = [PageVote(Auto(), lexicon, profile) for profile in profiles]
        voted = [
            _vote(page.of(engines), vote) for vote, half in zip(votes, halves, strict=True) for page in half
        ]
        seconds = sum(page.seconds.get(name, 0) for page in pages for name in engines) / len(pages)
        return _measure(engines, voted, seconds)

    before = trial(names, [shipped, shipped])
    crossed = [_fit(half, lexicon) for half in reversed(halves)]
    final = _fit(pages, lexicon)
    if not (adjusted := trial(names, crossed).cer <= before.cer):
        final, *crossed = (
            replace(p, chooser=shipped.chooser, confusions=shipped.confusions) for p in (final, *crossed)
        )
    sizes = {
        size
        for size in range(1, len(names) + 1)
        if len(names) <= ALL_SUBSETS_UP_TO or not 2 < size < len(names) - 1
    }
    subsets = [trial(subset, crossed) for size in sorted(sizes) for subset in combinations(names, size)]
    after = subsets[-1]
    result = Calibration(
        len(pages), before, after, adjusted, sorted(subsets, key=lambda t: (t.cer, t.seconds))
    )
    about = {"lang": job.lang, "bnf_coefficient": after.bnf_coefficient} | asdict(result)
    write_atomically(target, replace(final, about=about).as_json())
    return result


def _check_target(target: Path) -> None:
    try:
        if target.exists():
            load_profile(target)
    except InputError:
        raise OutputError(f"{target} is not a profile, so it stays: choose another -o") from None


def _fit(pages: Sequence[TranscribedPage], lexicon: Lexicon) -> Profile:
    def examples(profile: Profile) -> Iterator[TrainingExample]:
        vote = PageVote(Auto(), lexicon, profile)
        for page in pages:
            truths = page.comparable_truths()
            yield TrainingExample(page.name, page.columns(vote), truths, page.voters, lexicon, 1, page.images)

    unrated = [
        voter.name
        for index, voter in enumerate(pages[0].voters)
        if all(glyph.confidence is None for page in pages for line in page.glyphs for glyph in line[index])
    ]
    base = replace(shipped_profile(), precision=count_precision(examples(shipped_profile()), unrated))
    return fit_profile([label(example, base.families) for example in examples(base)], base)


def _vote(page: TranscribedPage, vote: PageVote) -> _Voted:
    return [
        (words, truth)
        for words, truth in zip(page.voted(vote), page.comparable_truths(), strict=True)
        if truth
    ]


def _measure(engines: Sequence[str], pages: Sequence[_Voted], seconds: float) -> Trial:
    lines = [line for page in pages for line in page]
    errors = sum(Levenshtein.distance(comparable(Line(words).text), truth) for words, truth in lines)
    confidences = [word.confidence or 0 for words, _ in lines for word in words]
    right = [mark for words, truth in lines for mark in right_words(words, truth)]
    counted, real = 0.0, 0
    for page in pages:
        truth, output = (
            Page([Region([Block([Line(words) for words in side])])])
            for side in ([list(map(Word, truth.split())) for _, truth in page], [words for words, _ in page])
        )
        for word, verdict in zip(output.words, compare(truth, output, PROFILES["bnf"]).verdicts, strict=True):
            counted += (word.confidence or 0) * (verdict != Verdict.UNMATCHED)
            real += verdict == Verdict.RIGHT
    cer = errors / sum(len(truth) for _, truth in lines)
    gap = calibration_error(confidences, right) if confidences else 0.0
    return Trial(
        list(engines), round(cer, 5), round(seconds, 2), round(gap, 4), round(real / (counted or 1), 4)
    )
