"""Checks that `ocrfuse eval` agrees with dinglehopper, and compares their CPU time.

    python -m corpora.benchmarks.dinglehopper TRUTH OUT [--dinglehopper PROGRAM] [--as-text]

Both read the same ALTO, PAGE or text files and write JSON and HTML. dinglehopper reads no other
format: use `ocrfuse convert` first. The exit code is 1 if a page's counts differ.
"""

import json
import resource
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import click

from ocrfuse.files.atomic import write_atomically
from ocrfuse.formats import read
from ocrfuse.quality.evaluation.pairing import pair


class PageFigures(NamedTuple):
    character_errors: int
    characters: int
    word_errors: int
    words: int


def run(*command: str | Path) -> tuple[str, float]:
    """What a command prints, and the CPU seconds that it takes."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return printed, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def write_as_text(files: dict[str, Path], folder: Path) -> Path:
    """Without the blank lines and doubled spaces that dinglehopper counts and ocrfuse does not."""
    for name, file in files.items():
        lines = [line.text for page in read(file).pages for line in page.lines if line.words]
        write_atomically(folder / f"{name}.txt", "\n".join(lines).encode())
    return folder


def run_ocrfuse(truth: Path, output: Path, work: Path) -> tuple[dict[str, PageFigures], float]:
    options = ("--profile", "dinglehopper", "--json", "--html", str(work / "report.html"))
    printed, seconds = run(sys.executable, "-m", "ocrfuse", "eval", "--truth", truth, output, *options)
    figures = {}
    for name, page in json.loads(printed)["outputs"][0]["pages"].items():
        cer, wer = page["cer_as_written"], page["wer_as_written"]
        figures[name] = PageFigures(cer["count"], cer["total"], wer["count"], wer["total"])
    return figures, seconds


def run_dinglehopper(
    program: str, truth: Path, output: Path, work: Path
) -> tuple[dict[str, PageFigures], float]:
    """All the pages in one process, as for ocrfuse. dinglehopper pairs files of the same name."""
    truths, (outputs,) = pair(truth, [output])
    names = [name for name in truths if name in outputs.files]
    for folder, files in (("truth", truths), ("output", outputs.files)):
        (work / folder).mkdir()
        for number, name in enumerate(names):
            (work / folder / str(number)).write_bytes(files[name].read_bytes())
    options = ("--textequiv-level", "line", "--plain-encoding", "utf-8")
    _, seconds = run(program, *options, work / "truth", work / "output", "report", work)
    figures = {}
    for number, name in enumerate(names):
        report = json.loads((work / f"{number}-report.json").read_bytes())
        characters, words = report["n_characters"], report["n_words"]
        figures[name] = PageFigures(
            round(report["cer"] * characters), characters, round(report["wer"] * words), words
        )
    return figures, seconds


@click.command(help=__doc__)
@click.argument("truth", type=click.Path(exists=True, path_type=Path))
@click.argument("output", metavar="OUT", type=click.Path(exists=True, path_type=Path))
@click.option("--dinglehopper", "program", default="dinglehopper", help="The program, if it is not on PATH.")
@click.option("--as-text", is_flag=True, help="Give both tools the lines that ocrfuse reads, as plain text.")
def main(truth: Path, output: Path, program: str, as_text: bool) -> None:
    with TemporaryDirectory() as work:
        if as_text:
            truths, (outputs,) = pair(truth, [output])
            truth = write_as_text(truths, Path(work, "truth-text"))
            output = write_as_text(outputs.files, Path(work, "output-text"))
        ours, our_seconds = run_ocrfuse(truth, output, Path(work))
        theirs, their_seconds = run_dinglehopper(program, truth, output, Path(work))
    differing = [name for name in theirs if ours[name] != theirs[name]]
    for name in theirs:
        click.echo(f"{name}: ocrfuse {ours[name]}")
        if name in differing:
            click.echo(f"{name}: dinglehopper {theirs[name]}")
    click.echo(f"{len(theirs) - len(differing)} of {len(theirs)} pages agree on all four counts")
    click.echo(
        f"CPU time: ocrfuse {our_seconds:.2f} s, dinglehopper {their_seconds:.2f} s,"
        f" {their_seconds / our_seconds:.1f} times as much"
    )
    sys.exit(bool(differing))


if __name__ == "__main__":
    main()
