"""Accuracy of every engine and strategy on a corpus: python -m corpora.benchmarks.accuracy CORPUS WORK

Each engine reads each page once (WORK caches that), and every line-up and strategy votes on those readings.
"""

import argparse
from collections import defaultdict
from pathlib import Path
from statistics import mean

from corpora.benchmarks.scoring import (
    corpus_parser,
    error_rates,
    find_sets,
    language_of,
    print_table,
    truths_of,
)
from ocrfuse import formats
from ocrfuse.config.lineup import make_vote
from ocrfuse.config.loading import build_job, parse_assignments
from ocrfuse.config.plugins import plugins
from ocrfuse.files.atomic import write_atomically
from ocrfuse.model import Document
from ocrfuse.pipeline.page.finish import finish
from ocrfuse.pipeline.page.fuse import fuse
from ocrfuse.quality.confidences import auroc, calibration_error
from ocrfuse.quality.evaluation import Verdict, compare
from ocrfuse.training.calibration.examples import perfect_keys
from ocrfuse.training.transcribed import TranscribedPage, read_with_truth
from ocrfuse.vote.learned.disputes import find_disputes
from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.learned.page_statistics import PageStatistics

CEILING = "perfect choice"

Rated = list[tuple[float, Verdict]]


def vote_on_set(folder: Path, arguments: argparse.Namespace) -> dict[str, Rated]:
    """Write each row's results under WORK; return the rated words of `auto`, by line-up."""
    engines = sorted({engine for lineup in arguments.engines for engine in lineup.split(",")})
    flags = {
        "pages": folder,
        "lang": language_of(folder, arguments.lang),
        "output": arguments.work,
        "engines": engines,
    }
    job = build_job(flags | {"set": parse_assignments(tuple(arguments.set)), "profile": arguments.profile})
    votes = {
        name: make_vote(job.model_copy(update={"strategy": name})) for name in {"auto", *arguments.strategies}
    }
    truths, rated = truths_of(folder), defaultdict[str, Rated](list)
    for page, readings in read_with_truth(job, None, print, only_transcribed=True):
        for row, (lineup, strategy) in rows_of(arguments).items():
            names = [entry.partition("=")[0] for entry in lineup.split(",")]
            stem = arguments.work / row / folder.name / page.name
            if strategy == CEILING:
                write_atomically(stem.with_name(f"{stem.name}.txt"), _perfect_text(page.of(names)).encode())
                continue
            fused = finish(fuse(readings.only(names), votes[strategy]), job)
            formats.write(Document([fused]), stem, "alto")
            if strategy == "auto" and len(names) > 1:
                verdicts = compare(truths[page.name], fused).verdicts
                rated[lineup] += zip((word.confidence or 0 for word in fused.words), verdicts, strict=True)
    return rated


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
    rows = rows_of(arguments)
    rates = {
        row: [error_rates(s, arguments.work / row / s.name, arguments.scorer) for s in sets] for row in rows
    }
    table = {}
    for row, (lineup, _) in rows.items():
        best = [min(rates[engine][index][0] for engine in lineup.split(",")) for index in range(len(sets))]
        gain = (
            mean(1 - cer / least for (cer, _), least in zip(rates[row], best, strict=True) if least)
            if any(best)
            else 0
        )
        table[row] = [*(f"{cer:.2f}" for cer, _ in rates[row]), f"{gain:.0%}" if "," in lineup else ""]
    names = [folder.name for folder in sets]
    print_table("CER, %", [*names, "Fewer errors than its best engine"], table)
    written = {row: [f"{cer:.2f}" for _, cer in rates[row]] for row in rows if row.endswith(": auto")}
    print_table("CER as written, %", names, written)


def print_confidences(lineup: str, by_set: dict[str, Rated]) -> None:
    table = {}
    for name, rated in (by_set | {"all": [word for words in by_set.values() for word in words]}).items():
        chances, right = zip(
            *((p, v == Verdict.RIGHT) for p, v in rated if v != Verdict.UNMATCHED), strict=True
        )
        figures = calibration_error(chances, right), auroc(chances, right)
        table[name] = [
            *(f"{x:.3f}" for x in figures),
            f"{mean(p for p, _ in rated):.1%}",
            f"{mean(right):.1%}",
        ]
    print_table(
        f"WC of {lineup}", ["Calibration error", "AUROC", "Estimated accuracy", "True accuracy"], table
    )


def main() -> None:
    parser = corpus_parser(__doc__)
    parser.add_argument("--engines", action="append", help="a line-up; may be repeated")
    parser.add_argument("--set", action="append", default=[], metavar="NAME.OPTION=VALUE")
    parser.add_argument("--strategies", type=lambda text: text.split(","), default=list(plugins().strategies))
    parser.add_argument("--profile", type=Path)
    parser.add_argument(
        "--scorer", type=Path, help="a scoring script to use in place of ocrfuse's own measure"
    )
    arguments = parser.parse_args()
    arguments.engines = arguments.engines or ["tesseract,rapidocr,crnn"]
    sets = find_sets(arguments.corpus, arguments.sets)
    rated = {folder.name: vote_on_set(folder, arguments) for folder in sets}
    print_accuracy(sets, arguments)
    for lineup in next(iter(rated.values())):
        print_confidences(lineup, {name: lineups[lineup] for name, lineups in rated.items()})


if __name__ == "__main__":
    main()
