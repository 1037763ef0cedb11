"""Trains a network that reads lines, on a schedule that counts steps and so is the same on any machine."""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import torch
from torch import nn
from torch.optim.swa_utils import AveragedModel, get_ema_multi_avg_fn

from corpora.train.muon import HAS_BF16, Muon
from ocrfuse.engines.line_input import PADDING
from ocrfuse.model.pixels import Pixels

WARM_UP_STEPS = 40


@dataclass(frozen=True)
class Schedule:
    rate: float
    steps: int
    decay_from: float  # the share of the steps from which the rate falls to zero

    def rate_at(self, step: int) -> float:
        return self.rate * max(
            min(step / WARM_UP_STEPS, 1, (1 - step / self.steps) / (1 - self.decay_from)), 0
        )


class Trainer:
    """Muon trains `matrices` and the LSTMs' weights, and AdamW the rest."""

    def __init__(
        self, network: nn.Module, matrices: Sequence[nn.Parameter], schedule: Schedule, average_decay: float
    ) -> None:
        self.network, self.schedule = network, schedule
        self.average = AveragedModel(
            network, multi_avg_fn=get_ema_multi_avg_fn(average_decay), use_buffers=True
        )
        lstms = [module for module in network.modules() if isinstance(module, nn.LSTM)]
        gates = [weight for lstm in lstms for weight in lstm.parameters() if weight.ndim > 1]
        inner = {*matrices, *gates}
        self.optimisers = [
            Muon([{"params": matrices}, {"params": gates, "blocks": 4}]),
            torch.optim.AdamW([w for w in network.parameters() if w not in inner], weight_decay=0.01),
        ]
        self.steps = self.lines = 0

    @property
    def progress(self) -> float:
        return self.steps / self.schedule.steps

    def logits(self, images: torch.Tensor) -> torch.Tensor:
        self.steps, self.lines = self.steps + 1, self.lines + len(images)
        with torch.autocast("cpu", torch.bfloat16, enabled=HAS_BF16):
            return self.network(images).float()

    def descend(self, loss: torch.Tensor) -> float:
        self.network.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(self.network.parameters(), 1.0)
        for optimiser in self.optimisers:
            for group in optimiser.param_groups:
                group["lr"] = self.schedule.rate_at(self.steps)
            optimiser.step()
        self.average.update_parameters(self.network)
        return float(loss.detach())

    def save(self, path: Path) -> None:
        states = [part.state_dict() for part in (self.network, self.average, *self.optimisers)]
        torch.save((self.steps, self.lines, states), path.with_suffix(".new"))
        path.with_suffix(".new").replace(path)

    def load(self, path: Path) -> None:
        self.steps, self.lines, states = torch.load(path)
        for part, state in zip((self.network, self.average, *self.optimisers), states, strict=True):
            part.load_state_dict(state)


def of_like_width(rng: random.Random, images: Sequence[Pixels], columns: int) -> list[list[int]]:
    """The images' indices in batches of about `columns` in all, which waste little on padding."""
    left = sorted(range(len(images)), key=lambda index: -images[index].shape[1])
    batches = []
    while left:
        size = max(columns // (images[left[0]].shape[1] + 2 * PADDING), 1)
        size = len(left) if len(left) < 1.5 * size else size
        batches.append(left[:size])
        left = left[size:]
    rng.shuffle(batches)
    return batches
