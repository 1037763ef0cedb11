"""Where a page's CPU time goes: python -m corpora.benchmarks.speed CORPUS WORK [--every N]

The settings take turns on each page. Models are loaded beforehand, and nothing comes from the cache.
"""

import time
from collections import Counter
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any
from unittest.mock import patch

import cv2

from corpora.benchmarks.scoring import corpus_parser, find_sets, language_of, print_table
from ocrfuse.config.lineup import checked_lineup
from ocrfuse.config.loading import build_job
from ocrfuse.isolation.engine_process import EngineProcess
from ocrfuse.isolation.packing import Packed
from ocrfuse.pipeline.batch.inputs import find_sources
from ocrfuse.pipeline.batch.plan import Task, plan
from ocrfuse.pipeline.batch.worker import ScanWorker
from ocrfuse.runfolder.store import Store
from ocrfuse.testing import sample_page

SETTINGS = {"fast": {"fast": True}, "default": {}, "thorough": {"thorough": True}}
REST = "decoding, layout, vote and writing"

spent = Counter[str]()  # on the page in hand, in milliseconds


class TimedEngine(EngineProcess):
    def ask(self, method: str, argument: Any) -> None:
        self._row = f"{self.name}: {method}"
        super().ask(method, argument)

    def answer(self) -> tuple[Packed, float]:
        packed, seconds = super().answer()
        spent[self._row] += round(1000 * seconds)
        return packed, seconds


def tasks_of(pages: Path, work: Path) -> list[Task]:
    return list(plan(build_job({}), find_sources([pages], work)))


def time_pages(tasks: list[Task], language: str, work: Path, totals: dict[str, Counter[str]]) -> None:
    sample_page().save(work / "warm-up.png")
    with ExitStack() as stack:
        stack.enter_context(patch("ocrfuse.pipeline.page.engine_pool.EngineProcess", TimedEngine))
        workers = {}
        for name, settings in SETTINGS.items():
            job = build_job({"lang": language, "output": work / name, "force": True} | settings)
            stack.enter_context(Store(job.output))
            workers[name] = stack.enter_context(closing(ScanWorker(job, checked_lineup(job))))
            workers[name].process(*tasks_of(work / "warm-up.png", work))
        for task in tasks:
            for name, worker in workers.items():
                spent.clear()
                started = time.process_time()
                worker.process(task)
                totals[name].update({**spent, REST: round(1000 * (time.process_time() - started))})


def main() -> None:
    parser = corpus_parser(__doc__)
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth page of each set")
    arguments = parser.parse_args()
    cv2.setNumThreads(1)
    arguments.work.mkdir(parents=True, exist_ok=True)
    totals, pages = {name: Counter[str]() for name in SETTINGS}, 0
    for folder in find_sets(arguments.corpus, arguments.sets):
        tasks = tasks_of(folder, arguments.work)[:: arguments.every]
        time_pages(tasks, language_of(folder, arguments.lang), arguments.work, totals)
        pages += len(tasks)
    rows = sorted({row for own in totals.values() for row in own})
    table = {row: [f"{own[row] / pages:.0f}" for own in totals.values()] for row in rows}
    print_table(f"CPU milliseconds a page, over {pages}", list(totals), table)


if __name__ == "__main__":
    main()
