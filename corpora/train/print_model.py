"""Train the print model: python -m corpora.train.print_model CORPUS WORK [--start MODEL] [--minutes N]

Each checkpoint writes print.safetensors in WORK, and an interrupted run carries on from the last one.
"""

import argparse
import random
import time
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import cv2
import torch
from torch.optim.swa_utils import AveragedModel, get_ema_multi_avg_fn

from corpora.train.muon import HAS_BF16, Muon
from corpora.train.print_batches import LineSource, PrintBatch
from corpora.train.print_network import CLASSES, HEIGHT, WIDTHS, PrintNetwork, export, start_from
from corpora.train.real_lines import RealLine, real_lines
from ocrfuse.engines.kraken import load_recogniser
from ocrfuse.training.batches import as_batch, error_rate
from ocrfuse.training.truth_lines import Sample

LINES_A_ROUND, SECONDS_A_CHECKPOINT = 1600, 300
LEARNING_RATE, WARM_UP_STEPS = 1.6e-3, 40
RATE_TO_CARRY_ON = 0.9e-3  # a model that already reads well would first forget much at the full rate
DECAY_FROM = 0.15  # of the run; the learning rate falls to zero from there
# A batch holds lines of one width, so its statistics are not those that the exported model will use.
FREEZE_NORMS_FROM = 0.7
AVERAGE_DECAY = 0.99
CALIBRATION_LINES, MEASURED_A_KIND = 48, 150


class Trainer:
    """Muon for the inner weight matrices, and AdamW for the rest."""

    def __init__(self, network: PrintNetwork, rate: float = LEARNING_RATE) -> None:
        self.network, self.rate = network, rate
        self.average = AveragedModel(
            network, multi_avg_fn=get_ema_multi_avg_fn(AVERAGE_DECAY), use_buffers=True
        )
        filters = list(network.convolutions[1:].parameters())
        gates = [weight for weight in network.lstm.parameters() if weight.ndim > 1]
        inner = {*filters, *gates}
        self.optimisers = [
            Muon([{"params": filters}, {"params": gates, "blocks": 4}]),
            torch.optim.AdamW([w for w in network.parameters() if w not in inner], weight_decay=0.01),
        ]
        self.progress, self.steps, self.lines = 0.0, 0, 0

    def learn(self, batch: PrintBatch) -> float:
        self.steps, self.lines = self.steps + 1, self.lines + len(batch.texts)
        self.network.train().zero_grad()
        for norm in self.network.norms:
            norm.train(norm.weight.requires_grad and self.progress < FREEZE_NORMS_FROM)
        with torch.autocast("cpu", torch.bfloat16, enabled=HAS_BF16):
            logits = self.network(batch.images)
        loss = batch.loss(logits.float())
        loss.backward()
        torch.nn.utils.clip_grad_norm_(self.network.parameters(), 1.0)
        rate = self.rate * min(self.steps / WARM_UP_STEPS, 1, (1 - self.progress) / (1 - DECAY_FROM))
        for optimiser in self.optimisers:
            for group in optimiser.param_groups:
                group["lr"] = max(rate, 0)
            optimiser.step()
        self.average.update_parameters(self.network)
        return float(loss.detach())

    def save(self, path: Path) -> None:
        states = [part.state_dict() for part in (self.network, self.average, *self.optimisers)]
        torch.save((self.progress, self.steps, self.lines, states), path.with_suffix(".new"))
        path.with_suffix(".new").replace(path)

    def load(self, path: Path) -> None:
        self.progress, self.steps, self.lines, states = torch.load(path)
        for part, state in zip((self.network, self.average, *self.optimisers), states, strict=True):
            part.load_state_dict(state)


def train(
    lines: Sequence[RealLine], work: Path, start: Path | None, widths: Sequence[int], minutes: float
) -> None:
    """The schedule follows the clock, so the run takes `minutes` on any machine."""
    torch.manual_seed(0)
    source, network, checkpoint = LineSource(lines), PrintNetwork(widths), work / "checkpoint.pt"
    if start:
        drawn = source.draw(random.Random(0), CALIBRATION_LINES)
        start_from(network, start, as_batch([(image[:, :256], text) for (image, text), _ in drawn]).images)
    trainer = Trainer(network, RATE_TO_CARRY_ON if start else LEARNING_RATE)
    if checkpoint.exists():
        trainer.load(checkpoint)
    saved = last = time.monotonic()
    while trainer.progress < 1:
        losses = []
        for batch in source.batches(random.Random(trainer.lines), LINES_A_ROUND):
            losses.append(trainer.learn(batch))
            trainer.progress += (time.monotonic() - last) / (60 * minutes)
            last = time.monotonic()
            if trainer.progress >= 1:
                break
        print(
            f"{trainer.progress:.1%}: {trainer.lines} lines, loss {sum(losses) / len(losses):.3f}", flush=True
        )
        if last - saved > SECONDS_A_CHECKPOINT or trainer.progress >= 1:
            export(trainer.average.module, work / "print.safetensors", start)
            trainer.save(checkpoint)
            saved = last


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
    parser.add_argument("--minutes", type=float, default=120)
    parser.add_argument(
        "--widths", type=int, nargs=len(WIDTHS), default=WIDTHS, help="at least those of --start"
    )
    arguments = parser.parse_args(argv)
    lines = real_lines(arguments.corpus, arguments.work / "lines")
    arguments.work.mkdir(parents=True, exist_ok=True)
    train(lines, arguments.work, arguments.start, arguments.widths, arguments.minutes)
    model = load_recogniser(arguments.work / "print.safetensors")
    for kind, samples in set_aside_samples(lines).items():
        rate = error_rate(lambda images: model.nn(images)[0][:, :, 0], samples, CLASSES, HEIGHT)
        print(f"{kind}: CER set aside {rate:.2%}")


if __name__ == "__main__":
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    cv2.setNumThreads(1)
    main()
