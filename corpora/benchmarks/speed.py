"""CPU time of ocrfuse beside the stock engines: python -m corpora.benchmarks.speed CORPUS WORK

Every contender reads a page before any reads the next, so that all meet the same load. Models are loaded
beforehand, nothing comes from the cache, and the time of every child process counts.
"""

import os
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from pathlib import Path
from statistics import mean
from typing import Any

import cv2
import psutil

from corpora.benchmarks import stock_engines
from corpora.benchmarks.scoring import corpus_parser, count_errors, find_sets, language_of, print_table
from ocrfuse.config.lineup import checked_lineup
from ocrfuse.config.loading import build_job
from ocrfuse.files.atomic import write_atomically
from ocrfuse.pipeline.batch.inputs import find_sources
from ocrfuse.pipeline.batch.plan import Task, plan
from ocrfuse.pipeline.batch.worker import ScanWorker
from ocrfuse.runfolder.store import Store

RUNS: dict[str, dict[str, Any]] = {
    "default": {},
    "fast": {"fast": True},
    "tesseract,kraken": {"engines": "tesseract,kraken"},
}
AGAINST = {"default": "stock rapidocr", "fast": "stock tesseract", "tesseract,kraken": "stock kraken"}
FUSION = "default: all but the engines"

# By contender, then by set and page.
times: dict[str, dict[tuple[str, str], float]] = defaultdict(dict)


def cpu_seconds() -> float:
    own = os.times()
    children = sum(sum(child.cpu_times()[:4]) for child in psutil.Process().children(recursive=True))
    return time.process_time() + own.children_user + own.children_system + children


@contextmanager
def timed(contender: str, page: tuple[str, str]) -> Iterator[None]:
    before = cpu_seconds()
    yield
    times[contender][page] = cpu_seconds() - before


def ours(name: str, folder: Path, language: str, work: Path, stack: ExitStack) -> Callable[[Task], None]:
    job = build_job({"lang": language, "output": work / name / folder.name, "force": True} | RUNS[name])
    store = stack.enter_context(Store(job.output))
    worker = stack.enter_context(closing(ScanWorker(job, checked_lineup(job))))

    def read(task: Task) -> None:
        started = time.process_time()
        result = worker.process(task)
        store.save(result.report, "", result.files)
        if name == "default":
            times[FUSION][folder.name, task.name] = time.process_time() - started
            for engine, seconds in worker.seconds.items():
                times[f"default: {engine} on the lines"][folder.name, task.name] = seconds

    return read


def stock(reader: stock_engines.Reader, language: str, output: Path, task: Task) -> None:
    write_atomically(output / f"{task.name}.txt", reader(task.path, language).encode())


def main() -> None:
    parser = corpus_parser(__doc__)
    parser.add_argument(
        "--kraken-every", type=int, default=1, metavar="N", help="time kraken on every Nth page only"
    )
    parser.add_argument("--scorer", type=Path)
    arguments = parser.parse_args()
    cv2.setNumThreads(1)
    sets = find_sets(arguments.corpus, arguments.sets)
    readers = {
        f"stock {name}": getattr(stock_engines, name)() for name in ("tesseract", "rapidocr", "kraken")
    }
    for folder in sets:
        language = language_of(folder, arguments.lang)
        tasks = list(plan(build_job({}), find_sources([folder], arguments.work)))
        with ExitStack() as stack:
            contenders = {name: ours(name, folder, language, arguments.work, stack) for name in RUNS}
            for name in RUNS:
                contenders[name](tasks[0])  # some networks load at their first use
            for name, reader in readers.items():
                contenders[name] = partial(stock, reader, language, arguments.work / name / folder.name)
            for number, task in enumerate(tasks):
                for name, read in contenders.items():
                    if "kraken" not in name or number % arguments.kraken_every == 0:
                        with timed(name, (folder.name, task.name)):
                            read(task)
    report(sets, arguments.work, arguments.scorer)


def report(sets: list[Path], work: Path, scorer: Path | None) -> None:
    names = [folder.name for folder in sets]
    by_set = {
        row: [mean(t for (s, _), t in pages.items() if s == name) for name in names]
        for row, pages in times.items()
    }
    table = {}
    for row, seconds in sorted(by_set.items()):
        other = AGAINST.get(row, "default" if row == FUSION else None)
        ratio = f"{mean(seconds) / mean(by_set[other]):.2f} of {other}" if other else ""
        table[row] = [*(f"{value:.2f}" for value in [*seconds, mean(seconds)]), ratio]
    print_table("CPU seconds a page", [*names, "Mean", "Ratio"], table)
    whole = ["stock tesseract", "stock rapidocr", "fast", "default"]
    print_table(
        "CER, %",
        names,
        {row: [f"{count_errors(s, work / row / s.name, scorer).cer:.2f}" for s in sets] for row in whole},
    )


if __name__ == "__main__":
    main()
