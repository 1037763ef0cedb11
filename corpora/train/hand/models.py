"""A handwriting model in training: where it starts from, and its file, which records how it was made."""

import json
import random
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import torch
from safetensors import safe_open
from safetensors.torch import load_file, save
from torch import nn

from corpora.generator.hand import ALPHABET
from corpora.train import print_network
from corpora.train.hand import network
from corpora.train.hand.batches import HandSource
from corpora.train.hand.sources import sources
from corpora.train.print_network import PrintNetwork
from corpora.train.trainer import Trainer
from ocrfuse.engines.rapidocr import _model_path
from ocrfuse.engines.weights import PRINT_MODEL
from ocrfuse.files.atomic import write_atomically
from ocrfuse.model.text import without_accents
from ocrfuse.training.batches import as_batch

STARTS = {"rapidocr": network.HEIGHT, "print": print_network.HEIGHT}  # with the height that each reads at
PRINT_WIDTHS = 32, 64, 96, 128, 128, 256  # wider than the print model, as hands vary more than type


@dataclass(frozen=True)
class HandModel:
    start: str
    network: network.HandNetwork | PrintNetwork
    runs: list[dict[str, Any]] = field(default_factory=list)  # of training, the earliest first

    @property
    def height(self) -> int:
        return STARTS[self.start]

    @property
    def lines(self) -> int:
        return sum(run["lines"] for run in self.runs)

    def after(self, trainer: Trainer) -> "HandModel":
        data = {source.repository: source.commit for source in sources()}
        run = {
            "schedule": asdict(trainer.schedule),
            "steps": trainer.steps,
            "lines": trainer.lines,
            "data": data,
        }
        return replace(self, network=trainer.average.module, runs=[*self.runs, run])


@torch.no_grad()
def start_model(start: str, source_at: Callable[[int], HandSource]) -> HandModel:
    if start == "rapidocr":
        network.start_from_recogniser(started := network.HandNetwork(), _model_path("rec"))
        return HandModel(start, started)
    printed, drawn = PrintNetwork(PRINT_WIDTHS), source_at(STARTS[start]).draw(random.Random(0), 48)
    print_network.start_from(
        printed, PRINT_MODEL, as_batch([(image[:, :256], "") for image, _ in drawn]).images
    )
    # The print model writes an accent as a class of its own, so an accented letter starts as the bare one.
    kept = [0, *(print_network.CLASSES[without_accents(character)] for character in ALPHABET)]
    output = _output_of(printed)
    output.weight.copy_(printed.output.weight[kept])
    output.bias.copy_(printed.output.bias[kept])
    printed.output = output
    return HandModel(start, printed.requires_grad_(True))


def _output_of(printed: PrintNetwork) -> nn.Linear:
    return nn.Linear(printed.output.in_features, len(ALPHABET) + 1)


def save_model(model: HandModel, path: Path) -> None:
    """The large tensors are halved in precision. The small ones hold scales that 16 bits cannot."""
    weights = {n: w.half() if w.numel() > 4096 else w for n, w in model.network.state_dict().items()}
    record = {"start": model.start, "alphabet": ALPHABET, "runs": json.dumps(model.runs)}
    write_atomically(path, save({name: weight.contiguous() for name, weight in weights.items()}, record))


def load_model(path: Path) -> HandModel:
    with safe_open(path, "pt") as file:
        record = file.metadata()
    if record["alphabet"] != ALPHABET:
        raise SystemExit(f"{path} was trained for another alphabet")
    loaded: network.HandNetwork | PrintNetwork = network.HandNetwork()
    if record["start"] == "print":
        loaded = PrintNetwork(PRINT_WIDTHS)
        loaded.output = _output_of(loaded)
    loaded.load_state_dict(load_file(path))
    return HandModel(record["start"], loaded, json.loads(record["runs"]))
