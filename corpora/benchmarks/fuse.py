"""Fusing existing files: python -m corpora.benchmarks.fuse accuracy CORPUS WORK, or ... scaling WORK

`accuracy` lets each engine find and read its own lines, then fuses their files. A set's NAME.abbyy.xml
files join them. `scaling` times the whole `ocrfuse fuse` command on made-up pages of 500 and 5,000 lines.
"""

import argparse
import os
import random
import shutil
import subprocess
import sys
from pathlib import Path

import ocrfuse
from corpora.benchmarks.scoring import cer, count_errors, find_sets, language_of, print_table
from ocrfuse import formats
from ocrfuse.config.loading import parse_assignments
from ocrfuse.model import Block, Box, Document, Line, Page, Region, Word
from ocrfuse.model.geometry import union


def accuracy(arguments: argparse.Namespace) -> None:
    sets, options = find_sets(arguments.corpus, arguments.sets), parse_assignments(tuple(arguments.set))
    table: dict[str, list[str]] = {}
    for folder in sets:
        language, work = language_of(folder, arguments.lang), arguments.work / folder.name
        sources = []
        for engine in arguments.engines.split(","):
            own = {name: values for name, values in options.items() if name == engine}
            ocrfuse.run(
                folder, lang=language, output=work / engine, engines=engine, segmenter=engine, set=own, jobs=1
            )
            sources.append(work / engine)
        if vendor := list(folder.glob("*.abbyy.xml")):
            sources.insert(0, work / "abbyy")
            sources[0].mkdir(exist_ok=True)
            for path in vendor:
                shutil.copyfile(path, sources[0] / path.name.replace(".abbyy", ""))
        ocrfuse.fuse(sources, lang=language, output=work / "fused")
        for result in [*sources, work / "fused"]:
            table.setdefault(result.name, []).append(f"{cer(count_errors(folder, result).values()):.2f}")
    print_table("CER, %", [folder.name for folder in sets], table)


def made_up_reading(count: int, seed: int) -> Document:
    """The same five columns for every seed, with 2% of the letters misread and 5% of the lines split."""
    from wordfreq import top_n_list

    text, misreading = random.Random(0), random.Random(seed)
    vocabulary = [word for word in top_n_list("fr", 8000) if word.isalpha()]
    weights = [1 / rank for rank in range(1, len(vocabulary) + 1)]
    drawn = iter(text.choices(vocabulary, weights, k=9 * count))
    blocks = [Block() for _ in range(5)]
    for number in range(count):
        column, row = divmod(number, count // 5)
        left, top, words = 1600.0 * column, 40.0 * row, []
        for _ in range(9):
            word = "".join(
                misreading.choice("aceilnor") if misreading.random() < 0.02 else c for c in next(drawn)
            )
            words.append(
                Word(
                    word,
                    box=Box(left, top, left + 16 * len(word), top + 30),
                    confidence=misreading.uniform(0.7, 1),
                )
            )
            left += 16 * len(word) + 14
        for part in [words[:4], words[4:]] if misreading.random() < 0.05 else [words]:
            blocks[column].lines.append(Line(part, box=union(word.box for word in part)))
    return Document([Page([Region(blocks)], width=8000, height=8.0 * count)])


def scaling(arguments: argparse.Namespace) -> None:
    table = {}
    for count in (500, 5000):
        files = [
            formats.write(made_up_reading(count, seed), arguments.work / f"{count}-{kind}" / "page", kind)[0]
            for seed, kind in enumerate(["alto", "page", "hocr"], start=1)
        ]
        command = [
            sys.executable,
            "-m",
            "ocrfuse",
            "fuse",
            *files,
            "--lang",
            "fr",
            "-o",
            arguments.work / f"{count}-fused",
        ]
        usages = []
        for _ in range(3):
            _, status, usage = os.wait4(
                subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL).pid, 0
            )
            if status:
                raise SystemExit("ocrfuse fuse failed")
            usages.append(
                (
                    usage.ru_utime + usage.ru_stime,
                    usage.ru_maxrss / (10**6 if sys.platform == "darwin" else 1000),
                )
            )
        seconds, megabytes = sorted(usages)[1]
        table[f"{count:,}"] = [f"{seconds:.2f}", f"{megabytes:.0f}"]
    print_table("Lines", ["CPU, s", "Peak memory, MB"], table)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True)
    first, second = commands.add_parser("accuracy"), commands.add_parser("scaling")
    first.add_argument("corpus", type=Path)
    first.add_argument("--sets")
    first.add_argument("--lang")
    first.add_argument("--engines", default="rapidocr,tesseract,kraken")
    first.add_argument("--set", action="append", default=[], metavar="NAME.OPTION=VALUE")
    for command, function in ((first, accuracy), (second, scaling)):
        command.add_argument("work", type=Path)
        command.set_defaults(function=function)
    arguments = parser.parse_args()
    arguments.function(arguments)
