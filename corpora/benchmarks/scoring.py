"""What the benchmarks share: finding a corpus's sets, scoring a folder, printing a table."""

import argparse
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

import langcodes

from ocrfuse import formats
from ocrfuse.formats.images import SUFFIXES
from ocrfuse.model import Page
from ocrfuse.quality.evaluation import Comparison, Counts, Verdict, compare

FRAKTUR_SETS = {"de-fraktur", "de-news", "news"}


def corpus_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--sets", help="its folders to use, separated by commas")
    parser.add_argument("--lang", help="by default each set's name, up to its first hyphen")
    return parser


def find_sets(corpus: Path, names: str | None) -> list[Path]:
    """A corpus is a folder of scans with their NAME.gt.* files, or a folder of such sets."""
    folders = [corpus / name for name in names.split(",")] if names else [corpus, *sorted(corpus.glob("*"))]
    sets = [folder for folder in folders if folder.is_dir() and any(folder.glob("*.gt.*"))]
    if not sets or (names and len(sets) < len(folders)):
        raise SystemExit(f"{corpus}: no *.gt.* files in {names or 'it or its folders'}")
    return sets


def language_of(folder: Path, given: str | None, page: str = "") -> str:
    """A set named `fr-typed` is French, and so is a page named `fr_1` in a set whose name does not say."""
    if given or folder.name in FRAKTUR_SETS:
        return given or "de-Latf"
    for code in folder.name.partition("-")[0], page.partition("_")[0]:
        if len(code) <= 3 and langcodes.tag_is_valid(code):
            return code
    raise SystemExit(f"{folder}: its name does not start with a language, as fr-books does: give --lang")


def scans_of(folder: Path) -> dict[str, Path]:
    return {path.stem: path for path in sorted(folder.iterdir()) if path.suffix.lower() in SUFFIXES}


def truths_of(folder: Path) -> dict[str, Page]:
    return {formats.page_name(path): read_page(path) for path in sorted(folder.glob("*.gt.*"))}


def read_page(path: Path | None) -> Page:
    """A page that was not read, or on which no text was found, is a blank one."""
    return formats.read(path).pages[0] if path and path.read_bytes().strip() else Page()


def compare_folder(truth: Path, output: Path) -> dict[str, tuple[Page, Comparison]]:
    """Each page of a set as it is in `output`, and how that compares with the truth."""
    files, truths = formats.ocr_files(output), truths_of(truth)
    pages = {name: read_page(files[name][0] if name in files else None) for name in truths}
    return {name: (page, compare(truths[name], page)) for name, page in pages.items()}


def count_errors(truth: Path, output: Path) -> dict[str, Counts]:
    return {name: comparison.counts for name, (_, comparison) in compare_folder(truth, output).items()}


def cer(pages: Iterable[Counts]) -> float:
    """The character error rate of these pages together, in per cent."""
    return 100 * (sum(pages, Counts()).cer or 0)


def rated_words(page: Page, comparison: Comparison) -> list[tuple[float, bool]]:
    """The confidence of each word that the truth has a place for, and whether the word is right."""
    return [
        (word.confidence or 0, verdict == Verdict.RIGHT)
        for word, verdict in zip(page.words, comparison.verdicts, strict=True)
        if verdict != Verdict.UNMATCHED
    ]


def cpu_seconds(work: Callable[[], object]) -> float:
    """The CPU time of the programs that `work` runs and waits for."""
    before = os.times()
    work()
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system


def markdown_table(title: str, columns: Sequence[str], rows: Mapping[str, Sequence[str]]) -> str:
    lines = [f"| {title} | {' | '.join(columns)} |", f"|---|{'--:|' * len(columns)}"]
    return "\n".join([*lines, *(f"| {name} | {' | '.join(cells)} |" for name, cells in rows.items())])


def print_table(title: str, columns: Sequence[str], rows: Mapping[str, Sequence[str]]) -> None:
    print(f"\n{markdown_table(title, columns, rows)}", flush=True)
