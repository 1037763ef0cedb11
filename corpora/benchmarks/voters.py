"""The vote against each of its voters: python -m corpora.benchmarks.voters CORPUS WORK

Each engine reads each page once (WORK caches that), and every line-up and strategy votes on those readings.
An engine that cannot read a set's script is left out there. Stock Tesseract is a rival on every set.
"""

import argparse
from pathlib import Path
from statistics import mean

from corpora.benchmarks.scoring import (
    cer,
    corpus_parser,
    count_errors,
    find_sets,
    language_of,
    print_table,
    scans_of,
)
from corpora.benchmarks.stock import read_with_stock
from ocrfuse import formats
from ocrfuse.config.lineup import lineup_of
from ocrfuse.config.loading import build_job, parse_assignments
from ocrfuse.config.plugins import plugins
from ocrfuse.config.tools import make_tools
from ocrfuse.files.atomic import write_atomically
from ocrfuse.model import Document
from ocrfuse.model.languages import scripts
from ocrfuse.pipeline.page.process import page_from
from ocrfuse.quality.evaluation import Counts
from ocrfuse.training.calibration.examples import perfect_keys
from ocrfuse.training.transcribed import TranscribedPage, read_with_truth
from ocrfuse.vote.learned.disputes import find_disputes
from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.learned.page_statistics import PageStatistics

CEILING, STOCK = "perfect choice", "stock tesseract"
# The vote harms a page if it makes more errors than so many times those of its best rival, plus so many.
HARM_FACTOR, HARM_SLACK = 1.2, 3


def vote_on_set(folder: Path, arguments: argparse.Namespace) -> None:
    """Write each row's results under WORK."""
    engines = sorted({engine for lineup in arguments.engines for engine in lineup.split(",")})
    flags = {
        "pages": folder,
        "lang": language_of(folder, arguments.lang),
        "output": arguments.work,
        "engines": engines,
    }
    job = build_job(flags | {"set": parse_assignments(tuple(arguments.set)), "profile": arguments.profile})
    able = {e.name for e in lineup_of(job) if any(map(e.make(job).reads, scripts(job.lang)))}
    job = job.model_copy(update={"engines": [entry for entry in engines if _name(entry) in able]})
    tools = {
        name: make_tools(job.model_copy(update={"strategy": name}))
        for name in {"auto", *arguments.strategies}
    }
    for page, readings in read_with_truth(job, None, print, only_transcribed=True):
        for row, (lineup, strategy) in rows_of(arguments).items():
            if not (names := [name for name in map(_name, lineup.split(",")) if name in able]):
                continue
            stem = arguments.work / row / folder.name / page.name
            if strategy == CEILING:
                write_atomically(stem.with_name(f"{stem.name}.txt"), _perfect_text(page.of(names)).encode())
                continue
            fused, _ = page_from(readings.only(names), tools[strategy])
            formats.write(Document([fused]), stem, "alto")
    for name, scan in scans_of(folder).items():
        if not (text := arguments.work / STOCK / folder.name / f"{name}.txt").exists():
            read_with_stock(scan, language_of(folder, arguments.lang), text)


def _name(entry: str) -> str:
    return entry.partition("=")[0]


def rows_of(arguments: argparse.Namespace) -> dict[str, tuple[str, str]]:
    rows = {engine: (engine, "auto") for lineup in arguments.engines for engine in lineup.split(",")}
    for lineup in arguments.engines:
        rows |= {
            f"{lineup}: {name}": (lineup, name) for name in [*arguments.strategies, CEILING] if "," in lineup
        }
    return rows


def _perfect_text(page: TranscribedPage) -> str:
    statistics = PageStatistics(page.columns(), page.voters, Lexicon([]), [])
    return "\n".join(
        map("".join, perfect_keys(statistics, find_disputes(statistics), page.comparable_truths()))
    )


def print_accuracy(sets: list[Path], arguments: argparse.Namespace) -> None:
    rows, names = rows_of(arguments), [folder.name for folder in sets]
    errors = {
        row: {
            folder.name: count_errors(folder, output)
            for folder in sets
            if (output := arguments.work / row / folder.name).exists()
        }
        for row in [STOCK, *rows]
    }
    table, harmed = {}, {}
    for row, own in errors.items():
        table[row] = [*(f"{cer(own[name].values()):.2f}" if name in own else "" for name in names), ""]
        if row in rows and len(engines := rows[row][0].split(",")) > 1:
            voters = {name: [errors[e][name] for e in engines if name in errors[e]] for name in own}
            best = {name: min(cer(voter.values()) for voter in voters[name]) for name in own}
            gains = [1 - cer(own[name].values()) / least for name, least in best.items() if least]
            table[row][-1] = f"{mean(gains or [0]):.0%}"
            if rows[row][1] == "auto":
                counts = {name: harmed_pages(own[name], [*voters[name], errors[STOCK][name]]) for name in own}
                total = f"{sum(counts.values())} of {sum(len(own[name]) for name in own)}"
                harmed[row] = [*(str(counts.get(name, "")) for name in names), total]
    print_table("CER, %", [*names, "Fewer errors than its best engine"], table)
    print_table("Harmed pages", [*names, "all"], harmed)


def harmed_pages(result: dict[str, Counts], rivals: list[dict[str, Counts]]) -> int:
    return sum(
        counts.character_errors
        > HARM_FACTOR * min(rival[page].character_errors for rival in rivals) + HARM_SLACK
        for page, counts in result.items()
    )


def main() -> None:
    parser = corpus_parser(__doc__)
    parser.add_argument("--engines", action="append", help="a line-up; may be repeated")
    parser.add_argument("--set", action="append", default=[], metavar="NAME.OPTION=VALUE")
    parser.add_argument("--strategies", type=lambda text: text.split(","), default=list(plugins().strategies))
    parser.add_argument("--profile", type=Path)
    arguments = parser.parse_args()
    arguments.engines = arguments.engines or ["tesseract,rapidocr,crnn"]
    sets = find_sets(arguments.corpus, arguments.sets)
    for folder in sets:
        vote_on_set(folder, arguments)
    print_accuracy(sets, arguments)


if __name__ == "__main__":
    main()
