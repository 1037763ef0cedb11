"""Has ocrfuse or stock Tesseract read the samples, and times it."""

import json
import shutil
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import psutil

from corpora.benchmarks.scoring import cpu_seconds
from corpora.benchmarks.stock import read_with_stock, tesseract_version
from corpora.benchmarks.suite.samples import Sample
from ocrfuse.config.loading import build_job
from ocrfuse.files.atomic import write_atomically
from ocrfuse.files.digests import digest, fingerprint
from ocrfuse.pipeline.batch.scans import run_job
from ocrfuse.testing import sample_page

STOCK = "stock"
SETTINGS: dict[str, dict[str, Any]] = {"default": {}, "fast": {"fast": True}, "thorough": {"thorough": True}}
# The first is scored, since only it holds all of a page. The second is what a default run writes.
_SUFFIXES = {"layout": ".layout.xml", "alto": ".alto.xml"}


@dataclass(frozen=True)
class TimedReading:
    sample: Sample
    file: Path | None  # None if the page failed
    seconds: float  # of CPU, outside the engines
    engine_seconds: float  # of CPU, for what was not in the cache
    error: str | None = None


def read(samples: Sequence[Sample], setting: str, work: Path, pages: Path) -> Iterator[TimedReading]:
    """What the engines read is kept in `work`. The results go to a folder for each set in `pages`."""
    if setting == STOCK:
        version = tesseract_version()
        yield from (_stock_reading(sample, work / STOCK / version, pages) for sample in samples)
        return
    # One run for each language, since starting the engines costs as much as several cached pages.
    by_language = attrgetter("language")
    for _, group in groupby(sorted(samples, key=by_language), by_language):
        with TemporaryDirectory(dir=work, prefix="run-") as folder:
            yield from _run(list(group), SETTINGS[setting], Path(folder), work / "readings", pages)


def _stock_reading(sample: Sample, cache: Path, pages: Path) -> TimedReading:
    entry = cache / f"{fingerprint(digest(sample.scan), sample.language)}.json"
    text = pages / sample.set_name / f"{sample.name}.txt"
    if not entry.exists():
        seconds = cpu_seconds(partial(read_with_stock, sample.scan, sample.language, text))
        write_atomically(entry, json.dumps([text.read_text(encoding="utf-8"), seconds]).encode())
    content, seconds = json.loads(entry.read_bytes())
    write_atomically(text, content.encode())
    return TimedReading(sample, text, 0, seconds)


def _run(
    samples: Sequence[Sample], settings: dict[str, Any], folder: Path, cache: Path, pages: Path
) -> Iterator[TimedReading]:
    """A run in a new output folder, where no page is skipped, but with the cache of all earlier runs."""
    output = folder / "setting" / "set"  # as deep as the kept pages, which name their scans by relative paths
    (output / ".ocrfuse").mkdir(parents=True)
    cache.mkdir(exist_ok=True)
    (output / ".ocrfuse" / "cache").symlink_to(cache.resolve())
    # A drawn page goes first, so that start-up is in no sample's time.
    sample_page().save(warm_up := folder / "warm-up.png")
    scans = [warm_up, *(sample.scan for sample in samples)]
    job = {"pages": scans, "lang": samples[0].language, "output": output, "format": [*_SUFFIXES], "jobs": 1}
    clocks: list[tuple[float, float]] = []
    report = run_job(build_job(job | settings), lambda page, total: clocks.append(_cpu_so_far()))
    if len(report.pages) != len(scans):
        raise SystemExit(f"a scan in {samples[0].language} holds several pages: give each its own file")
    for sample, page, before, after in zip(samples, report.pages[1:], clocks[:-1], clocks[1:], strict=True):
        kept = [pages / sample.set_name / (sample.name + suffix) for suffix in _SUFFIXES.values()]
        for path, suffix in zip(kept, _SUFFIXES.values(), strict=True):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.unlink(missing_ok=True)
            if page.outputs:
                shutil.move(output / (page.name + suffix), path)
        file = kept[0] if page.outputs else None
        yield TimedReading(sample, file, after[0] - before[0], after[1] - before[1], page.error)


def _cpu_so_far() -> tuple[float, float]:
    """The CPU seconds of this process with its worker, and those of the worker's children, the engines."""
    own, engines = sum(psutil.Process().cpu_times()[:4]), 0.0
    for worker in psutil.Process().children():
        with suppress(psutil.NoSuchProcess):
            times = worker.cpu_times()
            own += sum(times[:2])
            engines += sum(times[2:4]) + sum(sum(c.cpu_times()[:4]) for c in worker.children(recursive=True))
    return own, engines
