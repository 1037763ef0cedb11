"""CPU time of whole commands beside stock Tesseract: python -m corpora.benchmarks.commands CORPUS WORK

Each set is read by one `ocrfuse run --jobs 1`, and by one `tesseract` for each page. Start-up and child
processes count, and nothing comes from a run's cache.
"""

import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from corpora.benchmarks import stock_engines
from corpora.benchmarks.scoring import corpus_parser, find_sets, language_of, print_table
from ocrfuse.pipeline.batch.inputs import find_sources

STOCK = "stock Tesseract"
FLAGS = {"default": [], "--fast": ["--fast"]}


def cpu_seconds(work: Callable[[], object]) -> float:
    before = os.times()
    work()
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system


def run_ocrfuse(folder: Path, language: str, output: Path, flags: list[str]) -> None:
    shutil.rmtree(output, ignore_errors=True)
    arguments = ["run", str(folder), "--lang", language, "--jobs", "1", "-o", str(output), *flags]
    subprocess.run([sys.executable, "-m", "ocrfuse", *arguments], check=True, stdout=subprocess.DEVNULL)


def run_tesseract(scans: list[Path], language: str) -> None:
    for scan in scans:
        stock_engines.tesseract()(scan, language)


def main() -> None:
    parser = corpus_parser(__doc__)
    arguments = parser.parse_args()
    rows: dict[str, list[float]] = {}
    for folder in find_sets(arguments.corpus, arguments.sets):
        language = language_of(folder, arguments.lang)
        scans = [source.path for source in find_sources([folder], arguments.work)]
        rows[folder.name] = [len(scans), cpu_seconds(partial(run_tesseract, scans, language))]
        for name, flags in FLAGS.items():
            output = arguments.work / name.lstrip("-") / folder.name
            rows[folder.name].append(cpu_seconds(partial(run_ocrfuse, folder, language, output, flags)))
    rows["all"] = [sum(column) for column in zip(*rows.values(), strict=True)]
    table = {
        name: [f"{stock / pages:.2f}", *(f"{own / pages:.2f} ({own / stock:.1f} times)" for own in ours)]
        for name, (pages, stock, *ours) in rows.items()
    }
    print_table("CPU seconds a page", [STOCK, *FLAGS], table)


if __name__ == "__main__":
    main()
