"""The results file: for each setting, the figures of every page, with the commit and the machine."""

import json
import math
import os
import platform
import re
import subprocess
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from pydantic import BaseModel, TypeAdapter, ValidationError

import ocrfuse
from corpora.benchmarks.stock import tesseract_version
from corpora.benchmarks.suite.reading import TimedReading
from corpora.benchmarks.suite.scores import Errors, Score
from ocrfuse.files.atomic import write_atomically
from ocrfuse.quality.confidences import auroc, calibration_error

PUBLISHED = Path(__file__).parents[1] / "results.json"
_CHANGED = " with changes"


class PageScores(BaseModel):
    errors: Errors
    seconds: float  # of CPU, outside the engines
    engine_seconds: float  # of CPU, for what was not in the cache


class SetResult(BaseModel):
    corpus: str
    calibration_error: float | None = None
    auroc: float | None = None
    pages: dict[str, PageScores]


class Run(BaseModel):
    commit: str
    machine: str
    sets: dict[str, SetResult] = {}


Results = dict[str, Run]  # by setting
_RESULTS = TypeAdapter(Results)


def errors_in(pages: Iterable[PageScores], measure: str) -> tuple[float, float]:
    """The pages' errors together, and what they are a share of."""
    counts = [page.errors[measure] for page in pages if measure in page.errors]
    return sum(errors for errors, _ in counts), sum(total for _, total in counts)


def error_rate(pages: Iterable[PageScores], measure: str) -> float | None:
    """In per cent; None if the pages have no truth for this measure."""
    errors, total = errors_in(pages, measure)
    return 100 * errors / total if total else None


def set_result(scored: Sequence[tuple[TimedReading, Score]]) -> SetResult:
    pages = {
        reading.sample.name: PageScores(
            errors=score.errors,
            seconds=round(reading.seconds, 2),
            engine_seconds=round(reading.engine_seconds, 2),
        )
        for reading, score in scored
    }
    result = SetResult(corpus=scored[0][0].sample.corpus_name, pages=dict(sorted(pages.items())))
    if words := [word for _, score in scored for word in score.words]:
        chances, right = zip(*words, strict=True)
        result.calibration_error = round(calibration_error(chances, right), 4)
        result.auroc = None if math.isnan(area := auroc(chances, right)) else round(area, 4)
    return result


def new_run() -> Run:
    return Run(commit=_commit(), machine=_machine())


def load(path: Path) -> Results:
    try:
        return _RESULTS.validate_json(path.read_bytes())
    except OSError as error:
        raise SystemExit(f"{path}: {error.strerror}") from None
    except ValidationError as error:
        raise SystemExit(f"{path}: not a results file: {error.errors()[0]['msg']}") from None


def store(path: Path, setting: str, run: Run) -> None:
    """The file keeps its other settings, and the other sets of this one if the same code measured them."""
    results = load(path) if path.exists() else {}
    old = results.get(setting)
    if old and (old.commit, old.machine) == (run.commit, run.machine) and not run.commit.endswith(_CHANGED):
        sets = old.sets | run.sets
        corpora = [result.corpus for result in sets.values()]
        names = sorted(sets, key=lambda name: (corpora.index(sets[name].corpus), name))
        run = run.model_copy(update={"sets": {name: sets[name] for name in names}})
    values = _RESULTS.dump_python(results | {setting: run}, exclude_none=True)
    # One line for each page, so that a diff names the pages that changed.
    text = re.sub(r"\n {6,}|\n {5}(?=})", "", json.dumps(values, indent=1, ensure_ascii=False))
    write_atomically(path, f"{text}\n".encode())


def _commit() -> str:
    """That of the ocrfuse package in use, which need not be in this checkout."""

    def git(*arguments: str) -> str:
        folder = Path(ocrfuse.__file__).resolve().parent
        return subprocess.run(["git", *arguments], cwd=folder, capture_output=True, text=True).stdout.strip()

    commit = git("rev-parse", "--short=7", "HEAD")
    return commit if commit and not git("status", "--porcelain", ".") else (commit or "unknown") + _CHANGED


def _machine() -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError):
        description = Path("/proc/cpuinfo").read_text()
        if name := re.search(r"model name\s*: (.+)", description):
            processor = f"{name[1]} {'with' if 'bf16' in description else 'without'} bf16"
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}, Tesseract {tesseract_version()}"
