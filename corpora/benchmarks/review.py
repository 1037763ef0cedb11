"""What a review gains, and how quickly it opens: python -m corpora.benchmarks.review gain|opening CORPUS WORK

`gain` lets the truth stand in for the operator. `opening` times a run of 1,000 pages from the first set.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from bisect import bisect_left
from dataclasses import dataclass, replace
from itertools import cycle, islice
from pathlib import Path
from statistics import median
from urllib.request import ProxyHandler, build_opener

import psutil

import ocrfuse
from corpora.benchmarks.scoring import find_sets, language_of, print_table, truths_of
from ocrfuse.model import Page
from ocrfuse.quality.evaluation import Comparison, compare
from ocrfuse.quality.evaluation.edits import distance
from ocrfuse.review.queue import ROUNDS, urgencies
from ocrfuse.runfolder.documents import load_documents, save_document
from ocrfuse.runfolder.report import Report
from ocrfuse.runfolder.results import kept_layout, load_kept
from ocrfuse.runfolder.store import Store

SHARES = (0.02, 0.05, 0.1, 0.2, 1.0)
# The operator restores this many lost characters beside a word, but does not notice a lost line.
LOSS_IN_SIGHT = 12
HABIT = 10  # times
PAGES, OPENINGS = 1000, 5


@dataclass
class ComparedPage:
    page: Page
    comparison: Comparison


def queue_order(compared: list[ComparedPage]) -> list[tuple[int, int, int]]:
    """The round, page and index of every word. Those that the queue never reaches follow by urgency."""
    floors = [-floor for floor in ROUNDS]
    keys = []
    for number, read in enumerate(compared):
        for index, urgency in enumerate(urgencies(read.page)):
            turn = bisect_left(floors, -urgency)
            keys.append((turn, number if turn < len(ROUNDS) else 0, -urgency, number, index))
    return [(turn, number, index) for turn, _, _, number, index in sorted(keys)]


def errors_left(comparison: Comparison, seen: set[int]) -> int:
    """Word errors once each difference that touches a seen word is put right."""
    output, truth = comparison.output, comparison.truth
    text = []
    for edit in comparison.edits:
        start, stop = edit.output.start, edit.output.stop
        words = {character.word for character in output.characters[start:stop]} - {None}
        words = words or {character.word for character in output.characters[max(start - 1, 0) : stop + 1]}
        if words & seen and len(edit.truth) - len(edit.output) <= LOSS_IN_SIGHT:
            text += truth.clusters[edit.truth.start : edit.truth.stop]
        else:
            text += output.clusters[start:stop]
    return distance(truth.text.split(), "".join(text).split())


def compare_set(truths: dict[str, Page], report: Report) -> list[ComparedPage]:
    """Worst page first, as in the queue."""
    names = [page.name for page in sorted(report.pages, key=lambda page: page.estimated_accuracy or 0)]
    pages = {name: load_kept(report.output, name).pages[0] for name in names if name in truths}
    return [ComparedPage(page, compare(truths[name], page)) for name, page in pages.items()]


def fold_double_hyphens(truths: dict[str, Page]) -> bool:
    """Some transcribers type `--` for a printed dash. Returns whether these made a habit of it."""
    words = [word for page in truths.values() for word in page.words if "--" in word.text]
    for word in words:
        word.text, word.glyphs = word.text.replace("--", "—"), []
    return len(words) >= HABIT


def gain(compared: list[ComparedPage]) -> list[str]:
    order = queue_order(compared)

    def errors(seen: list[tuple[int, int, int]]) -> int:
        return sum(
            errors_left(read.comparison, {index for _, page, index in seen if page == number})
            for number, read in enumerate(compared)
        )

    before = errors([])

    def removed(seen: list[tuple[int, int, int]]) -> str:
        return f"{1 - errors(seen) / max(before, 1):.0%}"

    queued = [word for word in order if word[0] < len(ROUNDS)]
    words = [read.page.words for read in compared]
    disputed = [word for word in order if words[word[1]][word[2]].alternatives]
    return [
        f"{len(order):,}",
        f"{before:,}",
        *(removed(order[: round(share * len(order))]) for share in SHARES),
        f"{removed(queued)} for {len(queued) / len(order):.0%}",
        f"{(errors(disputed) - errors(order)) / max(before, 1):.0%}",
    ]


def enlarge(report: Report, folder: Path) -> None:
    """A run of `PAGES` pages, which repeat those of a real one."""
    (document,) = load_documents(report.output)
    copies = []
    with Store(folder) as store:
        for number, (stored, page) in enumerate(
            islice(cycle(zip(document.pages, report.pages, strict=True)), PAGES)
        ):
            name, layout = f"p{number:04}", (report.output / kept_layout(stored.name)).read_bytes()
            store.save(replace(page, name=name), "", {kept_layout(name): layout})
            copies.append(replace(stored, name=name))
        save_document(store, replace(document, pages=copies))


def opening_seconds(folder: Path) -> tuple[float, float]:
    """From the start of the command until the overview's data has arrived: by the clock, and of CPU."""
    started = time.monotonic()
    command = [sys.executable, "-m", "ocrfuse", "review", "--no-browser", str(folder)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            assert server.stdout
            address = next(word for word in server.stdout.readline().split() if word.startswith("http"))
            with build_opener(ProxyHandler({})).open(f"{address}api/run") as answer:
                assert len(json.load(answer)["pages"]) == PAGES
            return time.monotonic() - started, sum(psutil.Process(server.pid).cpu_times()[:2])
        finally:
            server.terminate()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=["gain", "opening"])
    parser.add_argument("corpus", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--sets", help="comma-separated folders of the corpus")
    parser.add_argument("--lang")
    arguments = parser.parse_args()
    sets = find_sets(arguments.corpus, arguments.sets)

    def run(folder: Path) -> Report:
        language = language_of(folder, arguments.lang)
        return ocrfuse.run(folder, lang=language, jobs=1, output=arguments.work / folder.name)

    if arguments.measure == "gain":
        columns = ["words", "errors", *(f"{share:.0%} seen" for share in SHARES), "whole queue", "unanimous"]
        rows = {}
        for folder in sets:
            truths, report = truths_of(folder), run(folder)
            rows[folder.name] = gain(compare_set(truths, report))
            if fold_double_hyphens(truths):
                rows[f"{folder.name}, `--` as a dash"] = gain(compare_set(truths, report))
        print_table("Errors removed", columns, rows)
        return
    with tempfile.TemporaryDirectory(dir=(report := run(sets[0])).output.parent) as large:
        enlarge(report, Path(large))
        clock, cpu = zip(*(opening_seconds(Path(large)) for _ in range(OPENINGS)), strict=True)
    print(f"{PAGES:,} pages open in {median(clock):.2f} s, with {median(cpu):.2f} s of CPU")


if __name__ == "__main__":
    main()
