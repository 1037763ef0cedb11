"""What the benchmarks share: finding a corpus's sets, scoring a folder, printing a table."""

import argparse
import re
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from ocrfuse import formats
from ocrfuse.model import Page
from ocrfuse.quality.evaluation import Counts, compare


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
    return given or folder.name.partition("-")[0]


def truths_of(folder: Path) -> dict[str, Page]:
    return {formats.page_name(path): formats.read(path).pages[0] for path in sorted(folder.glob("*.gt.*"))}


def error_rates(truth: Path, output: Path, scorer: Path | None) -> tuple[float, float]:
    """CER in per cent, free of reading order and as written.

    A `scorer` is a Python script that takes the two folders and prints `CER x%` and `as written y%`.
    """
    if scorer:
        printed = subprocess.run(
            [sys.executable, scorer, truth, output], capture_output=True, text=True, check=True
        )
        found = re.search(r"CER +([\d.]+)%.*as written +([\d.]+)%", printed.stdout)
        if not found:
            raise SystemExit(f"{scorer} printed no CER")
        return float(found[1]), float(found[2])
    files, total = formats.ocr_files(output), Counts()
    for name, page in truths_of(truth).items():
        total += compare(page, formats.read(files[name][0]).pages[0] if name in files else Page()).counts
    return 100 * (total.cer or 0), 100 * total.character_errors_as_written / total.characters


def print_table(title: str, columns: Sequence[str], rows: Mapping[str, Sequence[str]]) -> None:
    print(f"\n| {title} | {' | '.join(columns)} |\n|---|{'--:|' * len(columns)}")
    for name, cells in rows.items():
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
