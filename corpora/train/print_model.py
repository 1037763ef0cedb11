"""Train the shipped print model from scratch: python -m corpora.train.print_model CORPUS WORK

An interrupted run carries on from its last checkpoint in WORK. It leaves print.safetensors there, the
best on the documents set aside, and for fit_vote.py two earlier states that have not seen real_lines.LATE.
"""

import argparse
import random
import time
from pathlib import Path

import cv2
import torch
from torch.optim.swa_utils import AveragedModel, get_ema_multi_avg_fn

from corpora.generator.lines import random_edition, random_line
from corpora.train.print_network import CLASSES, HEIGHT, PrintNetwork, export
from corpora.train.real_lines import LATE, SET_ASIDE, RealPage, real_pages, with_long_s
from ocrfuse.training.batches import ctc_loss, error_rate, make_batches
from ocrfuse.training.truth_lines import Sample
from ocrfuse.training.wear import reframe, wear

BATCH, BATCHES_A_ROUND, ROUNDS_A_CHECKPOINT = 24, 20, 20
LEARNING_RATE = 2.5e-3
LATE_FROM = 0.6  # of the run; the learning rate falls to zero from there
TIE = 0.0003  # five characters of those set aside; within it, the later checkpoint wins
EARLY_AT = 0.154
# The share of real lines: none while the letters are first learnt, most once all documents take part.
REAL_FROM, REAL_SHARE, LATE_REAL_SHARE = 0.062, 0.25, 0.38
WEIGHT_OF_KIND = {"fr-early": 1.0, "fr-19c": 1.5, "fr-typed": 3.0}


def draw_samples(rng: random.Random, pages: list[RealPage], count: int) -> list[Sample]:
    pool = [
        (sample, WEIGHT_OF_KIND[page.kind])
        for page in pages
        for sample in with_long_s(page)
        if set(sample[1]) <= CLASSES.keys() and sample[0].shape[1] < 30 * len(sample[0])
    ]
    drawn = rng.choices([sample for sample, _ in pool], [weight for _, weight in pool], k=count)
    return [(wear(rng, reframe(rng, image, HEIGHT)), text) for image, text in drawn]


def generate_samples(rng: random.Random, count: int) -> list[Sample]:
    lines = (random_line(rng, random_edition(rng), rng.randint(1, 52)) for _ in range(count))
    return [(reframe(rng, image, HEIGHT), text) for image, text in lines]


class Trainer:
    """Muon for the inner weight matrices, which learns from fewer lines, and AdamW for the rest."""

    def __init__(self) -> None:
        self.network = PrintNetwork()
        self.average = AveragedModel(self.network, multi_avg_fn=get_ema_multi_avg_fn(0.995), use_buffers=True)
        inner = [*self.network.convolutions[1:].parameters(), *self.network.memories.parameters()]
        # Muon takes matrices only: these share their storage with the weights.
        self.matrices = {weight: weight.detach().flatten(1) for weight in inner if weight.ndim > 1}
        rest = [weight for weight in self.network.parameters() if weight not in self.matrices]
        self.optimisers = [
            torch.optim.Muon(list(self.matrices.values()), weight_decay=0.08, adjust_lr_fn="match_rms_adamw"),
            torch.optim.AdamW(rest, weight_decay=0.01),
        ]
        self.parts = [self.network, self.average, *self.optimisers]

    def learn(self, images: torch.Tensor, texts: list[str], rate: float) -> float:
        self.network.zero_grad()
        with torch.autocast("cpu", torch.bfloat16):
            logits = self.network(images)
        loss = ctc_loss(logits, texts, CLASSES)
        loss.backward()
        torch.nn.utils.clip_grad_norm_(self.network.parameters(), 1.0)
        for weight, matrix in self.matrices.items():
            matrix.grad = weight.grad.flatten(1).contiguous()
        for optimiser in self.optimisers:
            optimiser.param_groups[0]["lr"] = rate
            optimiser.step()
        self.average.update_parameters(self.network)
        return float(loss.detach())


def train(corpus: Path, work: Path, rounds: int) -> None:
    torch.manual_seed(0)
    trainer, checkpoint = Trainer(), work / "checkpoint.pt"
    done, best = 0, 1.0
    if checkpoint.exists():
        done, best, states = torch.load(checkpoint)
        for part, state in zip(trainer.parts, states, strict=True):
            part.load_state_dict(state)
    pages: list[RealPage] = []
    for number in range(done + 1, rounds + 1):
        started, rng, progress = time.monotonic(), random.Random(number), number / rounds
        count, samples = BATCH * BATCHES_A_ROUND, []
        late = number > round(LATE_FROM * rounds)
        if progress > REAL_FROM:
            pages = pages or real_pages(corpus, work / "real-lines.pickle")
            training = [
                page for page in pages if page.document not in (SET_ASIDE if late else SET_ASIDE | LATE)
            ]
            samples = draw_samples(rng, training, round(count * (LATE_REAL_SHARE if late else REAL_SHARE)))
        samples += generate_samples(rng, count - len(samples))
        rate = LEARNING_RATE * min(number / 4, 1, (1.005 - progress) / (1 - LATE_FROM))
        loss = sum(
            trainer.learn(batch.images, batch.texts, rate) for batch in make_batches(rng, samples, BATCH)
        )
        speed = count / (time.monotonic() - started)
        report = f"round {number}: loss {loss / BATCHES_A_ROUND:.3f}, {speed:.0f} lines/s"
        averaged = trainer.average.module.eval()
        for name, share in (("early", EARLY_AT), ("partial", LATE_FROM)):
            if number == round(share * rounds):
                export(averaged, work / f"{name}.safetensors")
        if number % ROUNDS_A_CHECKPOINT == 0 or number == rounds:
            if aside := [sample for page in pages if page.document in SET_ASIDE for sample in page.samples]:
                rate = error_rate(averaged, aside, CLASSES, HEIGHT)
                report += f", CER set aside {rate:.2%}"
                if rate < best + TIE:
                    best = min(rate, best)
                    export(averaged, work / "print.safetensors")
            torch.save((number, best, [part.state_dict() for part in trainer.parts]), work / "checkpoint.new")
            (work / "checkpoint.new").replace(checkpoint)
        print(report, flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--rounds", type=int, default=520, help=f"of {BATCH * BATCHES_A_ROUND} lines each")
    arguments = parser.parse_args()
    arguments.work.mkdir(parents=True, exist_ok=True)
    torch.set_num_threads(1)
    cv2.setNumThreads(1)
    train(arguments.corpus, arguments.work, arguments.rounds)
