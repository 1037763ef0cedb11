"""Train the handwriting model: python -m corpora.train.hand CLONES FONTS WORK [--start NAME_OR_FILE]

CLONES holds a clone of each repository in sources.toml, and FONTS the npm packages that
corpora/generator/hand-fonts.txt lists. Each checkpoint writes hand.safetensors in WORK, and an interrupted
run carries on from the last one.
"""

import argparse
import random
import time
from pathlib import Path
from statistics import fmean

import cv2
import torch

from corpora.benchmarks.scoring import print_table
from corpora.generator.hand import hand_fonts
from corpora.train.hand.batches import HandSource
from corpora.train.hand.measure import COLUMNS, measure
from corpora.train.hand.models import STARTS, HandModel, load_model, save_model, start_model
from corpora.train.hand.network import CLASSES
from corpora.train.hand.real_lines import hand_lines
from corpora.train.trainer import Schedule, Trainer
from ocrfuse.training.batches import ctc_loss

LINES_A_ROUND, ROUNDS_A_CHECKPOINT = 800, 2
AVERAGE_DECAY = 0.99


def train(model: HandModel, source: HandSource, work: Path, schedule: Schedule, minutes: float) -> None:
    """It stops at the schedule's end or after `minutes` of CPU time, which does not alter the schedule."""
    trainer = Trainer(model.network.train(), model.network.matrices(), schedule, AVERAGE_DECAY)
    if (checkpoint := work / "checkpoint.pt").exists():
        trainer.load(checkpoint)
    end, rounds = time.process_time() + 60 * minutes, 0
    while trainer.progress < 1 and time.process_time() < end:
        batches = source.batches(random.Random(model.lines + trainer.lines), LINES_A_ROUND)
        losses = [
            trainer.descend(ctc_loss(trainer.logits(batch.images), batch.texts, CLASSES))
            for batch in batches[: schedule.steps - trainer.steps]
        ]
        minute = time.process_time() / 60
        print(
            f"{minute:.1f} min: {trainer.steps} steps, {trainer.lines} lines, loss {fmean(losses):.3f}",
            flush=True,
        )
        rounds += 1
        is_running = trainer.progress < 1 and time.process_time() < end
        if rounds % ROUNDS_A_CHECKPOINT == 0 or not is_running:
            trainer.save(checkpoint)
            save_model(model.after(trainer), work / "hand.safetensors")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for folder in "clones", "fonts", "work":
        parser.add_argument(folder, type=Path)
    parser.add_argument(
        "--start", default="rapidocr", help=f"{' or '.join(STARTS)}, or a model to carry on from"
    )
    parser.add_argument("--steps", type=int, default=30_000)
    parser.add_argument("--rate", type=float, default=6e-4)
    parser.add_argument("--decay-from", type=float, default=0.7, help="as a share of the steps")
    parser.add_argument(
        "--minutes", type=float, default=float("inf"), help="of CPU time, after which to pause"
    )
    parser.add_argument("--lines", type=Path, default=Path("build/hand-lines"), help="keeps the cut lines")
    arguments = parser.parse_args()
    torch.manual_seed(0)
    lines, fonts = hand_lines(arguments.clones, arguments.lines), hand_fonts(arguments.fonts)
    if arguments.start in STARTS:
        model = start_model(arguments.start, lambda height: HandSource(lines, fonts, height))
    else:
        model = load_model(Path(arguments.start))
    arguments.work.mkdir(parents=True, exist_ok=True)
    schedule = Schedule(arguments.rate, arguments.steps, arguments.decay_from)
    train(model, HandSource(lines, fonts, model.height), arguments.work, schedule, arguments.minutes)
    print_table(
        "CER on writers set aside, %",
        COLUMNS,
        measure(load_model(arguments.work / "hand.safetensors"), lines),
    )


if __name__ == "__main__":
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    cv2.setNumThreads(1)
    main()
