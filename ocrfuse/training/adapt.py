"""Adapts the print model to one book or collection."""

import random
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ocrfuse.config.job import Job
from ocrfuse.config.lineup import make_vote
from ocrfuse.engines import weights
from ocrfuse.engines.onnx_export import export
from ocrfuse.engines.requirements import package_version
from ocrfuse.files.atomic import write_atomically
from ocrfuse.model import Line, Word
from ocrfuse.model.errors import InputError, OutputError, SetupError
from ocrfuse.training import Sample
from ocrfuse.training.transcribed import read_with_truth

# A voted line is taken for true if each of its words is at least this likely to be right.
SURE_WORD = 0.7
MIN_CHARACTERS = 8
MIN_LINES, MAX_LINES = 20, 5000
ASIDE_SHARE = 0.15
PASSES, MIN_SHOWN, MAX_SHOWN = 10, 400, 20_000


@dataclass(frozen=True)
class Adaptation:
    true_lines: int
    voted_lines: int
    aside: int
    aside_is_true: bool  # else it is measured against the vote, which flatters both figures
    before: float
    after: float


def adapt(job: Job, truth: Path | None, target: Path, tell: Callable[[str], None]) -> Adaptation:
    package_version("kraken", extra="kraken")
    start = job.set.get("crnn", {}).get("model") or weights.PRINT_MODEL
    export(start)
    _check_target(target, start)
    true, voted = _collect(job, truth, tell)
    if len(true) + len(voted) < MIN_LINES:
        raise InputError(
            f"only {len(true) + len(voted)} lines have ground truth or a confident vote, "
            f"and {MIN_LINES} are needed: give more pages"
        )
    measured = true if len(true) >= MIN_LINES or not voted else voted
    random.Random(0).shuffle(measured)
    count = max(round(ASIDE_SHARE * len(measured)), 1)
    aside, training = measured[:count], measured[count:] + (voted if measured is true else true)

    from ocrfuse.training.fine_tuning import fine_tune

    shown = min(max(PASSES * len(training), MIN_SHOWN), MAX_SHOWN)
    tuned = fine_tune(start, training, aside, lines=shown, device=job.device, tell=tell)
    write_atomically(target, tuned.model)
    return Adaptation(len(true), len(voted), count, measured is true, tuned.before, tuned.after)


def _check_target(target: Path, start: Path) -> None:
    if target.resolve() == start.resolve():
        raise OutputError(f"{target} is the model to start from, so it stays: choose another -o")
    try:
        if target.exists():
            export(target)
    except SetupError:
        raise OutputError(f"{target} is not an adapted model, so it stays: choose another -o") from None


def _collect(job: Job, truth: Path | None, tell: Callable[[str], None]) -> tuple[list[Sample], list[Sample]]:
    """Lines with their ground truth, and on the pages that have none, lines with a confident vote."""
    true: list[Sample] = []
    voted: list[Sample] = []
    vote = make_vote(job)
    with tempfile.TemporaryDirectory(prefix="ocrfuse-") as scratch:
        job = job.model_copy(update={"output": Path(scratch)})
        for page, _ in read_with_truth(job, truth, tell, only_transcribed=False):
            is_true = any(page.truths)
            texts = page.truths if is_true else map(_sure_text, page.voted(vote))
            pairs = zip(page.images, texts, strict=True)
            (true if is_true else voted).extend(
                (image.pixels, text) for image, text in pairs if image and text
            )
            tell(f"read {page.name}")
            if len(true) + len(voted) >= MAX_LINES:
                tell(f"that makes {MAX_LINES} lines, which is enough")
                break
    return true, voted


def _sure_text(words: list[Word]) -> str | None:
    text = Line(words).text
    return (
        text if len(text) >= MIN_CHARACTERS and all((w.confidence or 0) >= SURE_WORD for w in words) else None
    )
