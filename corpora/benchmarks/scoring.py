"""What the benchmarks share: finding a corpus's sets, scoring a folder, printing a table."""

import argparse
import re
import subprocess
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ocrfuse import formats
from ocrfuse.model import Page
from ocrfuse.quality.evaluation import Counts, compare

FRAKTUR_SETS = {"de-fraktur", "de-news"}


def corpus_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--sets", help="its folders to use, separated by commas")
    parser.add_argument("--lang", help="by default each set's name, up to its first hyphen")
    return parser


def find_sets(corpus: Path, names: str | None) -> list[Path]:
    """A corpus is a folder of scans with their NAME.gt.* files, or a folder of such sets."""
    folders = [corpus / name for name in names.split(",")] if names else [corpus, *sorted(corpus.iterdir())]
    sets = [folder for folder in folders if folder.is_dir() and any(folder.glob("*.gt.*"))]
    if not sets or (names and len(sets) < len(folders)):
        raise SystemExit(f"{corpus}: no *.gt.* files in {names or 'it or its folders'}")
    return sets


def language_of(folder: Path, given: str | None) -> str:
    """A set named `fr-typed` is French."""
    return given or ("de-Latf" if folder.name in FRAKTUR_SETS else folder.name.partition("-")[0])


def truths_of(folder: Path) -> dict[str, Page]:
    return {formats.page_name(path): formats.read(path).pages[0] for path in sorted(folder.glob("*.gt.*"))}


@dataclass(frozen=True)
class Errors:
    cer: float  # in per cent, free of reading order
    as_written: float
    by_page: dict[str, int]  # character errors


def count_errors(truth: Path, output: Path, scorer: Path | None) -> Errors:
    """A `scorer` is a Python script that takes the two folders and `--pages`.

    For each page, and last for the whole, it prints a line with the name, `CER x%` and `as written y%`.
    """
    truths = truths_of(truth)
    if scorer:
        command = [sys.executable, str(scorer), str(truth), str(output), "--pages"]
        printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        if not (found := re.findall(r"(\S+) +CER +([\d.]+)%.*as written +([\d.]+)%", printed)):
            raise SystemExit(f"{scorer} printed no CER")
        *pages, (_, cer, as_written) = found
        sizes = {name: compare(page, Page()).counts.characters for name, page in truths.items()}
        by_page = {name: round(float(rate) * sizes[name] / 100) for name, rate, _ in pages}
        return Errors(float(cer), float(as_written), by_page)
    files = formats.ocr_files(output)
    counts = {
        name: compare(page, formats.read(files[name][0]).pages[0] if name in files else Page()).counts
        for name, page in truths.items()
    }
    total = sum(counts.values(), Counts())
    return Errors(
        100 * (total.cer or 0),
        100 * total.character_errors_as_written / total.characters,
        {name: page.character_errors for name, page in counts.items()},
    )


def print_table(title: str, columns: Sequence[str], rows: Mapping[str, Sequence[str]]) -> None:
    print(f"\n| {title} | {' | '.join(columns)} |\n|---|{'--:|' * len(columns)}")
    for name, cells in rows.items():
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
