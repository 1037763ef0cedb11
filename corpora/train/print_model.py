"""Train the print model: python -m corpora.train.print_model CORPUS WORK [--start MODEL] [--steps N]

Each checkpoint writes print.safetensors in WORK, and an interrupted run carries on from the last one.
"""

import argparse
import random
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean

import cv2
import torch

from corpora.train.print_batches import LineSource
from corpora.train.print_network import CLASSES, HEIGHT, WIDTHS, PrintNetwork, export, start_from
from corpora.train.provenance import corpus_name, record
from corpora.train.real_lines import RealLine, real_lines
from corpora.train.trainer import Schedule, Trainer
from ocrfuse.engines.kraken import load_recogniser
from ocrfuse.training import Sample
from ocrfuse.training.batches import as_batch, error_rate

STEPS, LINES_A_ROUND = 3000, 1600  # each round ends in a checkpoint
LEARNING_RATE = 1.6e-3
RATE_TO_CARRY_ON = 0.9e-3  # a model that already reads well would first forget much at the full rate
DECAY_FROM = 0.15  # of the run; the learning rate falls to zero from there
# A batch holds lines of one width, so its statistics are not those that the exported model will use.
FREEZE_NORMS_FROM = 0.7
AVERAGE_DECAY = 0.99
CALIBRATION_LINES, MEASURED_A_KIND = 48, 150


def train(
    lines: Sequence[RealLine], work: Path, start: Path | None, widths: Sequence[int], steps: int
) -> None:
    torch.manual_seed(0)
    source, network = LineSource(lines), PrintNetwork(widths)
    if start:
        drawn = source.draw(random.Random(0), CALIBRATION_LINES)
        start_from(network, start, as_batch([(image[:, :256], text) for (image, text), _ in drawn]).images)
    schedule = Schedule(RATE_TO_CARRY_ON if start else LEARNING_RATE, steps, DECAY_FROM)
    trainer = Trainer(network.train(), network.matrices(), schedule, AVERAGE_DECAY)
    if (checkpoint := work / "checkpoint.pt").exists():
        trainer.load(checkpoint)
    while trainer.progress < 1:
        losses = []
        for batch in source.batches(random.Random(trainer.lines), LINES_A_ROUND)[: steps - trainer.steps]:
            for norm in network.norms:
                norm.train(norm.weight.requires_grad and trainer.progress < FREEZE_NORMS_FROM)
            losses.append(trainer.descend(batch.loss(trainer.logits(batch.images))))
        print(
            f"{trainer.steps} of {steps} steps, {trainer.lines} lines, loss {fmean(losses):.3f}", flush=True
        )
        export(trainer.average.module, work / "print.safetensors", start)
        trainer.save(checkpoint)


def set_aside_samples(lines: Sequence[RealLine], count: int = MEASURED_A_KIND) -> dict[str, list[Sample]]:
    by_kind = defaultdict(list)
    for line in lines:
        if line.is_set_aside:
            by_kind[line.kind].append((line.image, line.text))
    return {
        kind: random.Random(0).sample(all_, min(count, len(all_))) for kind, all_ in sorted(by_kind.items())
    }


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument(
        "--start", type=Path, help="a print model to carry on from; by default random weights"
    )
    parser.add_argument("--steps", type=int, default=STEPS)
    parser.add_argument(
        "--widths", type=int, nargs=len(WIDTHS), default=WIDTHS, help="at least those of --start"
    )
    arguments = parser.parse_args(argv)
    lines = real_lines(arguments.corpus, arguments.work / "lines")
    arguments.work.mkdir(parents=True, exist_ok=True)
    train(lines, arguments.work, arguments.start, arguments.widths, arguments.steps)
    trained, widths = arguments.work / "print.safetensors", " ".join(map(str, arguments.widths))
    command = f"python -m corpora.train.print_model CORPUS WORK --steps {arguments.steps} --widths {widths}"
    data = f"{corpus_name(arguments.corpus)}, and generated lines"
    command += " --start FILE" if arguments.start else ""
    record(trained, command, data, arguments.steps, start=arguments.start)
    model = load_recogniser(trained)
    for kind, samples in set_aside_samples(lines).items():
        rate = error_rate(lambda images: model.nn(images)[0][:, :, 0], samples, CLASSES, HEIGHT)
        print(f"{kind}: CER set aside {rate:.2%}")


if __name__ == "__main__":
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    cv2.setNumThreads(1)
    main()
