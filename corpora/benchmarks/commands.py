"""CPU time of whole commands beside stock Tesseract: python -m corpora.benchmarks.commands CORPUS WORK

Each set is read by one `ocrfuse run --jobs 1` for each setting, and by one `tesseract` for each page. They
take turns set by set, and another goes first each time. Start-up and child processes count, and nothing
comes from a run's cache. Flags after `--` go to every run of ocrfuse.
"""

import shutil
import subprocess
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from statistics import median

from corpora.benchmarks.scoring import (
    corpus_parser,
    cpu_seconds,
    find_sets,
    language_of,
    print_table,
    scans_of,
)
from corpora.benchmarks.stock import read_with_stock
from ocrfuse.testing import sample_page

STOCK = "stock"
FLAGS = {"fast": ["--fast"], "default": [], "thorough": ["--thorough"]}
COLD_STARTS = 5


def ocrfuse(*arguments: str | Path) -> None:
    subprocess.run([sys.executable, "-m", "ocrfuse", *arguments], check=True, stdout=subprocess.DEVNULL)


def read(contender: str, pages: Path, language: str, output: Path, flags: Sequence[str]) -> None:
    shutil.rmtree(output, ignore_errors=True)
    if contender != STOCK:
        ocrfuse("run", pages, "--lang", language, "--jobs", "1", "-o", output, *FLAGS[contender], *flags)
        return
    for scan in scans_of(pages).values() if pages.is_dir() else [pages]:
        read_with_stock(scan, language, output / f"{scan.stem}.txt")


def print_times(seconds: dict[str, dict[str, float]], pages: dict[str, int]) -> None:
    pooled = {name: sum(times[name] for times in seconds.values()) for name in (STOCK, *FLAGS)}
    pages = pages | {"all": sum(pages.values())}
    table = {
        row: [f"{times[name] / pages[row]:.2f} ({times[name] / times[STOCK]:.2f})" for name in pooled]
        for row, times in (seconds | {"all": pooled}).items()
    }
    print_table("CPU seconds a page (times stock)", list(pooled), table)


def main() -> None:
    parser = corpus_parser(__doc__)
    parser.add_argument("flags", nargs="*")
    arguments = parser.parse_intermixed_args()
    work, sets, names = arguments.work, find_sets(arguments.corpus, arguments.sets), [STOCK, *FLAGS]
    work.mkdir(parents=True, exist_ok=True)
    sample_page(["The End"], height=1600).save(nearly_empty := work / "nearly-empty.png")
    seconds: dict[str, dict[str, float]] = {}
    for turn, folder in enumerate(sets):
        language, seconds[folder.name] = language_of(folder, arguments.lang), {}
        # The first run in a language prepares its word list, once for all later runs.
        read("default", nearly_empty, language, work / "warm-up", arguments.flags)
        for name in names[turn % len(names) :] + names[: turn % len(names)]:
            task = partial(read, name, folder, language, work / name / folder.name, arguments.flags)
            seconds[folder.name][name] = cpu_seconds(task)
    print_times(seconds, {folder.name: len(scans_of(folder)) for folder in sets})
    starts = {
        f"A nearly empty page, {name}": partial(
            read, name, nearly_empty, "en", work / "cold", arguments.flags
        )
        for name in (STOCK, "default")
    } | {"ocrfuse --help": partial(ocrfuse, "--help")}
    times = {
        row: [f"{median(cpu_seconds(task) for _ in range(COLD_STARTS)):.2f}"] for row, task in starts.items()
    }
    print_table("From a cold start", ["CPU seconds"], times)


if __name__ == "__main__":
    main()
