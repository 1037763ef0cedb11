"""Scores text, order, roles, tables, styles, confidences and time, and names the pages that changed.

The exit code is 1 if a page fails, or if a set has over 3% more errors of any kind than in the baseline.
"""

import argparse
import sys
from pathlib import Path

from corpora.benchmarks.suite import changes, results
from corpora.benchmarks.suite.reading import SETTINGS, STOCK, TimedReading, read
from corpora.benchmarks.suite.samples import Sample, find_samples
from corpora.benchmarks.suite.scores import Score, cached_score
from ocrfuse import OcrfuseError


def parse(argv: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m corpora.benchmarks.suite", description=__doc__)
    add = parser.add_argument
    add("corpora", type=Path, nargs="+", metavar="CORPUS", help="a set of pages, or a folder of sets")
    add("--work", type=Path, default=Path("build/suite"), help="keeps readings and scores (%(default)s)")
    add("--results", type=Path, help="the file to write; by default WORK/latest.json")
    add("--baseline", type=Path, help="an earlier results file to compare with")
    add("--setting", action="append", choices=[*SETTINGS, STOCK], help="may be repeated")
    add("--sets", type=lambda names: names.split(","), default=[], help="only these, separated by commas")
    add("--every", type=int, default=1, metavar="N", help="only every Nth page of each set")
    add("--lang", help="by default the start of each set's name or, failing that, of each page's")
    arguments = parser.parse_args(argv)
    if arguments.every < 1:
        parser.error("--every must be 1 or more")
    arguments.results = arguments.results or arguments.work / "latest.json"
    return arguments


def measure(samples: list[Sample], setting: str, work: Path, pages: Path) -> tuple[results.Run, list[str]]:
    """The figures, and the errors of the pages that failed or lost an engine."""
    run, failures = results.new_run(), []
    scored: dict[str, list[tuple[TimedReading, Score]]] = {sample.set_name: [] for sample in samples}
    for done, reading in enumerate(read(samples, setting, work, pages), 1):
        scored[reading.sample.set_name].append(
            (reading, cached_score(reading.sample, reading.file, work / "scores"))
        )
        failures += [reading.error] if reading.error else []
        if sys.stderr.isatty():
            print(f"{setting}: {done} of {len(samples)} pages", end="\r", file=sys.stderr)
    run.sets = {name: results.set_result(own) for name, own in scored.items()}
    return run, failures


def main(argv: list[str] | None = None) -> int:
    arguments = parse(argv)
    samples = find_samples(arguments.corpora, arguments.sets, arguments.every, arguments.lang)
    baselines = results.load(arguments.baseline) if arguments.baseline else {}
    if arguments.results.exists():
        results.load(arguments.results)  # another kind of file is refused before the work, not after it
    arguments.work.mkdir(parents=True, exist_ok=True)
    failures = []
    for setting in arguments.setting or ["default"]:
        pages = arguments.work / f"{arguments.results.stem}-pages" / setting
        run, failed = measure(samples, setting, arguments.work, pages)
        results.store(arguments.results, setting, run)
        changes.print_figures(setting, run)
        failures += failed
        if (baseline := baselines.get(setting)) and changes.common_pages(baseline, run):
            changes.print_changes(baseline, run)
            worse = (change for change in changes.set_changes(baseline, run) if change.is_too_bad)
            failures += [f"{setting} is over {changes.TOLERANCE:.0%} worse on {change}" for change in worse]
        elif arguments.baseline:
            failures.append(f"{arguments.baseline} has none of these pages with the setting {setting}")
        print(f"\nThe figures are in {arguments.results}, and the pages in {pages}.")
    for failure in failures:
        print(f"FAILED: {failure}")
    return 1 if failures else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except OcrfuseError as error:
        sys.exit(str(error))
