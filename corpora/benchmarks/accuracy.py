"""Accuracy of every engine and strategy on a corpus: python -m corpora.benchmarks.accuracy CORPUS WORK

Each engine reads each page once (WORK caches that), and every line-up and strategy votes on those readings.
An engine that cannot read a set's script is left out there. Stock Tesseract is a rival on every set.
"""

import argparse
from collections import defaultdict
from pathlib import Path
from statistics import mean

from corpora.benchmarks import stock_engines
from corpora.benchmarks.scoring import (
    Errors,
    corpus_parser,
    count_errors,
    find_sets,
    language_of,
    print_table,
    truths_of,
)
from ocrfuse import formats
from ocrfuse.config.lineup import lineup_of, make_vote
from ocrfuse.config.loading import build_job, parse_assignments
from ocrfuse.config.plugins import plugins
from ocrfuse.files.atomic import write_atomically
from ocrfuse.model import Document
from ocrfuse.model.languages import scripts
from ocrfuse.pipeline.batch.inputs import find_sources
from ocrfuse.pipeline.page.finish import finish
from ocrfuse.pipeline.page.fuse import fuse
from ocrfuse.quality.confidences import auroc, calibration_error
from ocrfuse.quality.evaluation import Verdict, compare
from ocrfuse.training.calibration.examples import perfect_keys
from ocrfuse.training.transcribed import TranscribedPage, read_with_truth
from ocrfuse.vote.learned.disputes import find_disputes
from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.learned.page_statistics import PageStatistics

CEILING, STOCK = "perfect choice", "stock tesseract"
# The vote harms a page if it makes more errors than so many times those of its best rival, plus so many.
HARM_FACTOR, HARM_SLACK = 1.2, 3
LEAST_SURE = 0.1  # of the words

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
    able = {e.name for e in lineup_of(job) if any(map(e.make(job).reads, scripts(job.lang)))}
    job = job.model_copy(update={"engines": [entry for entry in engines if _name(entry) in able]})
    votes = {
        name: make_vote(job.model_copy(update={"strategy": name})) for name in {"auto", *arguments.strategies}
    }
    truths, rated = truths_of(folder), defaultdict[str, Rated](list)
    for page, readings in read_with_truth(job, None, print, only_transcribed=True):
        for row, (lineup, strategy) in rows_of(arguments).items():
            if not (names := [name for name in map(_name, lineup.split(",")) if name in able]):
                continue
            stem = arguments.work / row / folder.name / page.name
            if strategy == CEILING:
                write_atomically(stem.with_name(f"{stem.name}.txt"), _perfect_text(page.of(names)).encode())
                continue
            fused = finish(fuse(readings.only(names), votes[strategy]), job)
            formats.write(Document([fused]), stem, "alto")
            if strategy == "auto" and "," in lineup:
                verdicts = compare(truths[page.name], fused).verdicts
                rated[lineup] += zip((word.confidence or 0 for word in fused.words), verdicts, strict=True)
    return rated


def _name(entry: str) -> str:
    return entry.partition("=")[0]


def read_with_stock(folder: Path, arguments: argparse.Namespace) -> None:
    read, language = stock_engines.tesseract(), language_of(folder, arguments.lang)
    for scan in (source.path for source in find_sources([folder], arguments.work)):
        if not (text := arguments.work / STOCK / folder.name / f"{scan.stem}.txt").exists():
            write_atomically(text, read(scan, language).encode())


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
            folder.name: count_errors(folder, output, arguments.scorer)
            for folder in sets
            if (output := arguments.work / row / folder.name).exists()
        }
        for row in [STOCK, *rows]
    }
    table, written, harmed = {}, {}, {}
    for row, own in errors.items():
        table[row] = [*(f"{own[name].cer:.2f}" if name in own else "" for name in names), ""]
        if row in rows and len(engines := rows[row][0].split(",")) > 1:
            voters = {name: [errors[e][name] for e in engines if name in errors[e]] for name in own}
            best = {name: min(voter.cer for voter in voters[name]) for name in own}
            gains = [1 - own[name].cer / least for name, least in best.items() if least]
            table[row][-1] = f"{mean(gains or [0]):.0%}"
            if rows[row][1] == "auto":
                written[row] = [f"{own[name].as_written:.2f}" if name in own else "" for name in names]
                counts = {name: harmed_pages(own[name], [*voters[name], errors[STOCK][name]]) for name in own}
                total = f"{sum(counts.values())} of {sum(len(own[name].by_page) for name in own)}"
                harmed[row] = [*(str(counts.get(name, "")) for name in names), total]
    print_table("CER, %", [*names, "Fewer errors than its best engine"], table)
    print_table("CER as written, %", names, written)
    print_table("Harmed pages", [*names, "all"], harmed)


def harmed_pages(result: Errors, rivals: list[Errors]) -> int:
    return sum(
        count > HARM_FACTOR * min(rival.by_page[page] for rival in rivals) + HARM_SLACK
        for page, count in result.by_page.items()
    )


def print_confidences(lineup: str, by_set: dict[str, Rated]) -> None:
    table = {}
    for name, rated in (by_set | {"all": [word for words in by_set.values() for word in words]}).items():
        chances, right = zip(
            *((p, v == Verdict.RIGHT) for p, v in rated if v != Verdict.UNMATCHED), strict=True
        )
        ranked = [right[index] for index in sorted(range(len(right)), key=chances.__getitem__)]
        figures = calibration_error(chances, right), auroc(chances, right)
        table[name] = [
            *(f"{x:.3f}" for x in figures),
            f"{mean(p for p, _ in rated):.1%}",
            f"{mean(right):.1%}",
            f"{ranked[: round(LEAST_SURE * len(ranked))].count(False) / max(ranked.count(False), 1):.0%}",
        ]
    print_table(
        f"WC of {lineup}",
        ["Calibration error", "AUROC", "Estimated accuracy", "True accuracy", "Errors in the least sure 10%"],
        table,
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
    for folder in sets:
        read_with_stock(folder, arguments)
    print_accuracy(sets, arguments)
    for lineup in next(iter(rated.values())):
        print_confidences(
            lineup, {name: lineups[lineup] for name, lineups in rated.items() if lineup in lineups}
        )


if __name__ == "__main__":
    main()
