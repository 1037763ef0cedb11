"""How whole runs scale: python -m corpora.benchmark_scaling jobs|memory CORPUS WORK

`jobs` times --jobs 1, held to one core, against --jobs 2; it needs an idle machine. `memory` follows the
resident memory of a worker and its engines through one run of --count pages.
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

from corpora.scoring import find_sets, print_table
from ocrfuse.formats.images import load_scan
from ocrfuse.pipeline.inputs import find_sources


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
    return [
        sys.executable,
        "-m",
        "ocrfuse",
        "run",
        str(pages),
        "--lang",
        "fr",
        "-o",
        str(output),
        "--force",
        "-j",
        str(jobs),
    ]


def jobs(pages: Path, work: Path) -> None:
    seconds = []
    for count, prefix in ((1, ["taskset", "-c", "0"]), (2, [])):
        started = time.monotonic()
        subprocess.run(
            [*prefix, *command(pages, work / f"jobs-{count}", count)], check=True, stdout=subprocess.DEVNULL
        )
        seconds.append(time.monotonic() - started)
    print_table(
        "Jobs",
        ["Seconds", "Speed-up"],
        {str(n): [f"{s:.1f}", f"{seconds[0] / s:.2f}"] for n, s in enumerate(seconds, 1)},
    )


def memory(pages: Path, work: Path) -> None:
    """Resident sizes are simply added, which counts shared libraries once for each process."""
    output, total = work / "memory", len(list(pages.iterdir()))
    run = psutil.Popen(command(pages, output, 1), stdout=subprocess.DEVNULL)
    samples = []
    while run.poll() is None:
        with contextlib.suppress(psutil.Error):
            worker = sum(child.memory_info().rss for child in run.children(recursive=True))
            samples.append((len(list(output.glob("*.xml"))), worker, worker + run.memory_info().rss))
        time.sleep(0.1)
    peaks = {
        f"{count} pages": [
            f"{max(sample[part] for sample in samples if sample[0] <= count) / 10**6:.0f}" for part in (1, 2)
        ]
        for count in sorted({min(50, total), total})
    }
    print_table("Peak memory, MB", ["Worker and engines", "With the main process"], peaks)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=["jobs", "memory"])
    parser.add_argument("corpus", type=Path)
    parser.add_argument("work", type=Path, help="a new folder")
    parser.add_argument("--sets")
    parser.add_argument("--count", type=int, default=50)
    parser.add_argument("--share", type=float, default=1, help="of each page's height, to save time")
    arguments = parser.parse_args()
    {"jobs": jobs, "memory": memory}[arguments.measure](draw_pages(arguments), arguments.work)
