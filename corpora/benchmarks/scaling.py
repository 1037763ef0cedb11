"""How whole runs scale: python -m corpora.benchmarks.scaling jobs|memory CORPUS WORK

`jobs` times --jobs 1, held to one core, against --jobs 2, in turns; it needs an idle machine. `memory`
follows the memory of a worker and its engines through one run of --count pages.
"""

import argparse
import contextlib
import random
import subprocess
import sys
import time
from pathlib import Path

import psutil
from PIL import Image

from corpora.benchmarks.scoring import find_sets, print_table
from ocrfuse.formats.images import load_scan
from ocrfuse.pipeline.batch.inputs import find_sources


def draw_pages(arguments: argparse.Namespace) -> Path:
    """So many of the corpus's scans in a fixed random order; with --share, a new band of each."""
    scans = [
        source.path for source in find_sources(find_sets(arguments.corpus, arguments.sets), arguments.work)
    ]
    rng, folder = random.Random(0), arguments.work / "pages"
    folder.mkdir(parents=True)
    rng.shuffle(scans)
    for number in range(arguments.count):
        scan = scans[number % len(scans)]
        if arguments.share == 1:
            (folder / f"{number:04}{scan.suffix}").symlink_to(scan.resolve())
        else:
            pixels = load_scan(scan).pixels
            top, height = (
                round(share * len(pixels))
                for share in (rng.uniform(0.15, 0.85 - arguments.share), arguments.share)
            )
            Image.fromarray(pixels[top : top + height]).save(folder / f"{number:04}.jpg", quality=90)
    return folder


def command(pages: Path, output: Path, jobs: int) -> list[str]:
    flags = ["--lang", "fr", "-o", str(output), "--force", "-j", str(jobs)]
    return [sys.executable, "-m", "ocrfuse", "run", str(pages), *flags]


def wall_seconds(pages: Path, work: Path, jobs: int) -> float:
    one_core = ["taskset", "-c", "0"] if jobs == 1 else []
    started = time.monotonic()
    subprocess.run(
        [*one_core, *command(pages, work / f"jobs-{jobs}", jobs)], check=True, stdout=subprocess.DEVNULL
    )
    return time.monotonic() - started


def jobs(pages: Path, work: Path, rounds: int) -> None:
    """A shared machine's speed drifts by more than is at stake, so the two swap places each round."""
    wall_seconds(min(pages.iterdir()), work, 2)  # a first run also fills the user's cache
    seconds = {}
    for number in range(1, rounds + 1):
        taken = {count: wall_seconds(pages, work, count) for count in ((1, 2) if number % 2 else (2, 1))}
        seconds[f"round {number}"] = taken[1], taken[2]
    seconds["all"] = sum(one for one, _ in seconds.values()), sum(two for _, two in seconds.values())
    rows = {name: [f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}"] for name, (one, two) in seconds.items()}
    print_table("Seconds", ["--jobs 1", "--jobs 2", "Speed-up"], rows)


def memory(pages: Path, work: Path) -> None:
    """A proportional size counts shared memory once in all, and a resident size once in each process."""
    output, total = work / "memory", len(list(pages.iterdir()))
    run = psutil.Popen(command(pages, output, 1), stdout=subprocess.DEVNULL)
    samples = []
    while run.poll() is None:
        with contextlib.suppress(psutil.Error):
            sizes = [child.memory_full_info() for child in run.children(recursive=True)]
            proportional, resident = sum(size.pss for size in sizes), sum(size.rss for size in sizes)
            whole = proportional + run.memory_full_info().pss
            samples.append((len(list(output.glob("*.xml"))), proportional, resident, whole))
        time.sleep(0.1)
    peaks = {
        f"{count} pages": [
            f"{max(sample[part] for sample in samples if sample[0] <= count) / 10**6:.0f}"
            for part in (1, 2, 3)
        ]
        for count in sorted({min(50, total), total})
    }
    if run.returncode:
        sys.exit(f"the run ended with status {run.returncode}")
    print_table("Peak memory, MB", ["Worker and engines", "Resident", "With the main process"], peaks)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=["jobs", "memory"])
    parser.add_argument("corpus", type=Path)
    parser.add_argument("work", type=Path, help="a new folder")
    parser.add_argument("--sets")
    parser.add_argument("--count", type=int, default=50)
    parser.add_argument("--share", type=float, default=1, help="of each page's height, to save time")
    parser.add_argument("--rounds", type=int, default=6, help="of `jobs`")
    arguments = parser.parse_args()
    if arguments.measure == "jobs":
        jobs(draw_pages(arguments), arguments.work, arguments.rounds)
    else:
        memory(draw_pages(arguments), arguments.work)
